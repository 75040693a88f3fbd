// A built package among code that uses AsyncLocalStorage or fake timers.
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { encorec, node, program, runSource } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';
import { folderWith } from '../support/files.js';

const test = concurrentSuite('contexts and fake timers');
const cwd = folderWith();
let building;

async function prints(args, stdout) {
  if (!building) cpSync(join(import.meta.dirname, 'boundary'), cwd, { recursive: true });
  const { status, stderr } = await (building ??= encorec(['build', 'Desk.enc', '-o', 'desk'], { cwd }));
  assert.is(status, 0, stderr);
  assert.equal(await node(['--no-warnings', ...args], { cwd }), { status: 0, stdout, stderr: '' });
}

for (const when of ['first', 'beside', 'within']) {
  test(`code runs in its sender's context, with the package loaded ${when}`, () =>
    prints(['contexts.mjs', when], 'a none b c\n'));
}

test("so it does while a released package's loop runs the turns", () => {
  cpSync(join(import.meta.dirname, '..', 'released', 'fixtures', 'depot'), join(cwd, 'depot'), { recursive: true });
  writeFileSync(
    join(cwd, 'released.mjs'),
    `import { AsyncLocalStorage } from 'node:async_hooks';
import { Store } from './depot/index.js';
import { Desk, provideExterns } from './desk/index.js';
const storage = new AsyncLocalStorage();
provideExterns({ request: () => storage.getStore() ?? 'none' });
storage.run('waker', () => new Store().note(1));
const desk = new Desk();
console.log(...(await Promise.all([desk.quick(), storage.run('a', () => desk.asking())])));`,
  );
  return prints(['released.mjs'], 'none a\n');
});

test('a program that sets a store itself sends it along', async () => {
  const declarations = `extern fun enter(name : String) : unit from "./store.mjs"
extern fun current() : String from "./store.mjs"
active class Clerk
  def look() : String
    current()
  end
end`;
  const statements = `val clerk = new Clerk
val before = clerk ! look()
enter("a")
val first = clerk ! look()
enter("b")
println("{} {} {}", get(before), get(first), get(clerk ! look()))`;
  const store = `import { AsyncLocalStorage } from 'node:async_hooks';
const storage = new AsyncLocalStorage();
export const enter = (name) => storage.enterWith(name);
export const current = () => storage.getStore() ?? 'none';`;
  const { stdout, stderr } = await runSource(program(statements, declarations), { files: { 'store.mjs': store } });
  assert.is(stdout + stderr, 'none a b\n');
});

for (const when of ['before', 'after']) {
  test(`fake timers from ${when} the load drive Encore's timers, and not its scheduler`, () =>
    prints(['timers.mjs', when], '500000 tick 60000 tick 90000 tick 1\n'));
}

test.run();
