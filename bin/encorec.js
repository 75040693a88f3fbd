#!/usr/bin/env node
const words = process.argv.slice(2);
const { main } = await import(words[0] === 'run' ? '../dist/cli-run.js' : '../dist/cli.js');

const status = await main(words);
if (status !== undefined) process.exitCode = status;
