// Times the programs of ordinary/ as whole processes, beside the same in JavaScript and Go, checks every output, and
// prints the table of docs/performance.md. Usage: ordinary.js [--runs N] [WORKLOAD | sequential | concurrent]...
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { bin, program } from '../support/cli.js';
import { folderWith } from '../support/files.js';
import { only } from '../support/threads.js';
import { geometricMean, median, printRow } from './tables.js';

const groups = {
  sequential: {
    align: 'Dynamic programming: edit distance and a knapsack',
    dijkstra: 'Shortest paths in a graph of 150,000 nodes',
    hash64: '64-bit hashing',
    json: 'Builds, parses and sums JSON',
    logs: 'Splits and counts the lines of a log',
    meadow: 'A simulation of animals behind a trait',
    nbody: 'Gravity among 100 bodies, with records for vectors',
    parser: 'Tokenizes, parses and evaluates formulas',
    report: 'Groups, sorts and formats records',
    search: "Knight's tours, and ranges in a binary tree",
    spectral: 'The spectral norm of a matrix',
  },
  concurrent: {
    matmul: 'A matrix product, by 8 workers',
    producer: 'One actor floods another',
    stages: 'A pipeline of three busy stages',
  },
};
/** Taking off a process's start can leave nothing of a very short run, and a ratio needs more than that. */
const LEAST_MS = 10;
/** The times that each ratio of the table divides. */
const RATIOS = [
  ['all', 'javascript'],
  ['all', 'go'],
  ['one', 'all'],
];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: 'string', default: '3' } },
});
const known = Object.entries(groups).flatMap(([group, workloads]) => [group, ...Object.keys(workloads)]);
if (!positionals.every((name) => known.includes(name)) || !/^[1-9]\d*$/.test(values.runs)) {
  console.error(`usage: ordinary.js [--runs N] [${known.join('|')}]...`);
  process.exit(2);
}

const goVersion = /go\d\S*/.exec(spawnSync('go', ['version'], { encoding: 'utf8' }).stdout ?? '')?.[0];
const scratch = folderWith({ 'empty.enc': program('()'), 'empty.js': '' });

function timeOf({ command: [file, ...args], env }, expected) {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(file, args, { env, encoding: 'utf8', timeout: 300_000 });
  if (status !== 0 || stdout !== expected)
    throw new Error(`${file} ${args.join(' ')} ended with ${status} and printed:\n${stdout}${stderr}`);
  return performance.now() - start;
}

/** @param path A program's files, less their extension. */
function onNode(path) {
  const encore = (threads) => ({
    command: [process.execPath, bin, 'run', `${path}.enc`],
    env: only({ ENCORE_THREADS: threads }),
  });
  return { one: encore('1'), all: encore('auto'), javascript: { command: [process.execPath, `${path}.js`] } };
}

function onGo(path) {
  const executable = join(scratch, 'workload.exe');
  execFileSync('go', ['build', '-o', executable, `${path}.go`]);
  return { command: [executable] };
}

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));

/** What an empty program costs is taken off, so that a fast workload is not measured by Node's start. */
const startMs = mapValues(onNode(join(scratch, 'empty')), (empty) => median([1, 2, 3].map(() => timeOf(empty, ''))));

/** Each round runs every contender once, so that a slow spell of the machine falls on them all. */
function roundsOf(workload) {
  const path = join(import.meta.dirname, 'ordinary', workload);
  const expected = readFileSync(`${path}.out`, 'utf8');
  const contenders = { ...onNode(path), ...(goVersion && { go: onGo(path) }) };
  return Array.from({ length: Number(values.runs) }, () =>
    mapValues(contenders, (each, name) => Math.max(timeOf(each, expected) - (startMs[name] ?? 0), LEAST_MS)),
  );
}

/** A figure that needs Go is NaN without it. */
const cell = (figure, digits, mark = '') => (Number.isNaN(figure) ? '' : mark + figure.toFixed(digits) + mark);

console.log(
  `Node ${process.versions.node}, ${goVersion ?? 'no Go'}, ${availableParallelism()} cores (${cpus()[0].model}); medians of ${values.runs} runs.\n`,
);
printRow([
  ...['Workload', 'What it does', 'One thread ms', 'All threads ms', 'JavaScript ms', 'Go ms'],
  ...['All ÷ JavaScript', 'All ÷ Go', 'One ÷ all'],
]);
console.log(`|---|---|${'--:|'.repeat(7)}`);
for (const [group, workloads] of Object.entries(groups)) {
  const rows = [];
  for (const [workload, description] of Object.entries(workloads)) {
    if (positionals.length > 0 && !positionals.includes(group) && !positionals.includes(workload)) continue;
    const rounds = roundsOf(workload);
    const times = ['one', 'all', 'javascript', 'go'].map((name) => median(rounds.map((round) => round[name] ?? NaN)));
    const ratios = RATIOS.map(([a, b]) => median(rounds.map((round) => round[a] / round[b])));
    printRow([
      `\`${workload}\``,
      description,
      ...times.map((ms) => cell(ms, 0)),
      ...ratios.map((each) => cell(each, 2)),
    ]);
    rows.push(ratios);
  }
  if (rows.length === 0) continue;
  const means = RATIOS.map((_, column) => cell(geometricMean(rows.map((row) => row[column])), 2, '**'));
  printRow(['**Geometric mean**', `Of the ${group} ones`, '', '', '', '', ...means]);
}
