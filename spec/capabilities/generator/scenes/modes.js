// Scenes in which an object's mode shows only by way of another type: a union, a bound, a container or a result.
import { block, matching } from '../text.js';
import { NO_OTHER } from '../types.js';

/** A task and then this actor evaluate the same expression. */
export const both = (use) => [`println(get(async(${use})))`, `println(${use})`];

/** The scene is played with a `Meter` if it dares, and else with a `Fixed`. */
const withObject =
  (scene) =>
  ({ or }) =>
    scene(or('Meter', 'Fixed'), (place) => `${place}.${or('bump(1)', 'look()')}`);

const CELL = block('read class $Cell[t] : $Has[t]', [
  'val held : t',
  block('def init(held : t) : unit', 'this.held = held'),
]);
const HAS = block('read trait $Has[t]', ['require val held : t', block('def item() : t', 'this.held')]);

export const MODE_SCENES = {
  'task-result': withObject((name, touch) => ({
    lines: [`val made = get(async(new ${name}))`, `println(${touch('made')})`],
  })),
  'message-result': withObject((name, touch) => ({
    declarations: [block('active class $Maker', block(`def make() : ${name}`, `new ${name}`))],
    lines: ['val made = get(new $Maker ! make())', `println(${touch('made')})`],
  })),
  'actor-argument': withObject((name, touch) => ({
    declarations: [
      block('active class $User', [
        block(`def init(it : ${name}) : unit`, touch('it')),
        block('def done() : unit', '()'),
      ]),
    ],
    lines: [`get(new $User(new ${name}) ! done())`],
  })),
  'open-message': withObject((name, touch) => ({
    declarations: [
      block('active class $User[t]', block('def take(it : t, use : t -> int) : int', 'use(it)')),
      block(
        `fun $pass[${name === 'Fixed' ? 'sharable ' : ''}t](it : t, use : t -> int) : int`,
        'get(new $User[t] ! take(it, use))',
      ),
    ],
    lines: [`println($pass(new ${name}, fun (it : ${name}) => ${touch('it')}))`],
  })),
  'union': withObject((name, touch) => ({
    lines: [
      `val either : ${name} | String = new ${name}`,
      ...both(matching('either', `it : ${name}`, touch('it'), NO_OTHER)),
    ],
  })),
  'written-local': ({ or }) => ({
    lines: ['val seen : local Bump = new Meter', ...or(both('seen.bump(1)'), ['println(seen.bump(1))'])],
  }),
  'composite': ({ or }) => ({
    lines: ['val seen : local Bump + View = new Meter', ...or(both('seen.bump(1)'), ['println(seen.bump(1))'])],
  }),
  'bound': ({ or }) => ({
    declarations: [block('fun $share[t : local Bump](it : t) : unit', or(both('it.bump(1)'), 'println(it.bump(1))'))],
    lines: ['$share(new Meter)'],
  }),
  'bound-argument': withObject((name, touch) => ({
    declarations: [HAS, CELL, block(`fun $share[t : $Has[${name}]](it : t) : unit`, both(touch('it.item()')))],
    lines: [`$share(new $Cell[${name}](new ${name}))`],
  })),
  'lower-bound': withObject((name, touch) => ({
    declarations: [
      block('fun $share[u, t >: u](it : u, use : t -> int) : unit', ['val wider : t = it', ...both('use(wider)')]),
    ],
    lines: [`$share[${name}, ${name}](new ${name}, fun (it : ${name}) => ${touch('it')})`],
  })),
  'frozen-subject': ({ or }) => ({
    lines: [
      'var token = new Token',
      `val seen = ${matching(`(${or('token', 'consume token')} : View)`, 'view', 'view')}`,
      or('println(token.bump(1))', '()'),
      ...both('seen.look()'),
    ],
  }),
  'frozen-item': ({ or }) => ({
    lines: [
      'var pair = (new Token, new Token)',
      'var seen : View = new Fixed',
      matching(`(${or('pair', 'consume pair')} : (View, Token))`, '(view, _)', 'seen = view'),
      ...or(['println(pair.0.bump(1))'], []),
      ...both('seen.look()'),
    ],
  }),
  'borrowed-item': ({ or, away }) => ({
    declarations: [block(`fun $first(var pair : ${or('borrowed ', '')}($Box, int)) : $Box`, 'consume pair.0')],
    lines: [
      'var pair = (consume box, 0)',
      `var first = $first(${or('pair', 'consume pair')})`,
      away('first'),
      or('println(pair.0.touch(1))', '()'),
    ],
  }),
  'borrowed-future': ({ or, away }) => ({
    declarations: [
      block(`fun $value(var later : ${or('borrowed ', '')}Fut[Token]) : Token`, `get(${or('later', 'consume later')})`),
    ],
    lines: [
      'var later = async(new Token)',
      `var token = $value(${or('later', 'consume later')})`,
      away('token', 'Token', 'it.bump(1)'),
      or('println(get(later).bump(1))', '()'),
    ],
  }),
};
