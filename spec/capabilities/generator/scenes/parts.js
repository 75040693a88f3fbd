// Scenes in which the box and another owner come to share a subordinate value, which the box then takes to another actor.
import { block, matching } from '../text.js';

const PART = 'var part : Part = new Part';
const OWNER = [PART, block('def poke() : int', 'this.part.bump(1)')];
const SLOT = block('subord class $Slot[t]', ['var item : t', block('def init(item : t) : unit', 'this.item = item')]);

/** A method of the box meets a local `thief`. */
const meeting = (away, lines, methods, ...declarations) => ({
  declarations: [block('local class $Thief', [...OWNER, methods]), ...declarations],
  members: [...OWNER, block('def meet(thief : $Thief) : unit', lines)],
  lines: ['val thief = new $Thief', 'box.meet(thief)', away('box', '$Box', 'it.poke()'), 'println(thief.poke())'],
});

/** The thief has generic code take the item out of a slot, which `peek` writes for the slot's name. */
const peeking =
  (peek, declaration) =>
  ({ or, away }) =>
    meeting(
      away,
      'thief.steal(new $Slot[Part](this.part))',
      block('def steal(lent : borrowed $Slot[Part]) : unit', [
        'val own = new $Slot[Part](new Part)',
        `this.part = ${peek(or('lent', 'own'))}`,
      ]),
      SLOT,
      declaration,
    );

const source = (or) => `fun () => ${or('this.part', 'new Part')}`;

export const PART_SCENES = {
  'part-field': ({ or, away }) => ({
    members: OWNER,
    lines: [`val part = ${or('box.part', 'new Part')}`, away('box', '$Box', 'it.poke()'), 'println(part.bump(1))'],
  }),
  'part-in-case': ({ or, away }) => ({
    declarations: [`linear data $Wrap\ncase $Full[${or('subord', 'sharable')} t](item : t, use : t -> int) : $Wrap`],
    lines: [
      'val part = new Part',
      `var wrap : $Wrap = $Full(${or('part, fun (it : Part) => it.bump(1)', '0, fun (it : int) => it')})`,
      away('wrap', '$Wrap', matching('consume it', '$Full(item, use)', 'use(item)')),
      'println(part.bump(1))',
    ],
  }),
  'part-source-to-method': ({ or, away }) => ({
    fields: [PART],
    members: [...OWNER, block('def adopt(source : local (() -> Part)) : unit', 'this.part = source()')],
    lines: [`box.adopt(${source(or)})`, away('box', '$Box', 'it.poke()'), 'println(this.part.bump(1))'],
  }),
  'part-source-to-new': ({ or, away }) => ({
    fields: [PART],
    declarations: [
      block('linear class $Heir', [
        ...OWNER,
        block('def init(source : local (() -> Part)) : unit', 'this.part = source()'),
      ]),
    ],
    lines: [`var heir = new $Heir(${source(or)})`, away('heir', '$Heir', 'it.poke()'), 'println(this.part.bump(1))'],
  }),
  'part-to-closure': ({ or, away }) =>
    meeting(
      away,
      ['val sink = thief.sink()', or('sink(this.part)', '()')],
      block('def sink() : local (Part -> unit)', 'fun (part : Part) : unit => this.part = part'),
    ),
  'part-from-closure': ({ or, away }) =>
    meeting(
      away,
      ['val part = this.part', `thief.steal(fun () => part${or('', '.bump(1)')})`],
      block(`def steal(source : borrowed (() -> ${or('Part', 'int')})) : unit`, `${or('this.part = ', '')}source()`),
    ),
  'part-by-function': peeking(
    (slot) => `$peek(${slot})`,
    block('fun $peek[t](slot : borrowed $Slot[t]) : t', 'slot.item'),
  ),
  'part-by-method': peeking(
    (slot) => `(new $Tool).peek(${slot})`,
    block('subord class $Tool', block('def peek[t](slot : borrowed $Slot[t]) : t', 'slot.item')),
  ),
  'part-by-new': peeking(
    (slot) => `(new $Copy[Part](${slot})).item`,
    block('subord class $Copy[t]', [
      'var item : t',
      block('def init(slot : borrowed $Slot[t]) : unit', 'this.item = slot.item'),
    ]),
  ),
};
