// Runs each workload beside its peers, checks every output, and prints the tables of docs/performance.md.
// Usage: run.js [--runs N] [--peer NAME]... [WORKLOAD | actors | sequential | immutable]...
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { bytesOfIdleActor, contendersFor, measure, peers, versions } from './contenders.js';
import { geometricMean, median, printRow } from './tables.js';

const groups = {
  actors: {
    ring: 'A token makes 2M hops round 100 actors',
    ask: '2M requests, each waited for',
    spawn: 'A tree of 635,621 actors',
    counting: '2M messages to one actor',
    forkjoin: '1.8M jobs dealt to 60 workers',
    big: '120 actors ping each other 4.8M times',
    chameneos: '2M meetings at one broker',
    buffer: '2M items through a bounded buffer',
    philosophers: '2M meals for 20 diners',
    bank: '300,000 blocking transfers',
    pipeline: '3M items through a stream of 4 stages',
    queens: '12 queens, by 20 workers',
  },
  sequential: {
    crunch: 'Calls: Fibonacci',
    product: 'Arrays: a matrix product',
    sieve: 'Arrays: primes',
    collatz: 'Integers: division',
    orbits: 'Reals: six bodies',
    trees: 'Allocation',
    closures: 'Closures',
    matching: 'Matching: an evaluator',
    strings: 'Strings: run lengths',
    sort: 'Library: `sort`',
    wordcount: 'Library: `HashMap`',
  },
  immutable: {
    intmap: 'A `Map` of 1M integers: `set`, `get`, `for`',
    stringmap: 'The same with strings',
  },
};
/** It measures arithmetic rather than messages, so the means leave it out. */
const COMPUTE_BOUND = 'queens';
/** A contender that has run this long on a workload gets no more rounds of it. */
const ALLOWANCE_MS = 8000;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: 'string', default: '5' }, peer: { type: 'string', multiple: true } },
});
const known = Object.entries(groups).flatMap(([group, workloads]) => [group, ...Object.keys(workloads)]);
const peerNames = peers.map(({ name }) => name);
if (
  !positionals.every((name) => known.includes(name)) ||
  !(values.peer ?? []).every((name) => peerNames.includes(name)) ||
  !/^[1-9]\d*$/.test(values.runs)
) {
  console.error(`usage: run.js [--runs N] [--peer ${peerNames.join('|')}]... [${known.join('|')}]...`);
  process.exit(2);
}

/** The contenders alternate, so that a slow spell of the machine falls on them all. Gives each one's runs by its name. */
function race(workload) {
  const contenders = contendersFor(workload, (name) => values.peer?.includes(name) ?? true).map(
    ({ name, commands }) => {
      const trials = commands.map((command) => ({ name, command, runs: [measure(command, workload)] }));
      return trials.toSorted((a, b) => a.runs[0].ms - b.runs[0].ms)[0];
    },
  );
  for (let round = 1; round < Number(values.runs); round++) {
    for (const { command, runs } of contenders)
      if (runs.reduce((sum, { ms }) => sum + ms, 0) < ALLOWANCE_MS) runs.push(measure(command, workload));
  }
  return new Map(contenders.map(({ name, runs }) => [name, runs]));
}

function timeAndMemory(runs) {
  const [ms, peakMb] = ['ms', 'peakMb'].map((key) => median(runs.map((run) => run[key])));
  return `${ms.toFixed(0)} ms${peakMb === null ? '' : `, ${peakMb.toFixed(0)} MB`}`;
}

/** @param compare Gives the ratio that the table shows, from our time and a peer's. */
function printTable(group, names, heading, compare) {
  const isChosen = (workload) =>
    positionals.length === 0 || [group, workload].some((each) => positionals.includes(each));
  const workloads = Object.keys(groups[group]).filter(isChosen);
  if (workloads.length === 0) return;
  const ratios = new Map(names.map((name) => [name, []]));
  console.log();
  printRow(['Workload', 'What it does', 'Encore', ...names.flatMap((name) => [name, heading(name)])]);
  console.log(`|---|---|--:|${'--:|--:|'.repeat(names.length)}`);
  for (const workload of workloads) {
    const results = race(workload);
    const ours = results.get('Encore');
    const cells = names.flatMap((name) => {
      const runs = results.get(name);
      if (!runs) return ['', ''];
      const ratio = median(runs.slice(0, ours.length).map(({ ms }, round) => compare(ours[round].ms, ms)));
      if (workload !== COMPUTE_BOUND) ratios.get(name).push(ratio);
      return [timeAndMemory(runs), ratio.toFixed(2)];
    });
    printRow([`\`${workload}\``, groups[group][workload], timeAndMemory(ours), ...cells]);
  }
  const means = [...ratios.values()].flatMap((all) => [
    '',
    all.length > 0 ? `**${geometricMean(all).toFixed(2)}**` : '',
  ]);
  printRow([
    '**Geometric mean**',
    workloads.includes(COMPUTE_BOUND) ? `Without \`${COMPUTE_BOUND}\`` : '',
    '',
    ...means,
  ]);
}

console.log(
  `${versions.join(', ')}, ${cpus().length} cores (${cpus()[0].model}); medians of up to ${values.runs} runs.`,
);
for (const { name, isInstalled } of peers) if (!isInstalled) console.log(`${name} is not installed.`);
printTable(
  'actors',
  ['Erlang', 'Promises', 'nact'],
  () => '÷ Encore',
  (ours, theirs) => theirs / ours,
);
if (positionals.length === 0 || positionals.includes('actors'))
  console.log(`\nAn idle actor with one field takes ${bytesOfIdleActor()} bytes.`);
printTable(
  'sequential',
  ['JavaScript'],
  (name) => `Encore ÷ ${name}`,
  (ours, theirs) => ours / theirs,
);
printTable(
  'immutable',
  ['Immutable.Map', 'Immutable.OrderedMap'],
  () => '÷ Encore',
  (ours, theirs) => theirs / ours,
);
