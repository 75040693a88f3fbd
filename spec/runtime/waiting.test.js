// What may run while an actor waits: its local closures, and its messages during `init`.
import * as assert from 'uvu/assert';
import { program, runSource } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';

const test = concurrentSuite('waiting');

async function assertPrints(source, lines) {
  assert.equal(await runSource(source), { status: 0, stdout: `${lines.join('\n')}\n`, stderr: '' });
}

test('a local closure runs early only while its actor is blocked on its result, and as that actor', () =>
  assertPrints(
    `import Futures
import ParT.ParT
import Task
import Time
active class Main
  var n : int
  def bump(f : Fut[unit]) : Fut[int]
    f ~~> fun (_ : unit) : int
      this.n += 1
      this.n
    end
  end
  def stays(name : String, wait : local (Fut[unit] -> unit)) : unit
    val gate = new Promise[unit]
    val opened = gate ! deliver()
    try
      wait(opened)
    catch e : BadArgument
      ()
    end
    val before = this.n
    gate ! fulfil(())
    get(opened)
    get(async(()))
    val blocked = this.n - before
    suspend
    println("{} {} {}", name, blocked, this.n - before)
  end
  def main() : unit
    val bad = fun () => async(()) ~~> fun (_ : unit) : int => throw new BadArgument("x")
    this.stays("all", fun (f : Fut[unit]) : unit => get(Futures.all([this.bump(f), bad()])))
    this.stays("race", fun (f : Fut[unit]) : unit => get(race([this.bump(f), async(1)])))
    this.stays("timeout", fun (f : Fut[unit]) : unit => get(timeout(this.bump(f), 1)))
    this.stays("extract", fun (f : Fut[unit]) : unit => get(Futures.all([reduce(fun (a : int, b : int) => b, 0, liftf(async(1)) ||| liftf(this.bump(f))), bad()])))
    this.n = 0
    println(get(async(()) ~~> fun (_ : unit) : int => this.n + get(this.bump(async(())))))
    println(get(async(()) ~~> fun (_ : unit) : int
      val inner = this.bump(async(()))
      await(inner)
      suspend
      get(inner)
    end))
    println(get(async(()) ~~> fun (_ : unit) : int => forward(this.bump(async(())))))
    val slow = async(()) ~~> fun (_ : unit) : int
      sleep(60)
      this.n = 10
      0
    end
    try
      get(Futures.all([slow, after(20) ~~> fun (_ : unit) : int => throw new BadArgument("x")]))
    catch e : BadArgument
      val before = this.n
      sleep(80)
      println(before == this.n)
    end
  end
end
`,
    ['all 0 1', 'race 0 1', 'timeout 0 1', 'extract 0 1', '1', '2', '3', 'true'],
  ));

const DIVIDER = `active class T
  def div(n : int) : int
    1 / n
  end
  stream fails(after : int) : int
    repeat i <- after do yield(i) end
    yield(1 / (after - after))
  end
end
`;

test('a failure that is caught takes those of its siblings with it', () => {
  const attempts = [
    'extract(each([0, 0]) >> fun (n : int) => get(t ! div(n)))',
    'extract(bind(fun (n : int) => liftf(t ! div(n - 1)), liftf(t ! div(0)) ||| liftf(t ! div(1))))',
    'each([0, 1]) >> fun (n : int) => if n == 0 then get(t ! div(0)) else 1 / (n - 1) end',
    'liftf(t ! div(0)) ||| liftv(0) >> fun (n : int) => 1 / n',
    'extract(zipWith(liftf(t ! div(0)), liftf(t ! div(0)), fun (a : int, b : int) => a))',
    'sync3(t ! div(0), t ! div(0), t ! div(0))',
    'syncN([t ! div(0), t ! div(0)])',
    'get(collect(zip(t ! fails(1), (new T) ! fails(3))))',
    'get(collect(merge(t ! fails(1), (new T) ! fails(3))))',
  ];
  const statements = attempts.map(
    (each, at) => `try\n  ${each}\n  ()\ncatch e : DivisionByZero\n  println(${at})\nend`,
  );
  return assertPrints(
    `import ParT.ParT\nimport Stream.Chain(collect, merge, zip)\nimport Task\n${program(`val t = new T\n${statements.join('\n')}`, DIVIDER)}`,
    [...attempts.keys()],
  );
});

test('a message waits for the fields that it reads, and no longer', () =>
  assertPrints(
    program(
      `val k = new K((1, 2), new Peer)
val early = k ! pair()
val behind = k ! name()
println("{} {}", get(early).1, get(behind))
val late = new Late(new Peer)
get(async(()))
println(get(late ! total()))
println(get(new Quits ! size()))`,
      `active class Peer
  def greet(late : Late) : String
    get(late ! name())
  end
end
active class K[sharable t]
  val v : t
  def init(v : t, peer : Peer) : unit
    await(async(1))
    suspend
    this.v = v
    await(this ! pair())
  end
  def pair() : t
    this.inner()
  end
  def private inner() : t
    this.v
  end
  def name() : String
    "k"
  end
end
active class Late
  val label : String
  var greeting : String
  var calls : int
  def init(peer : Peer) : unit
    this.label = "late"
    val answer = this ! name()
    await(answer)
    await(peer ! greet(this))
    this.calls += 10
    if this.calls > 0 then this.greeting = get(answer) else this.greeting = "" end
    await(peer ! greet(this))
  end
  def name() : String
    this.calls += 1
    this.label
  end
  def total() : int
    this.greeting.length()
  end
end
active class Quits
  var n : int
  def init() : unit
    suspend
    if get(async(true)) then return end
    this.n = 5
  end
  def size() : int
    this.n
  end
end
`,
    ),
    ['2 k', '4', '0'],
  ));

test.run();
