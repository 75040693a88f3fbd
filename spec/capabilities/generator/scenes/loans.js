// Scenes in which a linear value goes to another actor while something here still holds it or has borrowed it.
import { block, matching } from '../text.js';
import { NO_OTHER } from '../types.js';

const TOUCH = 'println(lent.touch(1))';
const CELL = 'linear data $Cell\ncase $Full(var n : int) : $Cell';
const awayCell = (away) => away('cell', '$Cell', matching('it', 'full : $Full', 'full.n += 1; full.n'));
const awayBoxes = (away) => away('boxes', '[$Box]', 'it(0).touch(1)');

/** The box is given away by an operand of the lines. */
const during =
  (write) =>
  ({ or, away }) => ({ lines: [...write(or(away(), '0')), ...or([], [away()])] });

/** The same for a data value, which is compared and shown by its content. */
const duringCell =
  (write) =>
  ({ or, away }) => ({
    declarations: [CELL],
    lines: ['var cell : $Cell = $Full(1)', write(or(awayCell(away), '0'))],
  });

/** The lines leave a loan of the box in `lent`. */
const outliving =
  (lines, ...declarations) =>
  ({ or, away }) => ({
    declarations: or(declarations, []),
    lines: or([...lines, away(), TOUCH], [block('borrow box as lent in', TOUCH), away()]),
  });

/** An array of the box is given away, by what `gives` writes, inside a loop over it. */
const looping =
  (gives) =>
  ({ or, away }) => ({
    lines: ['var boxes = [consume box]', block('for lent <- boxes do', [or(gives(away), '()'), TOUCH])],
  });

export const LOAN_SCENES = {
  'held-target': during((gone) => [`box.count = ${gone}`]),
  'held-receiver': during((gone) => [`println(box.touch(${gone}))`]),
  'held-shown': during((gone) => [`println("{} {}", Just(box), ${gone})`]),
  'held-shown-item': during((gone) => [`println((box, ${gone}))`]),
  'held-borrowed-item': during((gone) => [
    block(`borrow Just((box, ${gone})) as pair in`, matching('pair', 'Just((lent, _))', TOUCH, NO_OTHER)),
  ]),
  'held-matched-item': during((gone) => [matching(`(box, ${gone})`, '(lent, _)', TOUCH)]),
  'held-borrowed': during((gone) => [block('borrow box as lent in', [gone, TOUCH])]),
  'held-captured': ({ or, away }) => ({
    lines: ['val later = fun () => box.touch(1)', or(away(), '()'), 'println(later())'],
  }),
  'held-compared': duringCell((gone) => `println(cell == ($Full(${gone}) : $Cell))`),
  'held-compared-left': duringCell((gone) => `println((cell, ${gone}) == (($Full(1) : $Cell), 0))`),
  'held-compared-right': duringCell((gone) => `println((($Full(1) : $Cell), 0) == (cell, ${gone}))`),
  'held-formatted': duringCell((gone) => `println(f"{(cell, ${gone})}")`),
  'held-guarded': duringCell((gone) =>
    block('match cell with', [`case _ when ${gone} == 1 => ()`, 'case $Full(n) => println(n)']),
  ),
  'held-array': ({ or, away }) => ({
    lines: ['var boxes = [consume box]', `println(boxes(${or(awayBoxes(away), '0')}).touch(1))`],
  }),
  'held-by-closure': ({ or }) => ({
    lines: ['val later = fun () => box.touch(1)', `println(box.touch(${or('get(async(later()))', 'later()')}))`],
  }),
  'loop-consumes': looping(awayBoxes),
  'loop-captures': looping(() => 'println(get(async(boxes(0).touch(1))))'),
  'leaves-borrow': outliving([`val lent = ${block('borrow box as inner in', 'inner')}`]),
  'leaves-case': outliving([`val lent = ${matching('Just(box)', 'Just(inner)', 'inner', NO_OTHER)}`]),
  'leaves-closure': outliving(['val same = fun (inner : borrowed $Box) => inner', 'val lent = same(box)']),
  'leaves-function': outliving(
    ['val lent = $same(box)'],
    block('fun $same(inner : borrowed $Box) : borrowed $Box', 'inner'),
  ),
  'leaves-by-field': outliving(
    ['val shelf = new $Shelf', 'shelf.keep(box)', 'val lent = shelf.kept'],
    block('local class $Shelf', [
      'var kept : borrowed $Box',
      block('def keep(inner : borrowed $Box) : unit', 'this.kept = inner'),
    ]),
  ),
  'leaves-by-array': ({ or, away }) => ({
    lines: [
      'var spare = new $Box(Nothing)',
      block('borrow spare as outer in', [
        or('val loans = [outer]', '()'),
        block('borrow box as inner in', or(['val same = loans', 'same(0) = inner'], 'inner.touch(1)')),
        away(),
        `println(${or('loans(0)', 'outer')}.touch(1))`,
      ]),
    ],
  }),
  'lent-default': ({ or, away }) => ({
    declarations: [block(`fun $both(var box : $Box, lent : borrowed $Box${or(' = box', '')}) : unit`, [away(), TOUCH])],
    lines: [`$both(consume box${or('', ', new $Box(Nothing)')})`],
  }),
  'lent-aliased': ({ or, away }) => ({
    declarations: [
      block('local class $Shelf', 'var box : $Box'),
      block('fun $both(lent : borrowed $Box, shelf : $Shelf) : unit', [away('shelf.box'), TOUCH]),
    ],
    lines: [
      'val shelf = new $Shelf',
      'shelf.box = consume box',
      `$both(${or('shelf.box', 'new $Box(Nothing)')}, shelf)`,
    ],
  }),
  'lent-message': ({ or }) => ({
    declarations: [block('active class $Reader', block(`def look(lent : ${or('borrowed ', '')}$Box) : unit`, TOUCH))],
    lines: [`get(new $Reader ! look(${or('box', 'consume box')}))`, ...or(['println(box.touch(1))'], [])],
  }),
  'many-items': ({ or }) => ({
    lines: [`println(|extract((liftv(0) ||| liftv(1)) >> fun (k : int) => ${or('box.touch(k)', 'k')})|)`],
  }),
};
