// The compiler's own speed, as ratios. Name parts to run only those: start, check, rebuild, editor, growth.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { compile } from 'encorec';
import { bin } from '../support/cli.js';
import { folderWith, root, writeFiles } from '../support/files.js';
import { Client } from '../support/lsp.js';
import { encoreProject, linesOf, typeScriptProject } from './projects.js';
import { median, printRow } from './tables.js';

const ROUNDS = Number(process.env.ROUNDS ?? 3);
const MODULES = 511;
process.env.ENCORE_CACHE = folderWith();
// Reading certificates would slow every start of Node alike, which flatters a ratio.
delete process.env.NODE_EXTRA_CA_CERTS;

const node = (...args) => execFileSync(process.execPath, args, { encoding: 'utf8', stdio: 'pipe' });

async function timed(action) {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

/** The actions alternate, so that a busy moment slows them all. */
async function medians(rounds, ...actions) {
  const times = actions.map(() => []);
  for (let round = 0; round < rounds; round++)
    for (const [index, action] of actions.entries()) times[index].push(await timed(() => action(round)));
  return times.map(median);
}

function row(what, ms, baseline) {
  const shown = (value) => value.toPrecision(3).replace(/.*e.*/, Number);
  printRow([what, ...[ms, baseline, ms / baseline].map(shown)]);
}

function expect(actual, pattern) {
  if (!pattern.test(actual)) throw new Error(`expected ${pattern}, but got: ${actual}`);
}

async function start() {
  const hello = () => expect(node(bin, 'run', join(root, 'docs/examples/hello.enc')), /^Hello/);
  row('`run` of hello world / `node -e 0`', ...(await medians(5 * ROUNDS, hello, () => node('-e', '0'))));
}

async function check() {
  const projects = [encoreProject(MODULES), typeScriptProject(MODULES)];
  const [ours, theirs] = projects.map((files) => folderWith(files));
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const times = await medians(
    ROUNDS,
    () => node(bin, 'check', join(ours, 'src/Main.enc')),
    () => node(tsc, '-p', theirs),
  );
  row(`\`check\` of ${linesOf(projects[0])} lines / \`tsc\` of ${linesOf(projects[1])}`, ...times);
}

/** Each gives another text in every round. */
const edits = {
  'a number in the module that all import': [
    'src/Common.enc',
    (text, n) => text.replace('n > most', `n > most + ${n}`),
  ],
  'new calls in a function': [
    'src/Part20.enc',
    (text, n) => text.replace('  total % 1000', `${'  total += pack20(clamp(count, 9))\n'.repeat(n)}$&`),
  ],
  'a new function': ['src/Part21.enc', (text, n) => `${text}\nfun extra${n}() : int\n  pack21(${n})\nend\n`],
};

async function rebuild() {
  const files = encoreProject(MODULES);
  const folder = folderWith(files);
  const full = [];
  for (let round = 0; round < ROUNDS; round++) {
    for (const path of [join(folder, 'dist'), process.env.ENCORE_CACHE]) rmSync(path, { recursive: true, force: true });
    full.push(await timed(() => node(bin, 'build', folder)));
  }
  let count = 0;
  const measure = async (how, build) => {
    for (const [what, [path, edit]] of Object.entries(edits)) {
      const [ms] = await medians(ROUNDS, () => build(writeFiles(folder, { [path]: edit(files[path], ++count) })));
      row(`${how} after ${what} / a full build`, ms, median(full));
    }
  };
  await measure('`build`', () => node(bin, 'build', folder));
  const watcher = spawn(process.execPath, [bin, 'build', folder, '--watch']);
  const lines = createInterface(watcher.stderr)[Symbol.asyncIterator]();
  try {
    await lines.next();
    await measure('`build --watch`', async () => expect((await lines.next()).value, /^built .*\([1-9]/));
  } finally {
    watcher.kill();
    await once(watcher, 'close');
  }
  expect(node(join(folder, 'dist/bin.js')), /^\d+\n$/);
}

/** The baseline is the compiler in a warm process, on a module of the same size that imports none of the others. */
async function editor() {
  const files = encoreProject(102);
  const folder = folderWith(files);
  const client = await Client.start(folder);
  const faulty = (path, round) => files[path].replace('total % 1000', `total % thousand${round}`);
  const alone = (round) => {
    const path = join(folder, 'src/Part100.enc');
    expect(compile(path, { sources: { [path]: faulty('src/Part100.enc', round) } }).diagnostics[0].message, /thousand/);
  };
  for (const [what, path] of [
    ['imports all the others', 'src/Part0.enc'],
    ['six others lead to', 'src/Part100.enc'],
  ]) {
    client.set(path);
    await client.diagnostics(path);
    const edit = async (round) => {
      client.set(path, faulty(path, round));
      expect((await client.diagnostics(path))[0].message, new RegExp(`thousand${round}\``));
    };
    row(
      `diagnostics in ${linesOf(files)} lines, for a module that ${what} / checking one module`,
      ...(await medians(15 * ROUNDS, edit, alone)),
    );
  }
  await client.stop();
}

async function growth() {
  const folders = [MODULES, Math.round(MODULES / 10)].map((count) => folderWith(encoreProject(count)));
  const builds = folders.map((folder) => () => node(bin, 'build', folder, '-o', folderWith()));
  row('ten times the modules (51), by `build`', ...(await medians(ROUNDS, ...builds)));
  const script = join(import.meta.dirname, 'growth.js');
  for (const shape of JSON.parse(node(script)))
    row(`ten times ${shape}`, ...JSON.parse(node(script, shape, String(ROUNDS))));
}

const parts = { start, check, rebuild, editor, growth };
const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts);
if (!names.every((name) => Object.hasOwn(parts, name)))
  throw new Error(`the parts are ${Object.keys(parts).join(', ')}`);
console.log('| What / against | ms | ms against | Ratio |\n|---|---|---|---|');
for (const name of names) await parts[name]();
