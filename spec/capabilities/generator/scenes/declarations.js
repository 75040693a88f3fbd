// Scenes in which a declaration, a written type or a cast promises that two actors can use an object, and both do.
import { block } from '../text.js';
import { both } from './modes.js';

/** Two tasks that nothing orders, since the sanitizer lets the sides of a split object take turns at a field. */
const apart = (first, second) => [
  `val first = async(${first})`,
  `val second = async(${second})`,
  'println(get(first) + get(second))',
];
const counts = (name, isWriting = true) =>
  block(`def ${name}() : int`, [...(isWriting ? ['this.count += 1'] : []), 'this.count']);
const POKED = block('read trait $Poked', 'require def poke() : int');
const OWN = block('linear trait $Own', ['require var count : int', counts('change')]);

/** One side of a split object has a method with this body, which changes the other side. */
const splitting =
  (method, body, ...declarations) =>
  ({ or }) => ({
    declarations: [
      OWN,
      block('linear trait $Side', `require def ${method}() : int`),
      block('class $Whole : $Own * $Side', ['var count : int', block(`def ${method}() : int`, or(body, '0'))]),
      ...declarations,
    ],
    lines: ['var own : $Own, side : $Side = new $Whole', ...apart('own.change()', `side.${method}()`)],
  });

/** A `Token` is frozen as a type through which it could still be changed. */
const frozenAs =
  (type) =>
  ({ or }) => ({ lines: [`val seen : ${or(type, 'View')} = new Token`, ...both(or('seen.bump(1)', 'seen.look()'))] });

/** The first name of a split takes all of the object. */
const takingAll =
  (annotation) =>
  ({ or }) => ({
    lines: [
      `var whole${or(annotation, ' : Front')}, back : Back = new Sheet`,
      ...apart(or('whole.bump_back(1)', 'whole.bump_front(1)'), 'back.bump_back(1)'),
    ],
  });

/** A linear class includes a `local` trait, whose code keeps `this` behind when the object moves. */
const including =
  (trait) =>
  ({ or, away }) => ({
    declarations: [
      block('local trait $Kept', [
        'require var count : int',
        counts('poke'),
        block('def keep() : local (() -> int)', 'fun () => this.poke()'),
      ]),
      block(or(`linear class $Whole : ${trait}`, 'local class $Whole : $Kept'), 'var count : int'),
    ],
    lines: [
      'var whole = new $Whole',
      'val later = whole.keep()',
      or(away('whole', '$Whole', 'it.poke()'), '()'),
      'println(later())',
    ],
  });

export const DECLARATION_SCENES = {
  'read-var': ({ or }) => ({
    declarations: [
      block('read class $Shared', [`${or('var', 'val')} count : int = 0`, counts('poke', or(true, false))]),
    ],
    lines: ['val shared = new $Shared', ...both('shared.poke()')],
  }),
  'read-traits': ({ or }) => ({
    declarations: [block('class $Shared : View', 'var n : int')],
    lines: ['val shared = new $Shared', ...both(`do ${or('shared.n += 1; ', '')}shared.look() end`)],
  }),
  'read-extension': ({ or }) => ({
    declarations: [
      OWN,
      POKED,
      block('class $Whole : $Own + $Poked(held)', [
        'var count : int',
        `val held : ${or('Token = new Token', 'Fixed = new Fixed')}`,
        block('def poke() : int', `this.held.${or('bump(1)', 'look()')}`),
      ]),
    ],
    lines: ['val seen : $Poked = new $Whole', ...both('seen.poke()')],
  }),
  'read-data': ({ or }) => ({
    declarations: [
      POKED,
      `${or('linear', 'read')} data $Cell : $Poked`,
      block(`case $Full(${or('var ', '')}count : int) : $Cell`, counts('poke', or(true, false))),
    ],
    lines: ['val seen : $Poked = $Full(0)', ...both('seen.poke()')],
  }),
  'constant': ({ or }) => ({
    declarations: [`val $SHARED : ${or('Meter = new Meter', 'Fixed = new Fixed')}`],
    lines: both(`$SHARED.${or('bump(1)', 'look()')}`),
  }),
  'own-state': ({ or }) => ({
    fields: ['var count : int', counts('poke')],
    lines: or(both('this.poke()'), ['println(this.poke())']),
  }),
  'local-trait': including('$Kept'),
  'relabelled-trait': including('linear $Kept'),
  'side-field': splitting('poke', 'this.count += 1; 0'),
  'side-whole': splitting('poke', '$reach(this)', block('fun $reach(whole : borrowed $Whole) : int', 'whole.change()')),
  'side-super': splitting('change', 'super[$Own].change()'),
  'written-read': frozenAs('read Bump'),
  'written-modeless': frozenAs('Bump'),
  'split-class': takingAll(' : Sheet'),
  'split-untyped': takingAll(''),
  'cast-conjoins': ({ or }) => ({
    declarations: [
      OWN,
      block('linear trait $Side', ['require var count : int', counts('poke')]),
      block('class $Whole : $Own + $Side', 'var count : int'),
    ],
    lines: [
      'var whole : $Own + $Side = new $Whole',
      ...or(
        ['var own : $Own, side : $Side = (consume whole) as ($Own * $Side)', ...apart('own.change()', 'side.poke()')],
        ['println(get(async(whole.change() + whole.poke())))'],
      ),
    ],
  }),
  'cast-thaws': ({ or }) => ({
    lines: ['val seen : View = new Token', ...both(or('(seen as local Bump).bump(1)', 'seen.look()'))],
  }),
  'cast-owns': ({ or }) => ({
    lines: ['val seen : View = new Token', ...both(or('(seen as Token).bump(1)', 'seen.look()'))],
  }),
  'cast-hides': ({ or }) => ({
    declarations: [
      POKED,
      block('read trait $Has[t]', 'require val held : t'),
      block('read class $Pair[t] : $Has[t] + $Poked(held, use)', [
        'val held : t',
        'val use : t -> int',
        block('def init(held : t, use : t -> int) : unit', ['this.held = held', 'this.use = use']),
        block('def poke() : int', '(this.use)(this.held)'),
      ]),
    ],
    lines: [
      or(
        'val has : $Has[Meter] = new $Pair[Meter](new Meter, fun (it : Meter) => it.bump(1))',
        'val has : $Has[Fixed] = new $Pair[Fixed](new Fixed, fun (it : Fixed) => it.look())',
      ),
      'val seen = has as $Poked',
      ...both('seen.poke()'),
    ],
  }),
  'modeless-method': ({ or }) => ({
    declarations: [block(`${or('', 'local ')}class $Loose`, ['var count : int', counts('poke')])],
    lines: [
      'val loose = new $Loose',
      ...or(['val done = async(loose.poke())', 'loose.poke()', 'get(done)'], ['loose.poke()']),
    ],
  }),
};
