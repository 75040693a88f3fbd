import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { bin, program } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';
import { folderWith } from '../support/files.js';
import { only, runFixture, runVerbose, scattered } from '../support/threads.js';

const test = concurrentSuite('threads');
const two = only({ ENCORE_THREADS: '2' });

const FIB = `fun fib(n : int) : int
  if n < 2 then n else fib(n - 1) + fib(n - 2) end
end
`;
/** Scattered, the first of them goes to the second thread, and the next stays on the first. */
const PEER = `active class Peer
  def ping() : int
    1
  end
  def divide(by : int) : int
    1 / by
  end
  def ask(other : Peer) : int
    get(other ! ask(this))
  end
  def open(future : Fut[int]) : int
    try
      get(future)
    catch fault : DivisionByZero
      0
    end
  end
  def hold(future : Fut[int]) : unit
    ()
  end
  def quit(status : int) : unit
    println("quitting")
    exit(status)
  end
  def spin() : unit
    while true do continue end
  end
  def hoard() : int
    var pile = new Pile(null)
    while true do pile = new Pile(pile) end
    0
  end
end
local class Pile
  val below : Pile
  val load : [int] = new [int](10000)
  def init(below : Pile) : unit
    this.below = below
  end
end
`;

for (const [name, how] of [
  ['values', 'restless'],
  ['features', 'restless'],
  ['maps', '1'],
]) {
  test(`${name}.enc prints the same across threads (scatter ${how})`, async () => {
    const { status, stdout, stderr, notes, started } = await runFixture(name, [], scattered(3, how));
    assert.is(stderr, '');
    assert.fixture(stdout, readFileSync(join(import.meta.dirname, 'programs', `${name}.out`), 'utf8'));
    assert.equal(
      notes.filter((note) => note.includes('pinned')),
      [],
    );
    assert.equal([status, started], [0, 2]);
  });
}

for (const [threads, seed, how] of [
  [2, 2, 'restless'],
  [4, 3, '1'],
  [8, 6, 'restless'],
]) {
  test(`a random graph on ${threads} threads loses, repeats and reorders nothing (seed ${seed})`, async () => {
    const { status, stdout, stderr, started } = await runFixture('graph', [seed, 20, 150], scattered(threads, how));
    assert.equal(
      { status, stdout, stderr, started },
      { status: 0, stdout: '3000 hops\n', stderr: '', started: threads - 1 },
    );
  });
}

test("threads that fill each other's inboxes within one turn go on", async () => {
  const { stdout, status } = await runVerbose(
    program(
      'val a = new Flooder\nval b = new Flooder\nget(a ! count())\nget(b ! count())\n' +
        'val first = a ! flood(b)\nget(b ! flood(a))\nget(first)\nprintln("{} {}", get(a ! count()), get(b ! count()))',
      `active class Flooder
  var next : int
  def flood(other : Flooder) : unit
    repeat i <- 200000 do other ! take(i) end
  end
  def take(n : int) : unit
    assertTrue(n == this.next)
    this.next += 1
  end
  def count() : int
    this.next
  end
end
`,
    ),
    scattered(),
  );
  assert.equal([stdout, status], ['200000 200000\n', 0]);
});

test('a sender is slowed to the pace of its receiver', async () => {
  const source = program(
    'val sink = new Sink\nget(sink ! total())\nrepeat i <- 2000000 do sink ! take() end\nprintln(get(sink ! total()))',
    `active class Sink
  var sum : int
  def take() : unit
    this.sum += fib(8)
  end
  def total() : int
    this.sum
  end
end
${FIB}`,
  );
  // The messages would take 150 MB.
  const { stdout, stderr } = await runVerbose(source, scattered(), { nodeFlags: ['--max-old-space-size=50'] });
  assert.equal([stdout, stderr], ['42000000\n', '']);
});

test('threads without work use no time', async () => {
  const used = 'EMBED js (int) process.cpuUsage().user END';
  const statements = `repeat i <- 2 do get((new Peer) ! ping()) end
sleep(300)
val before = ${used}
sleep(600)
println(${used} - before < 100000)`;
  const { stdout, started } = await runVerbose(`import Time\n${program(statements, PEER)}`, scattered(3));
  assert.equal([stdout, started], ['true\n', 2]);
});

test('a program stays on one thread if it is refused shared memory', async () => {
  const files = { 'refuse.cjs': "WebAssembly.Memory = function () { throw new RangeError('no memory'); };" };
  const source = program('println(get((new Peer) ! ping()) + |extract(each([5, 6, 7]) >> fib)|)', PEER + FIB);
  const options = { files, nodeFlags: ['--require', './refuse.cjs'] };
  // With an `extern` it runs on the main thread, which is the only one to get the preload.
  const unused = 'extern fun platform() : String from "node:os"\n';
  const { stdout, stderr, started } = await runVerbose(`import ParT.ParT\n${source}${unused}`, scattered(), options);
  assert.equal([stdout, stderr, started], ['4\n', '', 0]);
});

test('output is whole, and in causal order', async () => {
  const { stdout, started } = await runVerbose(
    program(
      'repeat i <- 3 do (new Talker) ! talk(new Talker, i, 0) end',
      `active class Talker
  def talk(other : Talker, topic : int, n : int) : unit
    println("{} {} {}", topic, n, new [int](if n % 20 == 0 then 30000 else 1 end))
    if n < 199 then
      other ! talk(this, topic, n + 1)
      ()
    end
  end
end
`,
    ),
    scattered(4),
  );
  const lines = stdout.trimEnd().split('\n');
  for (const topic of '012') {
    const line = (_, n) =>
      `${topic} ${n} [${Array(n % 20 === 0 ? 30000 : 1)
        .fill(0)
        .join(', ')}]`;
    assert.ok(lines.filter((each) => each[0] === topic).join() === Array.from({ length: 200 }, line).join());
  }
  assert.equal([lines.length, started], [600, 3]);
});

for (const [name, statements, expected] of [
  [
    'two long messages',
    'val a = (new Worker) ! work(37)\nval b = (new Worker) ! work(37)\nprintln(get(a) + get(b))',
    48315634,
  ],
  ['a task beside its starter', 'val a = async(fib(37))\nprintln(fib(37) + get(a))', 48315634],
  ['an actor beside its sender', 'val a = (new Worker) ! work(37)\nprintln(fib(37) + get(a))', 48315634],
  ['a `Par` map', 'println(extract(each([37, 37]) >> fib))', '[24157817, 24157817]'],
  [
    'work that a master hands out and awaits piece by piece',
    'val master = new Master\nrepeat i <- 399 do master ! assign(i) end\nprintln(get(master ! assign(0)))',
    75025,
  ],
  [
    'many medium tasks',
    'val all = new [Fut[int]](400)\nrepeat i <- 400 do all(i) = async(fib(25)) end\nvar sum = 0\nfor one <- all do sum += get(one) end\nprintln(sum)',
    30010000,
  ],
]) {
  test(`a second thread starts by itself for ${name}`, async () => {
    const worker = `active class Worker
  def work(n : int) : int
    fib(n)
  end
end
active class Master
  val workers : [Worker] = [new Worker, new Worker, new Worker]
  def assign(i : int) : int
    val result = this.workers(i % 3) ! work(25)
    await(result)
    get(result)
  end
end
`;
    const { stdout, started } = await runVerbose(`import ParT.ParT\n${program(statements, FIB + worker)}`, two);
    assert.equal([stdout, started], [`${expected}\n`, 1]);
  });
}

for (const [name, statements, env] of [
  ['short messages', 'val peer = new Light\nrepeat i <- 100000 do peer ! ping() end\nprintln(1)', two],
  ['one long turn after another', 'get((new Light) ! work())\nget((new Light) ! work())\nprintln(1)', two],
  ['a short `Par` map', 'println(|extract(each([5, 6, 7, 8]) >> fib)| - 3)', two],
  ['`--threads 1`', '(new Light) ! work()\n(new Light) ! work()\nprintln(1)', only({ ENCORE_THREADS: '1' })],
]) {
  test(`no thread starts for ${name}`, async () => {
    const light =
      'active class Light\n  def ping() : unit\n    ()\n  end\n  def work() : int\n    fib(33)\n  end\nend\n';
    const { stdout, started } = await runVerbose(`import ParT.ParT\n${program(statements, FIB + light)}`, env);
    assert.equal([stdout, started], ['1\n', 0]);
  });
}

test('a deadlock across threads is reported', async () => {
  const { status, stderr, started } = await runVerbose(
    program('val a = new Peer\nval b = new Peer\nget(a ! ping())\nget(b ! ping())\nget(a ! ask(b))', PEER),
    scattered(3),
  );
  const lines = [
    'Main waits for Peer #1 at main.enc:7:5',
    'Peer #1 waits for Peer #2 at main.enc:18:5',
    'Peer #2 waits for Peer #1 at main.enc:18:5',
  ];
  assert.equal(stderr.split('\n').slice(0, 4), ['deadlock: no actor can go on', ...lines.map((line) => `  ${line}`)]);
  assert.equal([status, started], [1, 2]);
});

test('`exit` on another thread ends the program, although the first is in an endless loop', async () => {
  const source = program(
    'val a = new Peer\nget(a ! ping())\nprintln("before")\na ! quit(7)\nwhile true do continue end',
    PEER,
  );
  const { status, stdout } = await runVerbose(source, scattered());
  assert.equal([status, stdout], [7, 'before\nquitting\n']);
});

test('`exit` on the first thread ends the program, although another is in an endless loop', async () => {
  const source = program('val a = new Peer\nget(a ! ping())\na ! spin()\nexit(3)', PEER);
  assert.is((await runVerbose(source, scattered())).status, 3);
});

for (const [name, statements, isReported] of [
  ['with no future', '(new Peer) ! divide(0)\n()', true],
  ['whose future is kept', 'val kept = (new Peer) ! divide(0)\n()', true],
  [
    'whose future is only passed on',
    'val kept = (new Peer) ! divide(0)\n(new Peer) ! ping()\nget((new Peer) ! hold(kept))',
    true,
  ],
  ['that only a third thread asks for', 'val kept = (new Peer) ! divide(0)\nget((new Peer) ! open(kept))\n()', false],
]) {
  test(`a fault on another thread ${name} is ${isReported ? '' : 'not '}reported`, async () => {
    const { status, stderr, started } = await runVerbose(program(statements, PEER), scattered(3));
    if (isReported) assert.match(stderr, /^fault\[DivisionByZero\]: .*\n {4}at Peer\.divide \(main\.enc:\d+:5\)\n/);
    else assert.is(stderr, '');
    assert.equal([status, started > 0], [Number(isReported), true]);
  });
}

test('a thread that dies fails its futures, and those of later messages', async () => {
  const source = program(
    'val a = new Peer\ntry\n  get(a ! hoard())\n  ()\ncatch error : ThreadDeath\n  println(error.message())\nend\nget(a ! ping())\n()',
    PEER,
  );
  const { status, stdout, stderr } = await runVerbose(source, scattered(), { nodeFlags: ['--max-old-space-size=100'] });
  assert.is(stdout, 'thread 1 has died, and its actors with it\n');
  assert.match(stderr, /^fault: thread 1 ran out of memory\nfault.*: thread 1 has died/);
  assert.is(status, 1);
});

test('Ctrl-C ends all threads, and leaves no files', async () => {
  const source = program(
    'val a = new Peer\nget(a ! ping())\nprintln("ready")\na ! spin()\nwhile true do continue end',
    PEER,
  );
  const [cwd, TMPDIR] = [folderWith({ 'main.enc': source }), folderWith({})];
  const child = spawn(process.execPath, [bin, 'run', 'main.enc'], {
    cwd,
    env: { ...scattered(), TMPDIR },
    timeout: 120_000,
  });
  const ended = once(child, 'exit');
  await Promise.race([once(child.stdout, 'data'), ended]);
  while (readdirSync(TMPDIR).length > 0 && !child.killed) await new Promise((resolve) => setTimeout(resolve, 10));
  child.kill('SIGINT');
  assert.equal(await ended, [null, 'SIGINT']);
});

const HOARD = `active class Hoard
  val load : [int] = new [int](5000)
  var friend : Hoard
  def meet(friend : Hoard) : int
    this.friend = friend
    |this.load|
  end
  def contents() : [int]
    this.load
  end
end
active class Maker
  def make() : Hoard
    new Hoard
  end
  def measure(hoard : Hoard, contents : Fut[[int]]) : int
    |get(contents)|
  end
end
`;

// If nothing were freed, each would need over 400 MB.
for (const [name, how, round] of [
  ['actors and futures that other threads have known', '1', 'val a = new Hoard\nmaker ! measure(a, a ! contents())'],
  ['actors that a thread with little garbage has known', '1', 'maker ! make() ~~> fun (a : Hoard) => 5000'],
  [
    'actors that hold each other across threads',
    'restless',
    'val a = new Hoard\nval b = new Hoard\na ! meet(b)\nb ! meet(a)',
  ],
]) {
  test(`${name} are freed`, async () => {
    const statements = `val maker = new Maker
val sizes = new [Fut[int]](100)
var sum = 0
repeat round <- 120 do
  repeat i <- 100 do
    sizes(i) = do
${round.replace(/^/gm, '      ')}
    end
  end
  for size <- sizes do sum += get(size) end
end
println(sum)`;
    const options = { nodeFlags: ['--max-old-space-size=200'] };
    const { stdout, stderr } = await runVerbose(program(statements, HOARD), scattered(2, how), options);
    assert.equal([stdout, stderr], ['60000000\n', '']);
  });
}

test('timers work on every thread, and hold off the end', async () => {
  const sleeper = 'active class Sleeper\n  def nap() : unit\n    get(after(30))\n    println("woke")\n  end\nend\n';
  const source = `import Time\n${program('repeat i <- 3 do (new Sleeper) ! nap() end', sleeper)}`;
  const { status, stdout, started } = await runVerbose(source, scattered(3));
  assert.equal([status, stdout, started], [0, 'woke\n'.repeat(3), 2]);
});

test.run();
