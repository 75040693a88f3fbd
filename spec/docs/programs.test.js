// Drives the programs in docs/examples/ from outside, as their users would.
import { spawn } from 'node:child_process';
import { on, once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { WebSocket } from 'ws';
import { bin, encorec, node } from '../support/cli.js';
import { folderWith, root } from '../support/files.js';

const test = suite('example programs');
const examples = join(root, 'docs', 'examples');

/** Starts a server on a free port. `ended` gives its status and what it has printed since it began to listen. */
async function withServer(path, use) {
  const child = spawn(process.execPath, [bin, 'run', join(examples, path), '0'], {
    timeout: 120_000,
    killSignal: 'SIGKILL',
  });
  const output = { stdout: [], stderr: '' };
  child.stderr.on('data', (text) => (output.stderr += text));
  const ended = once(child, 'close').then(([status]) => ({ status, ...output }));
  const lines = createInterface(child.stdout);
  try {
    const first = await Promise.race([once(lines, 'line'), ended]);
    assert.match(JSON.stringify(first), /listening on port/);
    lines.on('line', (line) => output.stdout.push(line));
    await use({ address: `127.0.0.1:${/\d+/.exec(first[0])[0]}`, child, ended });
  } finally {
    child.kill('SIGKILL');
  }
}

async function connect(address) {
  const socket = new WebSocket(`ws://${address}`);
  const messages = on(socket, 'message', { close: ['close'] });
  const closed = once(socket, 'close').then(([code]) => code);
  await once(socket, 'open');
  return {
    socket,
    closed,
    send: (message) => socket.send(typeof message === 'string' ? message : JSON.stringify(message)),
    next: async () => JSON.parse((await messages.next()).value[0]),
  };
}

test('the chat keeps rooms apart and messages in order, and says goodbye on SIGTERM', () =>
  withServer('chat/chat.enc', async ({ address, child, ended }) => {
    const [ada, bob, eve] = await Promise.all([connect(address), connect(address), connect(address)]);
    ada.send({ tag: 'Join', room: 'lobby', name: 'Ada' });
    assert.equal(await ada.next(), { tag: 'Joined', name: 'Ada', members: 1 });

    const texts = Array.from({ length: 50 }, (_, index) => `"${index}"`);
    bob.send({ tag: 'Join', room: 'lobby', name: 'Bob' });
    for (const text of texts) bob.send({ tag: 'Say', text });
    for (const client of [ada, bob]) {
      assert.equal(await client.next(), { tag: 'Joined', name: 'Bob', members: 2 });
      for (const text of texts) assert.equal(await client.next(), { tag: 'Said', name: 'Bob', text });
    }

    for (const bad of ['{', 'null', { tag: 'Say', text: 'early' }, { tag: 7 }, { tag: 'Join', room: 1 }]) {
      eve.send(bad);
      assert.is((await eve.next()).tag, 'Refused', JSON.stringify(bad));
    }
    eve.send({ tag: 'Join', room: 'attic', name: 'Eve' });
    assert.equal(await eve.next(), { tag: 'Joined', name: 'Eve', members: 1 });
    bob.socket.close();
    assert.equal(await ada.next(), { tag: 'Left', name: 'Bob', members: 1 });

    // On Windows a signal ends a process at once.
    if (process.platform === 'win32') return;
    child.kill('SIGTERM');
    assert.equal(await Promise.all([ada.closed, eve.closed]), [1001, 1001]);
    assert.equal(await ended, { status: 0, stdout: ['stopped'], stderr: '' });
  }));

test('the REST service validates requests, and does not oversell', () =>
  withServer('rest-service/stock.enc', async ({ address }) => {
    const request = async (method, path, body) => {
      const response = await fetch(`http://${address}${path}`, {
        method,
        headers: { 'content-type': 'application/json' },
        body: typeof body === 'string' ? body : JSON.stringify(body),
      });
      return [response.status, await response.json().catch(() => undefined)];
    };
    assert.equal(await request('PUT', '/items/tea', { count: 5 }), [200, { count: 5 }]);
    const orders = await Promise.all(
      Array.from({ length: 12 }, () => request('POST', '/orders', { item: 'tea', count: 2 })),
    );
    assert.equal(orders.map(([status]) => status).sort(), [201, 201, ...Array(10).fill(409)]);
    assert.equal(await request('GET', '/items'), [200, { tea: 1 }]);

    const [status, { error }] = await request('POST', '/orders', { item: 'tea', count: 0.5 });
    assert.is(status, 400);
    assert.match(error, /at count/);
    assert.is((await request('PUT', '/items/tea', '{'))[0], 400);
    assert.is((await request('POST', '/orders', { item: 'pie', count: 1 }))[0], 404);
    for (const expected of [204, 404]) assert.is((await request('DELETE', '/items/tea'))[0], expected);
  }));

test('the filter reads its options and its input, under `run` and as an executable', async () => {
  const source = join(examples, 'filter', 'pick.enc');
  const executable = join(folderWith(), 'pick');
  const input = 'Tea\npie\nteapot';
  const [run, built] = await Promise.all([
    encorec(['run', source, '-in', '^tea'], { input }),
    encorec([source, '-o', executable]),
  ]);
  assert.equal(run, { status: 0, stdout: '1:Tea\n3:teapot\n', stderr: '' });
  assert.is(built.status, 0, built.stderr);
  const pick = (...args) => node([executable, ...args], { input });
  assert.equal(await pick('--invert', '--count', 'pot'), { status: 0, stdout: '2\n', stderr: '' });
  assert.equal(await pick('cake'), { status: 1, stdout: '', stderr: '' });
  assert.match((await pick('--help')).stdout, /^Usage: pick \[options\] <pattern>/);
  for (const [args, status, message] of [
    [[], 1, /missing required argument/],
    [['('], 2, /Invalid regular expression/],
  ]) {
    const refused = await pick(...args);
    assert.is(refused.status, status);
    assert.match(refused.stderr, message);
  }
});

test.run();
