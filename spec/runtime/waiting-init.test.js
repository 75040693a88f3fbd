// Messages that may read a field which a waiting `init` has yet to set, but need not.
import * as assert from 'uvu/assert';
import { runSource } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';

const test = concurrentSuite('a waiting init');

const table = (name, init) => `active class ${name}
  var size : int
  var isReady : bool
  def init(peer : Peer) : unit
    ${init.join('\n    ')}
  end
  def lookup(key : int) : int
    this.isReady = true
    if key < 0 then 7 else this.size end
  end
  def early(key : int) : int
    if key < 0 then
      return 8
    end
    this.size
  end
  def size() : int
    this.size
  end
end
`;

const programOf = (inits, statements) => `import Futures
active class Peer
  def relay(ask : () -> Fut[int]) : int
    get(ask())
  end
  def idle() : unit
    ()
  end
end
${Object.entries(inits)
  .map(([name, init]) => table(name, init))
  .join('')}
active class Main
  def main() : unit
    ${statements.join('\n    ')}
  end
end
`;

const awaiting = (future) => [`val f = ${future}`, 'await(f)', 'this.size = get(f) + 1'];

test('one that it needs runs, and one that reads the field is held meanwhile', async () => {
  const inits = {
    Own: awaiting('this ! lookup(-1)'),
    Early: awaiting('this ! early(-1)'),
    Later: ['val f = this ! lookup(-1)', 'await(async(1))', 'await(f)', 'this.size = get(f) + 2'],
    Relayed: awaiting('peer ! relay(fun () => this ! lookup(-1))'),
    Mapped: awaiting('(this ! lookup(-1)) ~~> fun (n : int) => n * 2'),
    Polling: ['this ! lookup(-1)', 'while not this.isReady do', '  suspend', 'end', 'this.size = 3'],
    Long: ['repeat i <- 3000 do', '  suspend', 'end', 'this.size = 4'],
    Forwarding: ['await(async(1))', 'this.size = 5', 'forward(peer ! idle())'],
    Leaving: ['await(async(1))', 'if not this.isReady then', '  forward(peer ! idle())', 'end', 'this.size = 6'],
  };
  const source = programOf(
    inits,
    Object.keys(inits).map((name) => `println(get(new ${name}(new Peer) ! size()))`),
  );
  for (const flags of [[], ['--scatter'], ['--sanitize']])
    assert.equal(await runSource(source, { flags }), { status: 0, stdout: '8\n9\n9\n8\n15\n3\n4\n5\n0\n', stderr: '' });
});

test('one that it needs and that does read the field is a fault, with its place', async () => {
  const source = programOf({ Own: awaiting('this ! lookup(1)') }, ['new Own(new Peer)', '()']);
  const { status, stderr } = await runSource(source);
  assert.is(status, 1);
  assert.match(stderr, /^fault\[DataRace\]: `size` is read while `init` waits.*\n +at Own\.lookup \(.*\.enc:20:/);
});

test.run();
