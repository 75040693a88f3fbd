// Leaving a loop early, on either side of the boundary.
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { setTimeout as delay } from 'node:timers/promises';
import { load } from 'encorec';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { encorec, node } from '../support/cli.js';
import { folderWith, root } from '../support/files.js';
import { only, scattered } from '../support/threads.js';

const test = suite('leaving streams');
const entry = join(import.meta.dirname, 'boundary', 'Feeds.enc');
let feeds;
let events;

test.before(async () => {
  feeds = await load(entry, { externs: { note: (event) => void events.push(event) } });
});
test.before.each(() => {
  events = [];
});

async function happens(...wanted) {
  for (let tries = 0; events.length < wanted.length && tries < 1000; tries++) await delay(2);
  assert.equal(events, wanted);
}

async function readUpTo(items, last) {
  const read = [];
  for await (const item of items) {
    read.push(item);
    if (item >= last) break;
  }
  return read;
}

async function* source(items = [1, 2, 3, 4]) {
  let isOver = false;
  try {
    yield* items;
    isOver = true;
  } finally {
    events.push(isOver ? 'ended' : 'closed');
  }
}

test('`break` ends a stream method, which runs its cleanup and no handler', async () => {
  const feed = new feeds.Feed();
  assert.equal(await readUpTo(feed.forever(), 2), [0, 1, 2]);
  assert.is(await feed.ping(), 1);
  assert.equal(events, ['finally', 'deferred']);
});

test('so does a throw, and leaving a method that is waiting or has not started', async () => {
  const feed = new feeds.Feed();
  try {
    for await (const item of feed.slowly()) throw new Error(`at ${item}`);
  } catch (error) {
    assert.is(error.message, 'at 0');
  }
  await happens('deferred');
  const items = feed.forever();
  const waiting = items.next();
  assert.equal(await items.return(7), { done: true, value: 7 });
  assert.equal([(await waiting).done, (await items.next()).done], [true, true]);
  await happens('deferred', 'finally', 'deferred');
});

test('a pipeline that a function has started for its caller ends too', async () => {
  assert.equal(await readUpTo(feeds.doubled(new feeds.Feed()), 4), [0, 2, 4]);
  await happens('finally', 'deferred');
});

test('a stream that may have other readers only stops, and goes on for them', async () => {
  const feed = new feeds.Feed();
  const [one, other] = feeds.twice(feed);
  await readUpTo(one, 1);
  assert.is(await feed.ping(), 1);
  assert.is((await readUpTo(other, 999)).length, 1000);
  const holder = new feeds.Holder();
  await readUpTo(await holder.shared_items(), 1);
  await delay(10);
  assert.is((await readUpTo(await holder.shared_items(), 999)).length, 1000);
  assert.equal(events, []);
});

test("leaving JavaScript's iterator closes it, once", async () => {
  assert.is(await feeds.first(source()), 1);
  await happens('closed');
  assert.equal(await feeds.first_two(source()), [1, 2]);
  await happens('closed', 'closed');
  assert.is(await feeds.sum(source()), 10);
  await happens('closed', 'closed', 'ended');
  const lines = Readable.from(['a', 'b', 'c']).on('close', () => events.push('destroyed'));
  assert.is(await feeds.first_line(lines), 'a');
  await happens('closed', 'closed', 'ended', 'destroyed');
});

test('an item of the wrong type closes it', async () => {
  assert.instance(await feeds.sum(source([1, 'x', 3])).catch((error) => error), TypeError);
  await happens('closed');
});

test('leaving reaches a producer through both boundaries', async () => {
  assert.is(await feeds.first(new feeds.Feed().forever()), 0);
  await happens('finally', 'deferred');
});

test('a reader may go on at once after a loop, and one that comes too late gets a fault', async () => {
  assert.equal(await feeds.first_then_sum(source(), 0), [1, 10]);
  const error = await feeds.first_then_sum(source(), 200).catch((thrown) => thrown);
  assert.match(error.message, 'was closed when a reader left it early');
});

test('a loop that is slow to ask for more keeps the iterator open', async () => {
  assert.equal(await feeds.first_beside_sum(source()), [1, 10]);
  assert.equal(events, ['ended']);
});

test('a producer on another thread ends too', async () => {
  const cwd = folderWith({
    'Far.enc': `active class Feed
  var closed : int
  stream forever() : int
    defer this.closed += 1
    while true do
      yield(1)
    end
  end
  def closings() : int
    this.closed
  end
end`,
    'use.mjs': `import { Feed } from './far/index.js';
let threads = 0;
process.on('worker', () => threads++);
for (const feed of [new Feed(), new Feed(), new Feed()]) {
  for await (const item of feed.forever()) if (item) break;
  console.log(await feed.closings());
}
console.log(threads > 0);`,
  });
  assert.is((await encorec(['build', '--threads', '2', 'Far.enc', '-o', 'far'], { cwd, env: only() })).status, 0);
  assert.equal(await node(['use.mjs'], { cwd, env: scattered() }), {
    status: 0,
    stdout: '1\n1\n1\ntrue\n',
    stderr: '',
  });
});

test('an iterator is closed when its stream has been collected', async () => {
  const script = `import { load } from 'encorec';
const { peek } = await load(process.argv[1], { externs: { note() {} } });
let isOpen = true;
console.log(await peek((async function* () { try { yield* [1, 2]; } finally { isOpen = false; } })()));
for (let tries = 0; isOpen && tries < 50; tries++) await new Promise((done) => setTimeout(done, 5, gc()));
console.log(isOpen);`;
  const result = await node(['--expose-gc', '--input-type=module', '-e', script, entry], { cwd: root });
  assert.equal(result, { status: 0, stdout: '1\nfalse\n', stderr: '' });
});

test.run();
