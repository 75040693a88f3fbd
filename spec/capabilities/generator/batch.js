// Checks and runs many programs as one module, since starting a process costs as much as a hundred of them.
import { compile } from 'encorec';
import { runSource } from '../../support/cli.js';
import { only, runVerbose } from '../../support/threads.js';
import { kitFor } from './kit.js';

export const WAYS = {
  sanitized: { ENCORE_THREADS: '1', ENCORE_SANITIZE: '1' },
  optimised: { ENCORE_THREADS: '1' },
  unoptimised: { ENCORE_THREADS: '1', ENCORE_OPTIMIZE: '0' },
  scattered: { ENCORE_THREADS: '2', ENCORE_SCATTER: '1' },
};

const END = '-- end\n';

/** Whether a program breaks a rule, or has a closure that may touch a subordinate value after its owner has moved. */
const mayRace = ({ dared, leavesPart }) => dared || leavesPart;

/** Each fault needs its own cause in the program. The runtime may refuse anything that a daring one does. */
const isLegitimate = (fault, program) =>
  (fault === 'fault DataRace' && mayRace(program)) ||
  (fault === 'fault NullReference' && (program.dared || program.hasEmptied)) ||
  (fault === 'fault CastError' && program.dared);

const RUNNER = `fun report(scenario : Fut[unit]) : unit
  try
    get(scenario)
  catch e : NullReference
    println("fault NullReference")
  catch e : DataRace
    println("fault DataRace")
  catch e : CastError
    println("fault CastError")
  catch e
    println("fault {}", e.message())
  end
  print(${JSON.stringify(END)})
end`;

const lineCount = (text) => text.split('\n').length;

/** The module's text, and which program a line of it belongs to. */
function assemble(programs, tail = '') {
  const code = programs.map(({ text }) => text).join('\n');
  const kit = kitFor(code).join('\n');
  const owners = Array(lineCount(kit) + 1);
  for (const program of programs) owners.push(...Array(lineCount(program.text)).fill(program));
  return { source: `${kit}\n${code}\n${tail}`, owners };
}

export function sourceOf(programs) {
  const calls = programs.map(({ entry }) => `    report(new ${entry} ! run())\n`).join('');
  return assemble(programs, `${RUNNER}\nactive class Main\n  def main() : unit\n${calls}  end\nend\n`).source;
}

/** An error that belongs to no program, so that `compile` stops after checking. */
const STOP = 'fun stop() : int\n  true\nend\n';

/** Gives the errors of each program that has any. An error outside the programs is put down to the first that has it alone. */
export function screen(programs) {
  if (programs.length === 0) return new Map();
  const { source, owners } = assemble(programs, STOP);
  const { diagnostics } = compile('main.enc', { sources: { 'main.enc': source } });
  const errors = diagnostics.filter(({ severity, line }) => severity === 'error' && line !== owners.length + 1);
  const ownerOf = ({ file, line }) => (programs.length === 1 ? programs[0] : file.endsWith('main.enc') && owners[line]);
  if (!errors.every((error) => ownerOf(error) && (programs.length === 1 || !error.code.startsWith('syntax/'))))
    return new Map(halves(programs).flatMap((half) => [...screen(half)]));
  const refused = new Map();
  for (const error of errors) refused.set(ownerOf(error), [...(refused.get(ownerOf(error)) ?? []), error]);
  return refused;
}

const halves = (items) => [items.slice(0, items.length >> 1), items.slice(items.length >> 1)];

/** A batch runs each line about once, so V8's optimiser costs more than it saves. */
const nodeFlags = ['--no-opt', '--min-semi-space-size=64'];

async function run(programs, way) {
  const [source, env] = [sourceOf(programs), only(WAYS[way])];
  // `--verbose` makes the compiler plan threads, which a run on one does not need.
  const running = way === 'scattered' ? runVerbose(source, env, { nodeFlags }) : runSource(source, { env, nodeFlags });
  const { status, stdout, stderr, notes, started } = await running;
  return {
    way,
    status,
    notes,
    started,
    stderr: stderr.replace(/^warning\[.*\n(?:[ \d].*\n|\n)*/gm, ''),
    outputs: stdout.split(END).slice(0, -1),
  };
}

const faultsIn = (output) => output.match(/^fault .*/gm) ?? [];

/**
 * Runs accepted programs in each way. Gives the `failures`, each a `program` with its `problem`, and how many programs
 * ended in a legitimate fault. If a run dies, the programs after the culprit are run again without it.
 */
export async function examine(programs, ways = Object.keys(WAYS), limit = Infinity) {
  if (programs.length === 0 || limit <= 0) return { failures: [], faults: 0 };
  const runs = [];
  for (const way of ways) {
    const result = await run(programs, way);
    if (result.status !== 0) return isolate(programs, result, ways, limit);
    runs.push(result);
  }
  const [first] = runs;
  const failures = programs.flatMap((program, at) => {
    const faulty = runs.find(({ outputs }) => faultsIn(outputs[at]).some((fault) => !isLegitimate(fault, program)));
    if (faulty) return { program, ways: [faulty.way], problem: `${faulty.way}, it prints\n${faulty.outputs[at]}` };
    const other = runs.find(({ outputs }) => outputs[at] !== first.outputs[at]);
    if (!other) return [];
    const problem = `${first.way}, it prints\n${first.outputs[at]}but ${other.way}\n${other.outputs[at]}`;
    return { program, ways: [first.way, other.way], problem };
  });
  const { notes = [], started } = runs.find(({ way }) => way === 'scattered') ?? {};
  const noted = (pattern) => notes.filter((note) => pattern.test(note)).length;
  const faults = first.outputs.filter((output) => faultsIn(output).length > 0).length;
  return { failures, faults, movable: started ? noted(/ can move/) : 0, actors: noted(/ (can move|is pinned)/) };
}

/** Finds whose fault it is that a run has died: that of the program whose line the report names, or else by halving. */
async function isolate(programs, { way, status, stderr }, ways, limit) {
  const problem = `${way}, it ends with status ${status}\n${stderr.slice(0, 1500)}`;
  // A chain that nobody waits for has no handler for the runtime's refusal.
  if (programs.length === 1 && mayRace(programs[0]) && stderr.startsWith('fault[DataRace]'))
    return { failures: [], faults: 1, unhandled: 1 };
  if (programs.length === 1) return { failures: [{ program: programs[0], ways: [way], problem }], faults: 0 };
  const { owners } = assemble(programs);
  const suspect = [...stderr.matchAll(/main\.enc:(\d+)/g)].map(([, line]) => owners[line]).find(Boolean);
  const parts = suspect ? [[suspect], programs.filter((program) => program !== suspect)] : halves(programs);
  const total = { failures: [], faults: 0, unhandled: 0, movable: 0, actors: 0 };
  for (const part of parts) {
    const { failures, ...counts } = await examine(
      part,
      [way, ...ways.filter((other) => other !== way)],
      limit - total.failures.length,
    );
    total.failures.push(...failures);
    for (const [name, count] of Object.entries(counts)) total[name] += count;
  }
  if (total.failures.length === 0 && !(stderr.startsWith('fault[DataRace]') && total.unhandled > 0))
    total.failures.push({
      program: suspect ?? programs[0],
      ways: [way],
      problem: `beside other programs only: ${problem}`,
    });
  return total;
}
