import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { encorec, program } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';
import { folderWith } from '../support/files.js';

const test = concurrentSuite('--trace');

async function traced(source, flags = ['--threads', '1']) {
  const cwd = folderWith({ 'main.enc': source });
  const result = await encorec(['run', '--trace', 'trace.json', ...flags, 'main.enc'], { cwd });
  const records = JSON.parse(readFileSync(join(cwd, 'trace.json'), 'utf8'));
  const tracks = new Map(records.filter(({ name }) => name === 'thread_name').map(({ tid, args }) => [tid, args.name]));
  const of = (ph) => records.filter((each) => each.ph === ph).map((each) => ({ ...each, actor: tracks.get(each.tid) }));
  return { ...result, records, of };
}

const COOK = `
active class Cook
  def make(n : int) : int
    n * 2
  end
  def many(a : int, b : int, c : int, d : int) : int
    await(this ! make(a))
    a + b + c + d
  end
  def stuck() : int
    get(this ! make(1))
  end
end
`;

test('has each turn, message and wait, in order', async () => {
  const { stdout, of } = await traced(
    program('val cook = new Cook\nprintln(get(cook ! make(1)))\nprintln(get(cook ! many(1, 2, 3, 4)))', COOK),
  );
  assert.is(stdout, '2\n10\n');
  assert.equal(
    of('B').map(({ actor, name }) => `${actor} ${name}`),
    ['main', 'get', '#make', 'main', 'get', '#many', '#make', '#many', 'main'].map((name) =>
      name.startsWith('#') ? `Cook #1 ${name.slice(1)}` : `Main ${name}`,
    ),
  );
  assert.is(of('E').length, of('B').length);
  assert.equal(of('B')[1].args, { actor: 'Main', on: 'Cook #1', at: 'main.enc:4:13' });
  assert.equal(
    of('X').map(({ actor, name, args }) => `${actor} ${name} ${args.to}`),
    ['outside ! main Main', 'Main ! make Cook #1', 'Main ! many Cook #1', 'Cook #1 ! make Cook #1'],
  );
  assert.equal([of('b').length, of('b')[0].id], [1, of('e')[0].id]);
});

test('follows messages and actors from thread to thread', async () => {
  const source = program(
    'val cooks = [new Cook, new Cook, new Cook, new Cook]\nvar sum = 0\nrepeat i <- 200 do\n  sum += get(cooks(i % 4) ! make(i))\nend\nprintln(sum)',
    COOK,
  );
  const { stdout, of } = await traced(source, ['--threads', '2', '--scatter']);
  assert.is(stdout, '39800\n');
  const turns = of('B').filter(({ name }) => name === 'make');
  assert.equal(
    turns.map(({ actor }) => actor).sort(),
    [1, 2, 3, 4].flatMap((number) => Array(50).fill(`Cook #${number}`)),
  );
  assert.equal([...new Set(of('B').map(({ pid }) => pid))].sort(), [1, 2]);
  const sent = new Map(of('s').map(({ id, ts }) => [id, ts]));
  assert.equal([sent.size, of('f').length], [201, 201]);
  for (const { id, ts } of of('f')) assert.ok(ts >= sent.get(id), `message ${id} arrives after it is sent`);
});

test('is whole after a deadlock, a fault and an exit', async () => {
  const [deadlock, fault, exit] = await Promise.all(
    ['get(new Cook ! stuck())', 'println(1 / get(new Cook ! make(0)))', 'get(new Cook ! make(1))\nexit(7)'].map(
      (text) => traced(program(text, COOK)),
    ),
  );
  assert.equal([deadlock.status, deadlock.of('B').length - deadlock.of('E').length], [1, 2]);
  for (const [{ status, of }, expected] of [
    [fault, 1],
    [exit, 7],
  ])
    assert.equal([status, of('B').map(({ name }) => name)], [expected, ['main', 'get', 'make', 'main']]);
});

test('keeps the order that a seed picks', async () => {
  const source = program('repeat i <- 20 do\n  async(print("{} ", i))\nend').replace(/^/, 'import Task\n');
  const cwd = folderWith({ 'main.enc': source });
  const [plain, withTrace] = await Promise.all([
    encorec(['run', '--seed', '5', 'main.enc'], { cwd }),
    traced(source, ['--seed', '5']),
  ]);
  assert.is(withTrace.stdout, plain.stdout);
  assert.is(new Set(withTrace.of('B').map(({ actor }) => actor)).size, 21);
});

test('never takes a source for its file, and tells when it cannot write', async () => {
  const source = program('println(1)');
  const cwd = folderWith({ 'main.enc': source, 'bad.enc': 'class' });
  assert.is((await encorec(['run', '--trace', 'main.enc', 'main.enc'], { cwd })).status, 2);
  assert.is(readFileSync(join(cwd, 'main.enc'), 'utf8'), source);
  const missing = await encorec(['run', '--trace', 'no/trace.json', 'main.enc'], { cwd });
  assert.equal([missing.status, missing.stdout], [1, '']);
  assert.match(missing.stderr, /^encorec: .*no\/trace\.json.*no such file or directory\n$/);
  await encorec(['run', '--trace', 'trace.json', 'bad.enc'], { cwd });
  assert.not.ok(existsSync(join(cwd, 'trace.json')));
});

test.run();
