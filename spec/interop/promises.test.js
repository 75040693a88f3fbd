// Futures and streams as JavaScript sees them.
import { join } from 'node:path';
import { Future, Stream } from 'encorec/runtime';
import * as assert from 'uvu/assert';
import { node, program, runSource } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';

const test = concurrentSuite('futures');

test('futures pass Promises/A+', async () => {
  const { status, stdout } = await node([join(import.meta.dirname, 'promises-aplus.js')]);
  assert.match(stdout, /872 passing/);
  assert.is(status, 0);
});

test('a future works with await, catch, finally and Promise.all', async () => {
  const [good, bad] = [new Future(), new Future()];
  const error = new Error('no');
  let finished = false;
  const all = Promise.all([
    good.finally(() => {
      finished = true;
    }),
    bad.catch((reason) => reason),
    Future.from(Promise.resolve(3)),
  ]);
  good.fulfil(1);
  good.fulfil(2);
  bad.fail(error);
  assert.equal([await all, await good, finished], [[1, error, 3], 1, true]);
});

async function collect(stream) {
  const items = [];
  for await (const item of stream) items.push(item);
  return items;
}

test('each reader of a stream gets all its items', async () => {
  const stream = new Stream();
  const early = collect(stream);
  stream.append(1).append(undefined).append(3).end();
  assert.equal(
    [await early, await collect(stream)],
    [
      [1, undefined, 3],
      [1, undefined, 3],
    ],
  );
});

test('overlapping reads are answered in order, up to a failure', async () => {
  const stream = new Stream();
  const reader = stream[Symbol.asyncIterator]();
  const reads = Promise.allSettled([reader.next(), reader.next(), reader.next()]);
  stream.append('a').append('b').fail('broken');
  assert.equal(
    (await reads).map(({ value, reason }) => value?.value ?? reason),
    ['a', 'b', 'broken'],
  );
});

test('JavaScript awaits a message and iterates over a stream method', async () => {
  const result = await runSource(
    program(
      `val source = new Source
val items = source ! count(1000)
val reply = source ! name()
EMBED js (unit) (async () => {
  let total = 0;
  for await (const item of #{items}) total += item;
  console.log(await #{reply} + ' ' + total);
})() END`,
      `active class Source
  stream count(n : int) : int
    repeat i <- n do yield(i) end
  end
  def name() : String
    "sum"
  end
end
`,
    ),
  );
  assert.equal(result, { status: 0, stdout: 'sum 499500\n', stderr: '' });
});

test.run();
