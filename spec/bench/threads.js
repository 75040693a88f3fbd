// What more threads gain and cost, as Markdown. Usage: threads.js [--runs N] [WORKLOAD...]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { bin } from '../support/cli.js';
import { folderWith } from '../support/files.js';
import { only, scattered } from '../support/threads.js';
import { median, printRow } from './tables.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: 'string', default: '5' } },
});
/** A workload as short as this gets three times the runs. */
const SHORT_MS = 150;
const read = (path) => readFileSync(join(import.meta.dirname, path), 'utf8');
const isChosen = (name) => positionals.length === 0 || positionals.includes(name);

/** The time is that from a contender's first line on stderr to its result, so it has neither Node's start nor compiling. */
async function measure({ args, env }, expected) {
  const child = spawn(process.execPath, args, { env });
  const result = { stdout: '', stderr: '' };
  const firstAt = {};
  for (const name of ['stdout', 'stderr']) {
    child[name].on('data', (text) => {
      firstAt[name] ??= performance.now();
      result[name] += text;
    });
  }
  const [status] = await once(child, 'close');
  if (status !== 0 || result.stdout !== expected || !result.stderr.startsWith('start\n'))
    throw new Error(`${args.join(' ')} ended with ${status} and printed:\n${result.stdout}${result.stderr}`);
  return { ms: firstAt.stdout - firstAt.stderr, stderr: result.stderr };
}

async function timeOf({ halves, ...contender }, expected) {
  if (!halves) return (await measure(contender, expected)).ms;
  const results = await Promise.all(halves.map((half) => measure(half, `${Number(expected) / 2}\n`)));
  return Math.max(...results.map(({ ms }) => ms));
}

function encore(path, env, addition = '', text = read(`${path}.enc`)) {
  const source = text.replace('def main() : unit\n', `$&    perror("start\\n")\n${addition}`);
  return { args: [bin, 'run', join(folderWith({ 'main.enc': source }), 'main.enc')], env };
}

const peer = (name) => ({ args: [join(import.meta.dirname, 'threads', `${name}.js`)] });
const threads = (count) => only({ ENCORE_THREADS: count });
/** A task with a loop makes a program one that threads might help, so that its turns are timed, even if the task never runs. */
const LOOP = '    if false then get(async(repeat i <- 1 do () end)) end\n';

function againstOne(path, addition) {
  return {
    path,
    ours: encore(path, threads('auto'), addition),
    rivals: [['one thread', encore(path, threads('1'), addition)]],
  };
}

const workloads = {
  crunch: againstOne('workloads/crunch'),
  queens: againstOne('threads/queens'),
  map: againstOne('threads/map'),
  ...Object.fromEntries(
    ['ring', 'ask', 'spawn'].flatMap((name) => [
      [name, againstOne(`workloads/${name}`)],
      [`${name}, watched`, againstOne(`workloads/${name}`, LOOP)],
    ]),
  ),
  messages: {
    path: 'threads/messages',
    ours: encore('threads/messages', scattered()),
    rivals: [['`postMessage`', peer('post-message')]],
  },
};
/** Two processes that share nothing show the most that the machine's cores give. */
const half = encore('workloads/crunch', threads('1'), '', read('workloads/crunch.enc').replaceAll('16', '8'));
workloads.crunch.rivals.push(['Piscina', peer('piscina')], ['two processes, half each', { halves: [half, half] }]);

console.log(
  `Node ${process.version}, ${availableParallelism()} x ${cpus()[0].model}; medians of ${values.runs} runs\n`,
);
console.log('| Workload | Threads ms | Against | Its ms | Speed-up |\n|---|--:|---|--:|--:|');
for (const [name, { path, ours, rivals }] of Object.entries(workloads)) {
  if (!isChosen(name.split(',')[0])) continue;
  const rounds = [];
  // The contenders alternate, so that a slow spell of the machine falls on them all.
  while (rounds.length < Number(values.runs) * (rounds[0]?.[0] < SHORT_MS ? 3 : 1)) {
    const round = [];
    for (const each of [ours, ...rivals.map(([, rival]) => rival)]) round.push(await timeOf(each, read(`${path}.out`)));
    rounds.push(round);
  }
  const ms = (index) => median(rounds.map((round) => round[index])).toFixed(0);
  rivals.forEach(([title], index) => {
    const ratio = median(rounds.map((round) => round[index + 1] / round[0]));
    printRow([name, ms(0), title, ms(index + 1), ratio.toFixed(2)]);
  });
}

if (isChosen('soak')) {
  const { ms, stderr } = await measure(encore('threads/soak', scattered()), '50000000\n');
  const sizes = stderr.match(/\d+/g).map((bytes) => (bytes / 2 ** 20).toFixed(0));
  console.log(
    `\nSoak: 50 million messages in ${(ms / 1000).toFixed(1)} s. Resident MB after every 5 million: ${sizes.join(', ')}.`,
  );
}
