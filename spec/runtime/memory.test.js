// Memory is capped rather than time measured. Each cap is far below what keeping every future or item would take.
import * as assert from 'uvu/assert';
import { program, runSource } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';
import { only } from '../support/threads.js';

const test = concurrentSuite('memory');

const ACTORS = `active class Source
  var calls : int
  def next() : int
    this.calls += 1
    this.calls
  end
  def slowly() : int
    suspend()
    this.next()
  end
  stream count(n : int) : int
    repeat i <- n do yield(i) end
  end
end
active class Sink
  def total(var items : Stream[int]) : int
    sum(consume items)
  end
  def plain(items : Stream[int]) : int
    sum(items)
  end
  def wide(a : int, b : int, c : int, items : Stream[int]) : int
    sum(items)
  end
end
fun sum(var items : Stream[int]) : int
  var total = 0
  while not eos(items) do
    total += get(items)
    items = getNext(items)
  end
  total
end
`;

async function printsWithin(megabytes, source, expected, options) {
  const result = await runSource(source, { nodeFlags: [`--max-old-space-size=${megabytes}`], ...options });
  assert.equal(result, { status: 0, stdout: `${expected}\n`, stderr: '' });
}

const FLAT = 40;
const ITEMS = 4_000_000;
const SUM = (ITEMS * (ITEMS - 1)) / 2;
const STREAM = `(new Source) ! count(${ITEMS})`;

test('the cap binds the program', async () => {
  const source = program(`val items = ${STREAM}\nprintln(sum(items) + get(items))`, ACTORS);
  const { status, stderr } = await runSource(source, { nodeFlags: [`--max-old-space-size=${FLAT}`] });
  assert.equal([status, stderr], [1, 'fault: the program ran out of memory\n']);
});

for (const method of ['next', 'slowly']) {
  test(`two million gets of ${method} run in flat memory`, () =>
    printsWithin(
      FLAT,
      program(
        `val source = new Source\nvar last = 0\nrepeat i <- 2000000 do last = get(source ! ${method}()) end\nprintln(last)`,
        ACTORS,
      ),
      2_000_000,
      // Never scattered: so many round trips between threads take minutes while other tests have the cores.
      { env: only() },
    ));
}

const consumers = {
  'a function': `val items = ${STREAM}\nprintln(sum(items))`,
  'a closure, from a var': `var items = ${STREAM}\nitems = getNext(items)\nval f = sum\nprintln(f(items))`,
  'a slow loop': `var items = ${STREAM}
val other = new Source
var total = 0
while not eos(items) do
  get(other ! slowly())
  total += get(items)
  items = getNext(items)
end
println(total)`,
  'another actor': `println(get((new Sink) ! total(${STREAM})))`,
  'another actor, from a variable': `val items = ${STREAM}\nval reply = (new Sink) ! plain(items)\nprintln(get(reply))`,
  'a method with many parameters': `println(get((new Sink) ! wide(1, 2, 3, ${STREAM})))`,
};

for (const [name, statements] of Object.entries(consumers)) {
  test(`four million items that ${name} consumes run in flat memory`, () =>
    printsWithin(FLAT, program(statements, ACTORS), SUM));
}

test('a million idle actors fit in 300 MB', () =>
  printsWithin(
    300,
    program(
      `val actors = new [Source](1000000)
repeat i <- |actors| do
  actors(i) = new Source
  get(actors(i) ! slowly())
end
var total = 0
for actor <- actors do total += get(actor ! next()) end
println(total)`,
      ACTORS,
    ),
    2_000_000,
  ));

for (const [kind, step] of [
  ['plain', '1'],
  ['blocking', 'get(source ! slowly()) * 0 + 1'],
]) {
  test(`${kind} recursion goes 100,000 deep`, () =>
    printsWithin(
      300,
      program(
        'println(depth(new Source, 100000))',
        `${ACTORS}
fun depth(source : Source, n : int) : int
  if n == 0 then 0 else ${step} + depth(source, n - 1) end
end
`,
      ),
      100_000,
    ));
}

test.run();
