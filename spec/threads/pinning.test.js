// Each program is run scattered. It must print what it does on one thread, and `--verbose` must give the right verdict.
import * as assert from 'uvu/assert';
import { program } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';
import { runVerbose, scattered } from '../support/threads.js';

const test = concurrentSuite('what pins actors to a thread');

const WRITTEN = /an array that is written while it may be shared/;
const actor = (name, ...members) => `active class ${name}\n${members.join('\n').replace(/^/gm, '  ')}\nend\n`;
const method = (header, ...lines) => `def ${header}\n${lines.join('\n').replace(/^/gm, '  ')}\nend`;
const fun = (...parts) => `${method(...parts).replace('def', 'fun')}\n`;
/** It keeps an array, and shows it later. */
const keeper = (name, type = '[int]') =>
  actor(
    name,
    `var kept : ${type}`,
    method(`keep(it : ${type}) : unit`, 'this.kept = it'),
    method('show() : unit', 'println(this.kept)'),
  );
const keeping = (name, before, after) =>
  `val keeper = new ${name}\n${before}\nget(keeper ! keep(a))\n${after}\nget(keeper ! show())`;

/**
 * By the name of its actor: what `main` does, the declarations, the output, and why the actor is pinned, if it is. The cases
 * of a group share a program, and nothing else.
 */
const groups = {
  'arrays that stay shared': {
    Later: [keeping('Later', 'val a = [1]', 'a(0) = 2'), keeper('Later'), '[2]', WRITTEN],
    Aliased: [keeping('Aliased', 'val b = [1]\nval a = b', 'b(0) = 2'), keeper('Aliased'), '[2]', WRITTEN],
    Helped: [
      keeping('Helped', 'val a = [1]', 'bump(a)'),
      keeper('Helped') + fun('bump(a : [int]) : unit', 'a(0) += 1'),
      '[2]',
      WRITTEN,
    ],
    Row: [keeping('Row', 'val row = [1]\nval a = [row]', 'row(0) = 2'), keeper('Row', '[[int]]'), '[[2]]', WRITTEN],
    Taken: [
      keeping('Taken', 'val a = [[1]]\nval row = a(0)', 'row(0) = 2'),
      keeper('Taken', '[[int]]'),
      '[[2]]',
      WRITTEN,
    ],
    Paired: [
      keeping('Paired', 'val b = [1]\nval a = (0, b)', 'b(0) = 2'),
      keeper('Paired', '(int, [int])'),
      '(0, [2])',
      WRITTEN,
    ],
    Parts: [keeping('Parts', 'val a = [(1, 1)]', 'a(0).1 = 2'), keeper('Parts', '[(int, int)]'), '[(1, 2)]', WRITTEN],
    Captured: [
      keeping('Captured', 'val a = [1]\nval set = fun () => a(0) = 2', 'set()'),
      keeper('Captured'),
      '[2]',
      WRITTEN,
    ],
    Returned: [
      keeping('Returned', 'val a = [1]\nval b = same(a)', 'b(0) = 2'),
      keeper('Returned') + fun('same[t](it : t) : t', 'it'),
      '[2]',
      WRITTEN,
    ],
    Looped: [
      'val keeper = new Looped\nval a = [0]\nrepeat i <- 2 do\n  a(0) = i + 1\n  if i == 0 then get(keeper ! keep(a)) end\nend\nget(keeper ! show())',
      keeper('Looped'),
      '[2]',
      WRITTEN,
    ],
    Eraser: [
      'val a = [1]\nget((new Eraser) ! erase(a))\nprintln(a)',
      actor('Eraser', method('erase(a : [int]) : unit', 'a(0) = 2')),
      '[2]',
      WRITTEN,
    ],
    Giver: [
      'val giver = new Giver\nval a = get(giver ! give())\nget(giver ! change())\nprintln(a)',
      actor(
        'Giver',
        'val own : [int] = [1]',
        method('give() : [int]', 'this.own'),
        method('change() : unit', 'this.own(0) = 2'),
      ),
      '[2]',
      WRITTEN,
    ],
    Spawner: [
      'println(get((new Spawner) ! run()))',
      actor('Spawner', method('run() : int', 'val a = [1]', 'get(async(a(0) = 2))', 'a(0)')),
      '2',
      WRITTEN,
    ],
    Leaky: [
      'var box = new Box\nval a = box.items\nget((new Leaky) ! take(consume box))\nprintln(a)',
      `linear class Box\n  val items : [int] = [1]\nend\n${actor('Leaky', method('take(box : Box) : unit', 'box.items(0) = 2'))}`,
      '[2]',
      WRITTEN,
    ],
    Caster: [
      keeping('Caster', 'val a = [1]', 'poke(a)'),
      keeper('Caster') + fun('poke[dynamic t](it : t) : unit', '(it as [int])(0) = 2'),
      '[2]',
      WRITTEN,
    ],
    Spreader: [
      keeping('Spreader', 'val row = [1]\nval a = rows([0], [row]...)', 'row(0) = 2'),
      keeper('Spreader', '[[int]]') + fun('rows(all : [int]...) : [[int]]', 'all'),
      '[[0], [2]]',
      WRITTEN,
    ],
    Annotated: [
      'get((new Annotated) ! keep([0]))\nfor found <- Reflect.annotated[Job]() do\n  match found.function[() -> unit]() with\n' +
        '    case Just(job) => job()\n    case Nothing => ()\n  end\nend',
      `annotation Job\n@Job\n${fun('job() : unit', keeping('Annotated', 'val a = [1]', 'a(0) = 2'))}${keeper('Annotated')}`,
      '[2]',
      WRITTEN,
    ],
    Comparer: [
      'val a = [1]\nprintln(get((new Comparer) ! back(a)) == a)',
      actor('Comparer', method('back(a : [int]) : [int]', 'a')),
      'true',
      /an array that is compared/,
    ],
  },
  'arrays that can be copied': {
    Filled: [
      keeping('Filled', 'val a = new [int](2)\nrepeat i <- 2 do a(i) = i end', 'println(a(1))'),
      keeper('Filled'),
      '1\n[0, 1]',
    ],
    Lent: [
      keeping('Lent', 'val a = new [int](2)\nfill(a, 1)', 'println(a(1))'),
      keeper('Lent') + fun('fill(a : [int], at : int) : unit', 'a(at) = 7', 'if at > 0 then fill(a, at - 1) end'),
      '7\n[7, 7]',
    ],
    Owner: [
      'val a = [1]\nget(new Owner(a) ! bump())',
      actor(
        'Owner',
        'val own : [int]',
        method('init(own : [int]) : unit', 'this.own = own'),
        method('bump() : unit', 'this.own(0) += 1', 'println(this.own)'),
      ),
      '[2]',
    ],
    Maker: [
      'val a = get((new Maker) ! make())\na(0) += 1\nprintln(a)',
      actor('Maker', 'val own : [int] = [0]', method('make() : [int]', 'this.own(0) = 1', 'clone(this.own)')),
      '[2]',
    ],
    Formula: [
      'println(get((new Formula) ! run(3.0)))',
      actor('Formula', method('run(x : real) : real', 'EMBED js (real) Math.hypot(#{x}, 4) END')),
      '5.000000',
    ],
  },
  'other state': {
    Racer: [
      'val cell = new Cell\nget((new Racer) ! set(cell))\nprintln(cell.value)',
      `unsafe class Cell\n  var value : int\nend\n${actor('Racer', method('set(cell : Cell) : unit', 'cell.value = 2'))}`,
      '2',
      /an object of the unsafe class `Cell`/,
    ],
    Gambler: [
      'val dice = new Random(1)\nval first = get((new Gambler) ! roll(dice))\nprintln(first == dice.random(1000000))',
      actor('Gambler', method('roll(dice : Random) : int', 'dice.random(1000000)')),
      'false',
      /a generator that is written/,
    ],
    Scripted: [
      'EMBED js (unit) globalThis.mark = 2 END\nget((new Scripted) ! run())',
      actor('Scripted', method('run() : unit', 'println(mark())')) +
        fun('mark() : int', 'EMBED js (int) globalThis.mark END'),
      '2',
      /has an EMBED/,
    ],
    Parent: [
      'get((new Parent) ! run())',
      actor('Parent', method('run() : unit', 'get((new Scripted) ! run())')),
      '2',
      /has an EMBED/,
    ],
    Caller: [
      'get((new Caller) ! run(fun () => mark()))',
      actor('Caller', method('run(f : () -> int) : unit', 'println(f())')),
      '2',
      /has an EMBED/,
    ],
    Importer: [
      'count()\nget((new Importer) ! run())',
      `extern fun count() : int from "./counter.mjs"\n${actor('Importer', method('run() : unit', 'println(count())'))}`,
      '2',
      /calls the extern `count`/,
    ],
    Greeter: [
      'get((new Greeter) ! run())\nget((new Greeter) ! run())\nprintln(GREETING)',
      `val GREETING : String = loud()\n${fun('loud() : String', 'print("once ")', '"hi"')}` +
        actor('Greeter', method('run() : unit', 'print(GREETING)')),
      'once hihihi',
      /the constant `GREETING`, which must be made only once/,
    ],
    Painter: [
      'println(get((new Painter) ! colour()) == Colour.RED)',
      `read class Colour : Id\n  static val RED : Colour = new Colour\nend\n${actor('Painter', method('colour() : Colour', 'Colour.RED'))}`,
      'true',
      /the constant `RED`, which has an object that is compared/,
    ],
    Promised: [
      'val promise = new Promise[int]\nget((new Promised) ! keep(promise))\nprintln(get(promise ! deliver()))',
      actor('Promised', method('keep(promise : Promise[int]) : unit', 'get(promise ! fulfil(2))', '()')),
      '2',
    ],
  },
};

const files = { 'counter.mjs': "console.log('loaded');\nlet n = 0;\nexport const count = () => ++n;\n" };

for (const [title, cases] of Object.entries(groups)) {
  const all = Object.entries(cases);
  const source = [
    'import Random\nimport Task(Promise)\nimport Data.Array(clone)\nimport qualified Reflect\n',
    program(all.map(([name]) => `println("== ${name}")\ntry_${name}()`).join('\n')),
    ...all.map(([name, [statements, declarations]]) => fun(`try_${name}() : unit`, statements, '()') + declarations),
  ].join('');
  let running;
  for (const [name, [, , output, reason]] of all) {
    test(`${title}: ${name} ${reason ? 'is pinned' : 'moves'}`, async () => {
      const { stdout, stderr, notes } = await (running ??= runVerbose(source, scattered(3), { files }));
      assert.not.match(stderr, /^(error|fault)/m, stderr);
      assert.is(stdout.split(`== ${name}\n`)[1].split('== ')[0], `${output}\n`);
      assert.is(stdout.split('loaded\n').length, source.includes('counter.mjs') ? 2 : 1);
      assert.match(
        notes.find((note) => note.startsWith(`\`${name}\``)),
        reason ?? /can move$/,
      );
    });
  }
}

test('a formula in C runs on any thread, and other C ties its actor', async () => {
  const source = program(
    'println("{} {}", get((new Formula) ! run(3.0)), get((new Counter) ! run()))',
    actor('Formula', method('run(x : real) : real', 'EMBED (real) hypot(#{x}, 4.0) * 2; END')) +
      actor('Counter', method('run() : int', 'EMBED (int) static int calls; ++calls; END')),
  );
  const { stdout, notes, started } = await runVerbose(source, scattered());
  assert.equal([stdout, started, notes[0]], ['10.000000 1\n', 1, '`Formula` can move']);
  assert.match(notes[1], /^`Counter` is pinned.* has embedded C/);
});

test('in the classic syntax, a task that uses its actor ties that', async () => {
  const source = `class Counter
  total : int
  def bump() : int {
    get async { this.total = this.total + 1 };
    this.total
  }
class Main
  def main() : void print get (new Counter).bump()
`;
  const { stdout, notes } = await runVerbose(source, scattered(3));
  assert.is(stdout, '1\n');
  assert.match(notes[0], /^`Counter` is pinned.* a local closure/);
});

test.run();
