import * as assert from 'uvu/assert';
import { runSource } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';

const test = concurrentSuite('scheduling');

/** Ways of staying busy for ever. */
const hogs = {
  'messages to itself': 'this ! spin(peer)',
  'messages to and fro': 'peer ! spin(this)',
  'requests': 'while true do get(peer ! ping()) end',
  'suspend': 'while true do suspend() end',
  'await': 'while true do await(peer ! ping()) end',
  'new actors': '(new Hog) ! spin(this)',
  'reading a stream': 'var items = peer ! ones()\n    while get(items) == 1 do items = getNext(items) end',
};

for (const [name, statements] of Object.entries(hogs)) {
  test(`an actor that is busy with ${name} starves neither actors nor timers`, async () => {
    const result = await runSource(`active class Hog
  def spin(peer : Hog) : unit
    ${statements}
  end
  def ping() : unit
    ()
  end
  stream ones() : int
    while true do yield(1) end
  end
end
active class Main
  def main() : unit
    (new Hog) ! spin(new Hog)
    repeat i <- 100 do suspend() end
    println(get(async("others ran")))
    EMBED js (unit) setTimeout(#{fun () : unit => exit(7)}, 20) END
  end
end
`);
    assert.equal(result, { status: 7, stdout: 'others ran\n', stderr: '' });
  });
}

test('the schedule is the same on every run, however long the turns take', async () => {
  const source = `active class Log
  var hash : int
  def note(n : int) : int
    this.hash = this.hash * 31 + n
    this.hash
  end
end
active class Racer
  def run(log : Log, me : int, slow : bool) : unit
    repeat i <- 20000 do
      if slow && i % 997 == me then
        EMBED js (unit) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2) END
      end
      match (i / 700 + me) % 5 with
        case 0 => { log ! note(me); () }
        case 1 => { get(log ! note(me)); () }
        case 2 => await(log ! note(me))
        case 3 => { this ! relay(log, new Racer, me, 3); () }
        case _ => suspend()
      end
    end
  end
  def relay(log : Log, next : Racer, me : int, hops : int) : unit
    if hops == 0 then
      log ! note(-me)
      ()
    else
      next ! relay(log, this, me, hops - 1)
      ()
    end
  end
end
active class Main
  def main(args : [String]) : unit
    val log = new Log
    val done = new [Fut[unit]](4)
    repeat me <- 4 do done(me) = (new Racer) ! run(log, me + 1, |args| > 1) end
    for each <- done do get(each) end
    println(get(log ! note(0)))
  end
end
`;
  const [first, ...others] = await Promise.all(
    [[], [], ['slow']].map((args) => runSource(source, { args, flags: ['--threads', '1'] })),
  );
  assert.match(first.stdout, /^-?\d+\n$/);
  for (const other of others) assert.equal(other, first);
});

test.run();
