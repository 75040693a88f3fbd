// Each kind of report, with both its places. The checker refuses a safe program that races, so these forge a second
// reference, or a type, with `EMBED`. A line marked `-- here` is the report's place, and `-- there` the other one.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { encorec, node, program, runSource } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';
import { folderWith, root } from '../support/files.js';

const test = concurrentSuite('sanitizer reports');

const KIT = `
fun forge[a, b](value : borrowed a) : b
  EMBED js (b) #{value} END
end
fun alias[linear a](value : borrowed a) : a
  EMBED js (a) #{value} END
end
active class Other
  def run(action : () -> unit) : unit
    action()
  end
  def pause() : unit
    ()
  end
end
`;

function reports(title, pattern, statements, declarations = '', { imports = '', flags = ['--threads', '1'] } = {}) {
  test(title, async () => {
    const source = imports + program(statements, declarations + KIT);
    const { status, stdout, stderr } = await runSource(source, { flags: ['--sanitize', ...flags] });
    const report = /^fault\[Sanitizer\]: .*/m.exec(stderr)?.[0] ?? assert.unreachable(stderr || 'there is no report');
    assert.match(report, pattern);
    const [first, second] = report.split('); ');
    source.split('\n').forEach((line, index) => {
      if (line.endsWith('-- here')) assert.match(first, `main.enc:${index + 1}:`);
      if (line.endsWith('-- there')) assert.match(second, `main.enc:${index + 1}:`);
    });
    assert.is(stdout, '');
    assert.is(status, 1);
  });
}

const METER = 'local class Meter\n  var n : int\nend\n';
const TOKEN = `subord class Entry
  var n : int
end
linear class Token
  var n : int
  val entry : Entry = new Entry
  def leak() : () -> unit
    val entry = this.entry
    val bump = fun () => entry.n += 1
    EMBED js (() -> unit) #{bump} END
  end
end
active class Keeper
  def keep(token : Token) : unit
    token.n += 1
  end
end
`;

reports(
  'a task writes a local object',
  /task #\d+ writes `n` of a `Meter`.*is `local`, and belongs to actor `Main`/,
  `val meter = new Meter -- there
val bump = fun () => meter.n += 1 -- here
val forged : () -> unit = forge(bump)
get(async(forged()))`,
  METER,
);

reports(
  'a continuation writes a local object, even though it runs at once',
  /the closure at .* writes `n` of a `Meter`/,
  `val meter = new Meter -- there
val bump = fun (_ : unit) => meter.n += 1 -- here
val forged : unit -> unit = forge(bump)
val ready = async(())
get(ready)
ready ~~> forged`,
  METER,
);

reports(
  "a library collection is its actor's",
  /actor `Other` #\d+ (reads|writes) `\w+` of an `ArrayList`/,
  `val list = new ArrayList[int] -- there
val add = fun () => list.append(1)
get(new Other ! run(forge(add)))`,
  '',
  { imports: 'import Collections.Mutable.ArrayList\n' },
);

for (const flags of [
  ['--threads', '1'],
  ['--threads', '2', '--scatter'],
])
  reports(
    `a linear value has two owners (${flags.join(' ')})`,
    /a `Token` is linear, and is used through an old reference/,
    `val first = new Token
val second = alias(first) -- there
println(first.n + second.n) -- here`,
    TOKEN,
    { flags },
  );

reports(
  'a part is used after its owner has been sent',
  /writes `n` of an `Entry`.*it has given that away/,
  `var token = new Token
val bump = token.leak()
new Keeper ! keep(consume token) -- there
bump()`,
  TOKEN,
);

reports(
  'a frozen object is written',
  /writes `n` of a `Doc`.*was frozen/,
  'var doc = new Doc\ndoc.edit()',
  `read trait View
  require val n : int
end
linear trait Edit
  require var n : int
  def edit() : unit
    val view = EMBED js (View) #{this} END -- there
    this.n = 1 -- here
  end
end
class Doc : Edit + View
  var n : int
end
`,
);

reports(
  'a value has the wrong type',
  /a text is used as `int`/,
  `val n : int = forge("one") -- here
println(n)`,
);

const ERASER = `active class Eraser
  def erase(items : [int]) : unit
    items(0) = 0 -- here
  end
  def ping() : unit
    ()
  end
end
`;

reports(
  'a later message does not order a write before an earlier one',
  /actor `Eraser` #\d+ writes item 0 of an array.*actor `Main` #\d+ wrote it/,
  `val items = [1]
val eraser = new Eraser
eraser ! erase(items)
items(0) = 2 -- there
get(eraser ! ping())`,
  ERASER,
);

reports(
  'two actors write an unsafe object in turns that nothing orders',
  /writes `n` of a `Cell`.*no message or future orders the two/,
  `val cell = new Cell
new Other ! run(fun () => cell.n = 1) -- there
new Other ! run(fun () => cell.n = 2) -- here`,
  'unsafe class Cell\n  var n : int\nend\n',
);

reports(
  'no handler takes a report, and no cleanup runs',
  /is used as `int`/,
  `try
  val n : int = forge(true)
catch error
  println("caught")
finally
  println("cleanup")
end`,
);

reports(
  'a future that nothing reads does not hide a report',
  /is used as `int`/,
  'val lost = async(1 + forge[bool, int](true))',
);

const RACE = `fun races() : unit
  val items = [1]
  val erased = new Eraser ! erase(items)
  items(0) = 2
  get(erased)
end
${ERASER}`;

test('`test` fails with the flag or the variable, and passes without', async () => {
  const cwd = folderWith({ 'race.enc': program('races()', RACE) });
  const [plain, ...sanitized] = await Promise.all([
    encorec(['test', 'race.enc'], { cwd }),
    encorec(['test', '--sanitize', 'race.enc'], { cwd }),
    encorec(['test', 'race.enc'], { cwd, env: { ...process.env, ENCORE_SANITIZE: '1' } }),
  ]);
  assert.is(plain.status, 0);
  for (const { status, stdout } of sanitized) {
    assert.match(stdout, /writes item 0 of an array/);
    assert.is(status, 1);
  }
});

test('`load` reports a race, and lets JavaScript use a local object from call to call', async () => {
  const cwd = folderWith({
    'main.enc': `${RACE}
local class Meter
  var n : int
  def bump() : int
    this.n += get(async(1))
    this.n
  end
end
fun meter() : Meter
  get(async(()))
  new Meter
end`,
  });
  writeFileSync(
    join(cwd, 'main.mjs'),
    `import { pathToFileURL } from 'node:url';
    const { load } = await import(pathToFileURL(${JSON.stringify(join(root, 'dist', 'api.js'))}));
    process.on('unhandledRejection', (error) => console.log('unhandled', error.kind));
    const { meter, races } = await load('main.enc', { sanitize: true });
    const made = await meter();
    console.log(await made.bump(), await made.bump());
    await races().catch((error) => console.log('rejected', error.kind));`,
  );
  const { stdout, stderr } = await node(['main.mjs'], { cwd });
  assert.is(stderr, '');
  assert.equal(stdout.trim().split('\n').sort(), ['1 2', 'rejected Sanitizer', 'unhandled Sanitizer']);
});

test.run();
