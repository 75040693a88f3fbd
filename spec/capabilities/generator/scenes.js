// Moves for the rules that no chain of other moves comes to, because they need several declarations that fit together.
// The value goes to a new actor, which puts it in a linear `$Box` and plays a scene with that, in the variable `box`.
// A scene is written once: `or(daring, legal)` gives the piece that breaks its rule, or the nearest one that does not.
import { DECLARATION_SCENES } from './scenes/declarations.js';
import { LOAN_SCENES } from './scenes/loans.js';
import { MODE_SCENES } from './scenes/modes.js';
import { PART_SCENES } from './scenes/parts.js';
import { block, matching } from './text.js';
import * as T from './types.js';

const { has, LINEAR } = T;

const boxOf = (type, members) =>
  block('linear class $Box : Show(count)', [
    `val item : Maybe[${type.text}]`,
    'var count : int',
    block(`def init(var item : Maybe[${type.text}]) : unit`, 'this.item = consume item'),
    block('def show() : String', 'f"{this.count}"'),
    block('def touch(k : int) : int', [
      'this.count += k',
      matching('this.item', 'Just(it)', type.touch('it', 'k'), 'case _ => 0'),
    ]),
    ...members,
  ]);

/** A scene gives its `lines`, and any `declarations`, `members` of the box, and `fields` of the actor. */
function play(walk, scope, alias, rule, scene) {
  const { type } = alias;
  if (T.isGeneric(type) || !T.isSendable(type) || !T.isLendable(type)) return false;
  if (has(type, LINEAR) && alias.isFixed) return false;
  // Each scene is one edge whatever the value, so that the scenes do not crowd out the edges of other moves.
  const dares = walk.dares(rule, 'scene');
  // A legal scene costs as much as several other moves.
  if (!dares && walk.random.chance(0.85)) return false;
  const takers = [];
  const or = (daring, legal) => (dares ? daring : legal);
  /** An expression that gives a variable to another actor, which touches it as `it`. Its value is 0. */
  const away = (name = 'box', text = '$Box', touch = 'it.touch(1)') => {
    takers.push(block(`def take${takers.length}(var it : ${text}) : int`, [`println(${touch})`, '0']));
    return `get(new $Taker ! take${takers.length - 1}(consume ${name}))`;
  };
  const { lines, declarations = [], members = [], fields = [] } = scene({ or, away });
  const run = block(`def run(var item : ${type.text}) : unit`, [
    'var box = new $Box(Just(consume item))',
    ...(walk.random.chance(0.5) ? ['println(box.touch(1))'] : []),
    ...lines,
  ]);
  const text = [
    boxOf(type, members),
    ...declarations,
    ...(takers.length > 0 ? [block('active class $Taker', takers)] : []),
    block('active class $Stage', [...fields, run]),
  ].join('\n');
  const suffix = walk.global('');
  walk.declare(text.replaceAll(/\$(\w+)/g, `$1_${suffix}`));
  scope.add(`get(new Stage_${suffix} ! run(${walk.give(alias)}))`);
}

const ALL = { ...LOAN_SCENES, ...MODE_SCENES, ...PART_SCENES, ...DECLARATION_SCENES };

export const SCENES = Object.entries(ALL).map(([rule, scene]) => [
  1,
  (walk, scope, alias) => play(walk, scope, alias, rule, scene),
]);
