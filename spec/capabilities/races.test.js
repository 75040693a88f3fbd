// Programs that try to race. Each is rejected, or its actors stay on one thread.
// A file under races/ holds many cases, each with `-- error: CODE` on the lines that must draw one.
// Races that only a run can tell are in run-time.test.js.
// Those in safe.cases come close to a race, and must draw none. Nor may those in ties.cases, which race only if an object moves.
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

const RUNS = `module Runs
read trait Runs
  require def run[t](x : t, f : t -> int) : int
end
local data Job
case Work[t](x : t, f : t -> int) : Job
fun relay[u](runs : Runs, x : u, f : u -> int) : int
  runs.run(x, f)
end
`;
const GIVES = `module Gives
import Kit
import Runs
fun give(runs : Runs, loc : Loc) : Job
  relay(runs, loc, fun (loc : Loc) => loc.n)
  Work(loc, fun (loc : Loc) => loc.n)
end
`;
const overriding = (body) => `import Runs
read class Far : Runs
  def run[t](x : t, f : t -> int) : int
    ${body}
  end
end
`;

test('code that hides a mode clashes with a module that was checked before it, and gives that mode', () => {
  const sources = Object.fromEntries(
    Object.entries({ Runs: RUNS, Gives: GIVES, Sends: `module Sends\n${overriding('get(async(f(x)))')}` }).map(
      ([name, text]) => [join(folder, `${name}.enc`), text],
    ),
  );
  const refused = '-- error: capability/type-argument';
  for (const source of [
    `import Gives\n${overriding('f(x)')}`,
    'import Sends\n',
    `import Gives\n${overriding(`get(async(f(x))) ${refused}`)}`,
    `import Gives\nimport Sends ${refused}\n`,
    `import Gives\nimport Runs\nfun f(job : Job) : Fut[int]\n  match job with\n    case Work(x, f) => async(f(x)) ${refused}\n  end\nend\n`,
  ])
    assertDraws(join(folder, 'case.enc'), source, { include: [kit], sources });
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
  def peeker() : local (() -> int)
    later(this.part, fun (part : Part) => part.n)
  end
  def expect(amount : Fut[int]) : Fut[unit]
    add(this.part, amount)
  end
end
active class Keeper
  def keep(wholes : (Whole, Whole)) : unit
    ()
  end
end
active class Main
  def main() : unit
    var first = new Whole
    var second = new Whole
    val peek = first.peeker()
    val done = second.expect(async(1))
    new Keeper ! keep((consume first, consume second))
    for attempt <- [fun () : int => peek(), fun () : int => do await(done); get(done); 0 end] do
      try
        println(attempt())
      catch race : DataRace
        println("race")
      end
    end
  end
end
`;

test("what a package's code does with subordinate values is known without its bodies", async () => {
  const cwd = folderWith({ 'Parts.enc': PARTS });
  assert.is((await encorec(['build', 'Parts.enc', '-o', 'user/node_modules/parts'], { cwd })).status, 0);
  writeFiles(cwd, { 'user/package.json': '{"dependencies":{"parts":"*"}}', 'user/main.enc': WHOLE });
  const { stdout, stderr } = await encorec(['run', 'main.enc'], { cwd: join(cwd, 'user') });
  assert.is(stdout, 'race\nrace\n', stderr);
});

test('matched.enc: a shared case gives a linear field away once, and `catch` regains no trait', async () => {
  const { status, stdout } = await encorec(['run', '--sanitize', 'matched.enc'], { cwd: folder });
  assert.equal([status, stdout], [0, 'true 1 2 4\ntaken\nin use\nin use\nin use\n1\ntaken\n1\nboth\n']);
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
