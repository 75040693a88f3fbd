// Programs that try to race. Each is rejected, or its actors stay on one thread.
// A file under races/ holds many cases, each with `-- error: CODE` on the lines that must draw one.
// Those in safe.cases come close to a race, and must draw none.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compile } from 'encorec';
import * as assert from 'uvu/assert';
import { casesIn } from '../support/cases.js';
import { encorec } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';
import { folderWith, writeFiles } from '../support/files.js';
import { runVerbose, scattered } from '../support/threads.js';

const test = concurrentSuite('races');
const folder = join(import.meta.dirname, 'races');
const kit = join(import.meta.dirname, '..', 'diagnostics', 'capability');
const read = (file) => readFileSync(join(folder, file), 'utf8');

function assertDraws(path, source, options = {}) {
  const expected = source
    .split('\n')
    .flatMap((text, index) => [...text.matchAll(/-- error: (\S+)/g)].map(([, code]) => `${index + 1} ${code}`));
  const { diagnostics } = compile(path, { ...options, sources: { [path]: source, ...options.sources } });
  const errors = diagnostics.filter(({ severity }) => severity === 'error').map(({ line, code }) => `${line} ${code}`);
  assert.equal([...new Set(errors)], expected);
}

for (const file of casesIn(folder, '.cases')) {
  for (const [, title, source] of read(file).matchAll(/^-- Case: (.*)\n((?:(?!-- Case: ).*\n)*)/gm))
    test(`${file}: ${title}`, () => assertDraws(join(folder, 'case.enc'), `import Kit\n${source}`, { include: [kit] }));
}

const USER = `module User
import Keeper
fun use(keeper : Keeper, first : local (() -> int)) : unit
  keeper.x.add(first())
end
`;
const TAKER = `module Taker
import Kit
import Keeper
fun take(keeper : Keeper, other : Other) : int
  other ! take(consume keeper.x)
  1
end
`;

test('a module that takes a field and one that counts on it are each fine, but cannot be imported together', () => {
  const [path, idle] = [join(folder, 'case.enc'), read('Keeper.enc').replace('this.x.add(f())', '()')];
  const modules = { User: USER, Taker: TAKER, Keeper: idle };
  const sources = Object.fromEntries(
    Object.entries(modules).map(([name, text]) => [join(folder, `${name}.enc`), text]),
  );
  for (const source of [
    'import User\n',
    'import Taker\n',
    'import User\nimport Taker -- error: capability/bad-borrow\n',
  ])
    assertDraws(path, source, { include: [kit], sources });
});

test('a class cannot join a trait that takes a field to one that counts on it', () => {
  const trait = (name, members) =>
    `module ${name}\nimport Crate\nlocal trait ${name}\n  require var crate : Crate\n${members}\nend\n`;
  const modules = {
    Crate: 'module Crate\nlinear class Crate\n  def add(n : int) : unit\n    ()\n  end\nend\n',
    Uses: trait('Uses', '  require def next() : int\n  def use() : unit\n    this.crate.add(this.next())\n  end'),
    Takes: trait('Takes', '  def next() : int\n    val gone = consume this.crate\n    1\n  end'),
    Idles: trait('Idles', '  def next() : int\n    1\n  end'),
  };
  const sources = Object.fromEntries(
    Object.entries(modules).map(([name, text]) => [join(folder, `${name}.enc`), text]),
  );
  for (const [other, verdict] of [
    ['Idles', ''],
    ['Takes', '-- error: capability/bad-borrow'],
  ]) {
    const source = `import Crate\nimport Uses\nimport ${other}\nlocal class Both : Uses + ${other}\n  var crate : Crate ${verdict}\nend\n`;
    assertDraws(join(folder, 'case.enc'), source, { sources });
  }
});

const PACKAGE = `module Depot
linear class Crate
  var n : int
  def add(k : int) : unit
    this.n += k
  end
end
active class Truck
  def load(crate : Crate) : unit
    ()
  end
end
local class Dock
  var incoming : Crate
  var outgoing : Crate
  def fill(amount : local (() -> int)) : unit
    this.incoming.add(amount())
  end
  def ship() : int
    new Truck ! load(consume this.outgoing)
    1
  end
end
fun pause() : int
  suspend()
  1
end
`;
const IMPORTER = `import Depot
fun taken_there(dock : Dock) : unit
  dock.outgoing.add(dock.ship()) -- error: capability/bad-borrow
end
fun taken_here(dock : Dock) : Crate
  consume dock.incoming -- error: capability/bad-borrow
end
active class Yard
  var crate : Crate
  def work() : unit
    this.crate.add(pause()) -- error: capability/bad-borrow
  end
  def ship() : unit
    new Truck ! load(consume this.crate)
  end
end
`;

test("what a package's code takes, counts on and waits for is known without its bodies", async () => {
  const cwd = folderWith({ 'Depot.enc': PACKAGE });
  assert.is((await encorec(['build', 'Depot.enc', '-o', 'user/node_modules/depot'], { cwd })).status, 0);
  writeFiles(cwd, { 'user/package.json': '{"dependencies":{"depot":"*"}}', 'user/main.enc': IMPORTER });
  assertDraws(join(cwd, 'user', 'main.enc'), IMPORTER);
});

const PARTS = `module Parts
subord class Part
  var n : int
end
fun later[t](x : t, f : t -> int) : local (() -> int)
  fun () => f(x)
end
fun add(part : Part, amount : Fut[int]) : Fut[unit]
  amount ~~> fun (k : int) : unit => part.n += k
end
`;
const WHOLE = `import Parts
linear class Whole
  val part : Part = new Part
  def leak(amount : Fut[int]) : unit
    later(this.part, fun (part : Part) => part.n) -- error: capability/subord-escapes
    add(this.part, amount) -- error: capability/subord-escapes
  end
end
`;

test("what a package's code does with subordinate values is known without its bodies", async () => {
  const cwd = folderWith({ 'Parts.enc': PARTS });
  assert.is((await encorec(['build', 'Parts.enc', '-o', 'user/node_modules/parts'], { cwd })).status, 0);
  writeFiles(cwd, { 'user/package.json': '{"dependencies":{"parts":"*"}}', 'user/main.enc': WHOLE });
  assertDraws(join(cwd, 'user', 'main.enc'), WHOLE);
});

test('matched.enc: a shared case gives a linear field away once, and `catch` regains no trait', async () => {
  const { status, stdout } = await encorec(['run', 'matched.enc'], { cwd: folder });
  assert.equal([status, stdout], [0, 'true 1 2 4\ntaken\n1 -1\nboth\n']);
});

for (const [file, output, free] of [
  ['shared.enc', '1 1 [4] [1] [1] [1]\n1 2\na:b#c 1 1\n', ['Free']],
  ['thrown.enc', '1\n', []],
]) {
  test(`${file}: actors that share what can change stay on one thread`, async () => {
    const { status, stdout, notes } = await runVerbose(read(file), scattered(3, 'restless'));
    assert.equal([status, stdout], [0, output]);
    const movable = notes.flatMap((note) => /^`(\w+)` can move/.exec(note)?.[1] ?? []);
    assert.equal(movable, free);
  });
}

test.run();
