// What is reported while the event loop stays alive, as a server's does.
import * as assert from 'uvu/assert';
import { program, runSource } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';
import { only, scattered } from '../support/threads.js';

const test = concurrentSuite('watchdog');

const PEER = `active class Peer
  var kept : Fut[int]
  def divide(by : int) : int
    1 / by
  end
  def ask(other : Peer) : int
    get(other ! ask(this))
  end
  def keep(future : Fut[int]) : unit
    this.kept = future
  end
  def open() : int
    try
      get(this.kept)
    catch fault : DivisionByZero
      0
    end
  end
  def lose(other : Peer, third : Peer) : unit
    third ! keep(other ! divide(0))
    third ! keep(null)
  end
  def slowly() : int
    sleep(1500)
    1
  end
  def pass(other : Peer) : int
    forward(other ! slowly())
  end
  def wait(future : Fut[int]) : int
    get(future)
  end
  def ask_briefly(other : Peer, back : Peer) : bool
    get(timeout(other ! call(back), 1500)) == Nothing
  end
  def call(other : Peer) : int
    get(other ! divide(1))
  end
  def greet(late : Late) : int
    get(late ! name())
  end
end
active class Late
  val n : int
  def init(peer : Peer) : unit
    val greeting = peer ! greet(this)
    await(greeting)
    this.n = get(greeting)
  end
  def name() : int
    7
  end
  def number() : int
    this.n
  end
end
`;
const run = (statements, env) => runSource(`import Futures\nimport Time\n${program(statements, PEER)}`, { env });

for (const [where, env] of [
  ['on one thread', only({ ENCORE_THREADS: '1' })],
  ['across threads', scattered(3)],
]) {
  test(`a failure that nothing can observe is reported ${where}`, async () => {
    const { status, stdout, stderr } = await run(
      '(new Peer) ! lose(new Peer, new Peer)\nsleep(60000)\nprintln(1)',
      env,
    );
    assert.match(stderr, /^fault\[DivisionByZero\]: .*\n {4}at Peer\.divide \(main\.enc:\d+:5\)\n/);
    assert.equal([status, stdout], [1, '']);
  });

  test(`a cycle of blocked actors is reported ${where}`, async () => {
    const statements =
      'val a = new Peer\nval b = new Peer\nafter(60000) ~~> fun (_ : unit) => println(1)\nget(a ! ask(b))';
    const { status, stdout, stderr } = await run(statements, env);
    const lines = stderr.replace(/ at main.*/g, '').split('\n');
    assert.equal(lines.slice(0, 4), [
      'deadlock: no actor can go on',
      '  Main waits for Peer #1',
      '  Peer #1 waits for Peer #2',
      '  Peer #2 waits for Peer #1',
    ]);
    assert.equal([status, stdout], [1, '']);
  });

  test(`a failure that is still held, and waits that will end, are not reported ${where}`, async () => {
    const statements = `val holder = new Peer
holder ! keep((new Peer) ! divide(0))
val a = new Peer
val b = new Peer
val passed = a ! pass(new Peer)
val waited = a ! wait(passed)
val brief = b ! ask_briefly(new Peer, b)
val number = new Late(new Peer) ! number()
println("{} {} {} {}", get(waited), get(brief), get(holder ! open()), get(timeout(number, 30000)) == Just(7))`;
    assert.equal(await run(statements, env), { status: 0, stdout: '1 true 0 true\n', stderr: '' });
  });
}

test.run();
