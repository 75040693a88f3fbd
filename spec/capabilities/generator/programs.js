// From a seed to a plan, and from a plan to a program: some declarations, with an actor whose `run` is the entry.
import { Random } from '../../language/generator/random.js';
import { CARRIERS } from './carriers.js';
import { bear, HOLDERS } from './holders.js';
import { JOURNEYS } from './journeys.js';
import { LIBRARY } from './library.js';
import { SCENES } from './scenes.js';
import { block } from './text.js';
import { TRAITS } from './traits.js';
import { FIXED, METER, PART, SHEET, TALLY, TOKEN } from './types.js';
import { Scope, Walk } from './walk.js';

const SCOUTS = 6;
const MOVES = [...CARRIERS, ...HOLDERS, ...JOURNEYS, ...LIBRARY, ...TRAITS, ...SCENES].flatMap(([weight, move]) =>
  Array(weight).fill(move),
);
const SUBJECTS = [METER, METER, METER, TOKEN, TOKEN, TOKEN, TOKEN, PART, PART, PART, SHEET, SHEET, FIXED, TALLY];

/** A plan has the shape that `shrink` takes apart: any of the steps in its `body` can be left out. */
function planOf(seed, random) {
  return { seed, type: 'unit', start: random.bits(), body: random.several(1, 6, () => ({ seed: random.bits() })) };
}

/**
 * Some edges are met by nearly every walk, and others by few. So a daring program is chosen from the distinct edges of
 * several walks, which gives the rare ones their share. Some rules have many edges, so half the time the rule is chosen first.
 */
export function generateProgram(seed) {
  const random = new Random(seed);
  if (random.chance(0.55)) return programOf(planOf(seed, random));
  const plans = new Map();
  for (let count = 0; count < SCOUTS; count++) {
    const plan = planOf(seed, random);
    for (const edge of programOf(plan).edges) plans.set(edge, { ...plan, edge });
  }
  const all = [...plans.values()];
  const ruleOf = ({ edge }) => edge.split(' ')[0];
  const rule = random.chance(0.5) && random.pick([...new Set(all.map(ruleOf))]);
  const candidates = rule ? all.filter((plan) => ruleOf(plan) === rule) : all;
  // At some edges the move turns out not to apply for another reason.
  for (let tries = 1; ; tries++) {
    const program = programOf(random.pick(candidates) ?? planOf(seed, random));
    if (program.dared || tries === SCOUTS) return program;
  }
}

export function programOf(plan) {
  const walk = new Walk(plan, MOVES);
  const entry = `Start_${plan.seed}`;
  const scope = new Scope({ self: walk.declareClass(`active class ${entry}`) });
  const subject = walk.random.pick(SUBJECTS);
  if (walk.random.chance(subject === PART ? 0.8 : 0.15)) bear(walk, scope, subject);
  else walk.bind(scope, `new ${subject.text}`, subject);
  walk.advance(scope);
  walk.finish(scope);
  scope.self.push(block('def run() : unit', [...scope.lines, ...(walk.hasStraggler ? ['await(async(0))'] : [])]));
  return {
    plan,
    entry,
    dared: walk.dared,
    leavesPart: walk.leavesPart,
    hasEmptied: walk.hasEmptied,
    usesMethods: walk.usesMethods,
    edges: walk.edges,
    text: walk.declarations.join('\n'),
  };
}
