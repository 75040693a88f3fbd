// Generates programs, and examines those that the checker accepts. As a script, it searches for longer:
//     node spec/capabilities/generator/search.js [ACCEPTED PROGRAMS] [FIRST SEED]
import { shrink } from '../../language/generator/shrink.js';
import { examine, screen, sourceOf } from './batch.js';
import { generateProgram, programOf } from './programs.js';

const SCREENED_AT_ONCE = 100;
/** In a larger batch some program is likely to pin all the others' actors. */
const BATCH_SIZE = 300;
const SHRINK_MS = 60_000;

/** Whether an error shows a fault of the compiler, or of the generator, whose programs can be wrong only in capabilities. */
const isUnexpected = ({ code, message }, { dared }) =>
  !code.startsWith('capability/') &&
  !(code === 'pattern/bad-alternative' && dared === 'alternative') &&
  !(code === 'type/immutable' && dared && message.includes('cannot be consumed')) &&
  !(code === 'type/mismatch' && (dared === 'hidden' || message.includes('borrowed')));

/**
 * Whether a program passes values through a shared trait or the library's generic code, or throws them. The analysis of
 * threads merges all that flows there, so one such program can pin the actors of others, which would then not be scattered.
 */
const mayPinOthers = ({ text, usesMethods }) =>
  usesMethods || /\b(Bump|liftv|sort|contains|HashSet|\w*Map|\w*List)\b|Thrown/.test(text);

async function failuresOf(programs, ways) {
  const refused = screen(programs);
  const failures = programs.flatMap((program) => refusalOf(program, refused.get(program)) ?? []);
  const accepted = programs.filter((program) => !refused.has(program));
  return ways.length === 0 ? failures : (await examine(accepted, ways, 1)).failures;
}

function refusalOf(program, errors = []) {
  const error = errors.find((each) => isUnexpected(each, program));
  return error && { program, ways: [], problem: `it is refused with ${error.code}: ${error.message}` };
}

/** Shrinks a failure's program, and describes it. */
export async function describe(failure) {
  let smallest = failure;
  const firstFailing = async (plans) => {
    // The programs of a batch need names of their own, which come from the seed.
    const programs = plans.map((plan, at) => programOf({ ...plan, seed: at }));
    const [found] = await failuresOf(programs, failure.ways);
    if (found) smallest = found;
    return programs.indexOf(found?.program);
  };
  await shrink(failure.program.plan, firstFailing, SHRINK_MS);
  const { program, problem } = smallest;
  const [alone] = await failuresOf([program], failure.ways);
  const rules = program.dared ? `, which dares \`${program.plan.edge}\`` : '';
  return `seed ${failure.program.plan.seed}${rules}: ${alone?.problem ?? problem}\n${sourceOf([program])}`;
}

/** Yields the totals so far and the new failures after each batch, until `count` programs have been accepted and run. */
export async function* search({ seed, count, ways, limit = 3 }) {
  const totals = { generated: 0, accepted: 0, faults: 0, movable: 0, actors: 0 };
  const [queues, failures] = [[[], []], []];
  while (totals.accepted < count) {
    const isLast = () => totals.accepted + queues[0].length + queues[1].length >= count;
    while (!isLast() && queues.every(({ length }) => length < BATCH_SIZE)) {
      const programs = Array.from({ length: SCREENED_AT_ONCE }, () => generateProgram(seed + totals.generated++));
      const refused = screen(programs);
      for (const program of programs) {
        if (refused.has(program)) failures.push(...[refusalOf(program, refused.get(program)) ?? []].flat());
        else queues[Number(mayPinOthers(program))].push(program);
      }
    }
    const batch = queues[Number(queues[1].length > queues[0].length)].splice(0);
    const result = await examine(batch, ways, limit);
    totals.accepted += batch.length;
    for (const name of ['faults', 'movable', 'actors']) totals[name] += result[name] ?? 0;
    yield { totals, failures: [...failures.splice(0), ...result.failures] };
  }
}

if (process.argv[1] === import.meta.filename) {
  const [count = 50_000, seed = 1] = process.argv.slice(2).map(Number);
  let found = 0;
  for await (const { totals, failures } of search({ seed, count })) {
    for (const failure of failures.slice(0, 3)) console.log(await describe(failure));
    found += failures.length;
    const { generated, accepted, faults, movable, actors } = totals;
    console.log(
      `${Math.round(process.uptime())} s: ${generated} generated, ${accepted} accepted and run, ${found} failed; ` +
        `${faults} met a legitimate fault, and ${movable} of ${actors} actors and tasks could move`,
    );
  }
  process.exitCode = found > 0 ? 1 : 0;
}
