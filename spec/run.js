// Runs the test files: all, or those whose paths in spec/ start with an argument, such as `language` or `lsp/completion`.
// There is a process for each core, which takes the next file whenever it is free. It lives on between files, so that
// they share what is slow to set up, such as the installed compiler.
import { fork } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { join, sep } from 'node:path';
import { createInterface } from 'node:readline';
import { stripVTControlCharacters } from 'node:util';
import { casesIn } from './support/cases.js';

/** Each installs the packed compiler for itself, and starts processes on every core. */
const MAX_WORKERS = 4;

/** These install, bundle or start a browser. They go first, so that the run does not end with one long file on one core. */
const SLOW = /^(bundlers|docs|interop|packages|playground|threads)\//;

const portable = (path) => path.replaceAll(sep, '/');
const totals = { passed: 0, failed: 0, skipped: 0 };
const failedFiles = new Set();

function select(args) {
  const all = casesIn(import.meta.dirname, '.test.js', { recursive: true }).map(portable);
  if (args.length === 0) return all;
  const chosen = args.flatMap((arg) => {
    const prefix = portable(arg).replace(/^(\.\/)?spec(\/|$)/, '');
    const found = all.filter((name) => name.startsWith(prefix));
    if (found.length > 0) return found;
    console.error(`No test file in spec/ starts with \`${prefix}\`.`);
    return process.exit(2);
  });
  return [...new Set(chosen)];
}

function fail(name, count, reason) {
  totals.failed += count;
  failedFiles.add(name);
  if (reason) console.log(`${name}: ${reason}\n`);
}

/** Prints what uvu has said of a file, and counts it. A test that has not passed has failed, even if a hook kept it from running. */
function record(name, output) {
  const summary = /\n {2}Total: +(\d+)\n {2}Passed: +(\d+)\n {2}Skipped: +(\d+)\n {2}Duration: +([\d.]+)ms\n/;
  const text = stripVTControlCharacters(output);
  const [total, passed, skipped, milliseconds] = summary.exec(text)?.slice(1).map(Number) ?? [];
  console.log(text.replace(summary, `  ${(milliseconds / 1000).toFixed(1)} s`).trimEnd());
  if (total === undefined) return fail(name, 1, 'its process ended before its tests did');
  totals.passed += passed;
  totals.skipped += skipped;
  if (total + skipped === 0) fail(name, 1, 'it has no tests');
  else if (passed < total) fail(name, total - passed);
}

/** Runs files of the queue in one process, until there are none or the process dies. */
async function work(queue) {
  const child = fork(join(import.meta.dirname, 'support', 'worker.js'), {
    cwd: join(import.meta.dirname, '..'),
    stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
  });
  const exited = once(child, 'exit');
  const endLine = randomUUID();
  let name;
  let output = '';
  const sendNext = () => {
    name = queue.shift();
    // A process that has died meanwhile is reported below.
    if (name) child.send({ name, file: join(import.meta.dirname, name), endLine }, () => undefined);
    else if (child.connected) child.disconnect();
  };
  sendNext();
  for await (const line of createInterface({ input: child.stdout })) {
    if (line === endLine) {
      record(name, output);
      output = '';
      sendNext();
    } else output += `${line}\n`;
  }
  const [status, signal] = await exited;
  if (name) record(name, output);
  else if (status !== 0) fail('run.js', 1, `${output}a process ended with ${signal ?? status} after its last test`);
}

const queue = select(process.argv.slice(2)).sort((a, b) => SLOW.test(b) - SLOW.test(a));
await Promise.all(
  Array.from({ length: Math.min(availableParallelism(), MAX_WORKERS) }, async () => {
    while (queue.length > 0) await work(queue);
  }),
);

const { passed, failed, skipped } = totals;
if (failed > 0) console.log(`\nFailures are in: ${[...failedFiles].join(', ')}`);
console.log(`\n${passed} passed, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ''}`);
process.exitCode = failed > 0 ? 1 : 0;
