// The types that a walk's value can have. Each knows its text, its modes, and how to `touch` the object inside a value:
// `touch(place, k)` is an `int` expression that adds `k` to the object's counter if it can, and gives the counter.
// The modes only steer the walk towards the edge of the rules. The checker is the judge, so they need not be exact.
import { block, matching } from './text.js';

export const [LOCAL, SUBORD, LINEAR, BORROWED, OPEN, ACTIVE] = [1, 2, 4, 8, 16, 32];
export const CONFINED = LOCAL | SUBORD;
export const MODES = {
  'read': 0,
  'sharable': 0,
  'local': LOCAL,
  'subord': SUBORD,
  'linear': LINEAR,
  'active': ACTIVE,
  '': OPEN,
};

export const has = (type, modes) => (type.modes & modes) !== 0;

/** Whether a type, or one inside it, passes a test. */
export const some = (type, test) => Boolean(type && (test(type) || some(type.item, test)));

export const isGeneric = (type) => some(type, ({ kind }) => kind === 'param');

export function substitute(type, param) {
  if (type === param) return param.argument;
  return isGeneric(type) ? type.around(substitute(type.item, param)) : type;
}

/** A name for a variable of a touch, which differs from those of the touches inside it. */
const inner = (type) => `i${type.depth ?? 0}`;

const object = (text, modes, touch) => ({ kind: 'object', text, modes, touch, isNullable: true });
const bumps = (method) => (place, k) => `${place}.${method}(${k})`;
const looks = (place) => `${place}.look()`;

export const METER = object('Meter', LOCAL, bumps('bump'));
export const TOKEN = object('Token', LINEAR, bumps('bump'));
export const PART = object('Part', SUBORD, bumps('bump'));
export const FIXED = object('Fixed', 0, looks);
export const TALLY = object('Tally', ACTIVE, (place, k) => `get(${place} ! bump(${k}))`);
export const SHEET = object('Sheet', LINEAR, (place, k) => `(${place}.bump_front(${k}) + ${place}.bump_back(${k}))`);
export const VIEW = object('View', 0, looks);
export const [FRONT, TWIN, BACK] = ['Front', 'Twin', 'Back'].map((name) =>
  object(name, LINEAR, bumps(`bump_${name.toLowerCase()}`)),
);
export const bumper = (mode) => object(`${mode} Bump`, MODES[mode], bumps('bump'));

/** A type whose content the walk cannot get back, and whose touch always adds 1. */
export const opaque = (text, modes, touch) => ({ kind: 'opaque', text, modes, touch });

/** Makes the constructor of a type that holds an item. It has the item's modes, unless `describe` gives others. */
export function carrier(kind, describe) {
  const around = (item) => ({
    kind,
    item,
    around,
    depth: (item.depth ?? 0) + 1,
    modes: item.modes & ~ACTIVE,
    ...describe(item),
  });
  return around;
}

/** A carrier whose item is reached by a path. */
const reached = (kind, text, path, more = () => ({})) =>
  carrier(kind, (item) => ({
    text: text(item.text),
    path,
    touch: (place, k) => item.touch(path(place), k),
    ...more(item),
  }));

/** A carrier whose item is reached by a pattern. */
export const matched = (item, pattern, otherwise) => ({
  pattern,
  otherwise,
  touch: (place, k) => matching(place, pattern(inner(item)), item.touch(inner(item), k), otherwise),
});

export const LOST = 'throw new BadArgument("the value is lost")';
export const NO_OTHER = `case _ => ${LOST}`;

export const maybe = carrier('maybe', (item) => ({
  text: `Maybe[${item.text}]`,
  ...matched(item, (name) => `Just(${name})`, NO_OTHER),
}));

export const tuple = reached(
  'tuple',
  (item) => `(${item}, int)`,
  (place) => `${place}.0`,
  () => ({ pattern: (name) => `(${name}, _)`, isPlace: true }),
);

export const array = reached(
  'array',
  (item) => `[${item}]`,
  (place) => `(${place})(0)`,
  () => ({ isPlace: true }),
);

export const future = reached(
  'future',
  (item) => `Fut[${item}]`,
  (place) => `get(${place})`,
);

export const stream = reached(
  'stream',
  (item) => `Stream[${item}]`,
  (place) => `get(${place})`,
);

export const par = reached(
  'par',
  (item) => `Par[${item}]`,
  (place) => `extract(${place})(0)`,
);

export const collection = (text, path) =>
  reached('collection', text, path, (item) => ({ modes: LOCAL | (item.modes & (SUBORD | OPEN)) }));

export const immutableList = reached(
  'list',
  (item) => `List[${item}]`,
  (place) => `${place}.nth(0)`,
);

export const immutableMap = reached(
  'map',
  (item) => `Map[int, ${item}]`,
  (place) => `${place}.values()(0)`,
);

/** The mode that is written before a function type. */
export const closureMode = (modes) => ['subord', 'local', 'linear'].find((mode) => modes & MODES[mode]) ?? '';

export const functionType = (modes, signature) => `${closureMode(modes)} (${signature})`.trim();

export const getter = (modes) =>
  reached(
    'getter',
    (item) => functionType(modes, `() -> ${item}`),
    (place) => `(${place})()`,
    () => ({ modes }),
  );

export const union = carrier('union', (item) => ({
  text: `(${item.text} | String)`,
  ...matched(item, (name) => `${name} : ${item.text}`, NO_OTHER),
}));

/** It is written as its item, except by `declared`, so that keeping a borrowed value is an error of capabilities only. */
export const borrowed = (item) =>
  has(item, BORROWED)
    ? item
    : { ...item, kind: 'borrowed', item, around: borrowed, modes: (item.modes & ~LINEAR) | BORROWED };

/** Whether a value can be touched while it is borrowed. `extract` takes no borrowed value, nor do most `use`s. */
export const isLendable = (type) =>
  !some(type, (part) => part.kind === 'par' || (part.kind === 'param' && !has(part, LINEAR)));

export const owned = (type) => (type.kind === 'borrowed' ? type.item : type);

/** As the type of a parameter or a variable. */
export const declared = (type) => (has(type, BORROWED) ? `borrowed ${type.text}` : type.text);

/** Generic code touches a value through a closure, `use`, which it is given along with the value. */
export const param = (name, mode, retention, argument) => ({
  kind: 'param',
  text: name,
  modes: MODES[mode],
  argument,
  header: [retention, mode, name].filter(Boolean).join(' '),
  useType: `(${mode === 'linear' ? 'borrowed ' : ''}${name}) -> int`,
  touch: (place) => `use(${place})`,
});

/** The closure for a parameter's `use`. */
export const useOf = ({ modes, argument }) =>
  block(`fun (it : ${modes & LINEAR ? 'borrowed ' : ''}${argument.text}) : int`, argument.touch('it', 1));

/** Whether a parameter of a mode takes an argument. */
export function admits(mode, type) {
  const refused = {
    '': LINEAR,
    'sharable': CONFINED | LINEAR | OPEN,
    'local': SUBORD | LINEAR,
    'linear': CONFINED | OPEN,
  };
  return mode === 'active' ? has(type, ACTIVE) : !has(type, refused[mode] | BORROWED);
}

/** Whether a class of a mode may have a field. */
export function holds(mode, type) {
  const refused = { read: CONFINED | LINEAR, linear: LOCAL, subord: LOCAL, local: 0, active: 0 };
  return !has(type, refused[mode] | BORROWED);
}

/** Whether a value may be in a message. */
export const isSendable = (type) => !has(type, CONFINED | BORROWED | OPEN);

/** Whether a task may capture a value. For a type parameter, that depends on its argument. */
export const isCapturable = (type) =>
  !has(type, CONFINED | BORROWED) && !some(type, ({ argument }) => argument && !isCapturable(argument));
