import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { node, program } from '../support/cli.js';
import { folderWith, root, writeFiles } from '../support/files.js';
import { installedBin, installedProject, npm, pack } from '../support/installed.js';

const test = suite('packages');
const shop = readFileSync(join(root, 'spec', 'interop', 'boundary', 'Shop.enc'), 'utf8');
const tool = (path) => join(root, 'node_modules', path);
const encorec = (cwd, ...args) => node([installedBin(), ...args], { cwd });

async function succeeds(running) {
  const { status, stdout, stderr } = await running;
  assert.is(status, 0, stdout + stderr);
  return stdout;
}

function contentsOf(folder) {
  const files = readdirSync(folder, { recursive: true })
    .filter((path) => statSync(join(folder, path)).isFile())
    .sort();
  return Object.fromEntries(files.map((path) => [path, readFileSync(join(folder, path), 'utf8')]));
}

const manifest = (name, encore, more) => JSON.stringify({ name, version: '1.2.3', type: 'module', encore, ...more });

/** Builds a project, and installs the result in `consumer` as npm would unpack it. */
async function installBuilt(consumer, name, files) {
  const project = writeFiles(join(consumer, 'projects', name), files);
  await succeeds(encorec(project, 'build', '-o', join(consumer, 'node_modules', name)));
}

test('a new project runs, builds and passes its own test', async () => {
  const folder = installedProject();
  await succeeds(encorec(folder, 'new', 'tally'));
  const project = join(folder, 'tally');
  assert.is(npm(['start', '--silent'], project), 'The count is 42\n');
  assert.match(npm(['test'], project), /^ok +test\/counting\.enc adds_up\n\n1 passed$/m);
  npm(['run', 'build'], project);
  assert.is(await succeeds(node(['dist/bin.js'], { cwd: project })), 'The count is 42\n');
  assert.is((await encorec(folder, 'new', 'tally')).status, 1);
  assert.is((await encorec(folder, 'new', 'Not Valid')).status, 2);
});

test('a built package is publishable, and works alone by import, by require and from TypeScript', async () => {
  const project = installedProject({ 'Shop.enc': shop });
  await succeeds(encorec(project, 'build', 'Shop.enc', '-o', 'out'));
  const tarball = pack(join(project, 'out'));
  await succeeds(node([tool('publint/src/cli.js'), 'run', tarball, '--strict']));
  await succeeds(node([tool('@arethetypeswrong/cli/dist/index.js'), tarball, '--no-definitely-typed']));

  const use = `const counter = new shop.Counter(1);
const shape: shop.Shape = shop.Circle(1);
const radius: number = shape.tag === 'Circle' ? shape.radius : 0;
const total: Promise<number> = counter.add(shop.add(radius, 2n));
total.then((n) => shop.price_of({ price: () => n }));
`;
  // Nothing but the package is installed here: not the compiler.
  const consumer = folderWith({
    'package.json': '{"private":true}',
    'both.mjs': `import { createRequire } from 'node:module';
import { Counter } from 'shop';
console.log(createRequire(import.meta.url)('shop').Counter === Counter, await new Counter(1).add(2));`,
    'plain.cjs': "new (require('shop').Counter)(1).divide(0).catch((error) => console.log(error.stack));",
    'right.mts': `import * as shop from 'shop';\n${use}`,
    'right.cts': `import shop = require('shop');\n${use}`,
    'wrong.mts': "import { add } from 'shop';\nadd('1', 2);\n",
  });
  npm(['install', tarball], consumer);
  assert.equal(
    readdirSync(join(consumer, 'node_modules')).filter((name) => !name.startsWith('.')),
    ['shop'],
  );
  assert.is(await succeeds(node(['both.mjs'], { cwd: consumer })), 'true 3\n');
  assert.match(
    await succeeds(node(['--enable-source-maps', 'plain.cjs'], { cwd: consumer })),
    /at Counter\.divide \(.*Shop\.enc:\d+:5\)/,
  );
  const tsc = await node(
    [tool('typescript/bin/tsc'), '--strict', '--noEmit', '--module', 'nodenext', 'right.mts', 'right.cts', 'wrong.mts'],
    { cwd: consumer },
  );
  assert.match(tsc.stdout, /^wrong\.mts\(2,5\): error TS2345[^\n]*\n$/);
  assert.match(
    readFileSync(join(consumer, 'node_modules/shop/index.d.ts'), 'utf8'),
    '/** Adds to the count, and gives the new one. */\n  add(',
  );
});

test('the example library works from TypeScript', async () => {
  const cwd = installedProject();
  cpSync(join(root, 'docs', 'examples', 'typescript-library'), cwd, { recursive: true });
  await succeeds(encorec(cwd, 'build', 'Stock.enc', '-o', 'stock'));
  await succeeds(node([tool('typescript/bin/tsc'), '--strict', '--module', 'nodenext', 'orders.mts'], { cwd }));
  assert.is(await succeeds(node(['orders.mjs'], { cwd })), 'shipped, 6 left\nshipped, 1 left\n2 short\n');
});

const bank = {
  'package.json': manifest('bank', { entry: 'src/Bank.enc', exports: ['src/Bank/Money.enc'] }),
  'src/Bank.enc': `module Bank
import Bank.Money
import Rules

read trait Fee
  require def of(amount : int) : int
end

fun after_fee(fee : Fee, amount : int) : int
  amount - fee.of(amount)
end

fun each[t](items : [t], action : local (t -> unit)) : unit
  for item <- items do
    action(item)
  end
end

fun blanks[t](n : int = limit()) : [t]
  new [t](n)
end

active class Account
  var balance : int
  def deposit(money : Money) : int
    match money with
      case Cash(amount) => this.balance += amount
      case Nil => ()
    end
    this.balance
  end
end
`,
  'src/Bank/Money.enc': 'module Money\ndata Money\ncase Cash(amount : int) : Money\ncase Nil : Money\n',
  'src/Rules.enc': 'module Rules\nfun limit() : int\n  2\nend\n',
};

test('Encore imports an installed package by name, with its types, and may pass it code that blocks', async () => {
  const consumer = installedProject({
    'package.json': manifest('app', undefined, { dependencies: { bank: '1' } }),
    'main.enc': `import Bank\nimport "bank/Bank.Money" as M\n${program(
      `val account = new Account
each([1, 2], fun (n : int) => println(get(account ! deposit(M.Cash(n)))))
println(after_fee(new Asked(account), 10))
println(blanks[real]())`,
      `read class Asked : Fee(account)
  val account : Account
  def init(account : Account) : unit
    this.account = account
  end
  def of(amount : int) : int
    get(this.account ! deposit(Nil))
  end
end`,
    )}`,
    'wrong.enc':
      'import "bank"\nimport Rules\nimport "bank/Rules"\nimport "absent"\nfun f() : String\n  after_fee(null, 1)\nend\n',
  });
  await installBuilt(consumer, 'bank', bank);
  assert.is(await succeeds(encorec(consumer, 'run', 'main.enc')), '1\n3\n7\n[0.000000, 0.000000]\n');
  const diagnostics = async (file) => JSON.parse((await encorec(consumer, 'check', '--json', file)).stdout);
  assert.equal(
    (await diagnostics('wrong.enc')).map(({ code, line }) => `${line} ${code}`),
    ['2 module/private', '3 module/private', '4 module/not-found', '6 type/mismatch'],
  );

  const path = join(consumer, 'node_modules/bank/encore/Bank.json');
  const stored = JSON.parse(readFileSync(path, 'utf8'));
  writeFileSync(path, JSON.stringify({ ...stored, format: stored.format + 1 }));
  const [newer] = await diagnostics('main.enc');
  assert.equal([newer.code, newer.line], ['module/package-format', 1]);
  assert.match(newer.hint, 'npm install encorec@latest');
  writeFileSync(path, '{"format":1');
  assert.match((await diagnostics('main.enc'))[0].message, 'damaged');
});

test('two packages that were built apart pass each other actors, futures and data', async () => {
  const consumer = installedProject({
    'use.mjs': `import { Account } from 'bank';
import { Cash } from 'bank/Bank.Money';
import { pay, plus_one, tip } from 'payer';
const account = new Account();
console.log(await pay(account, Cash(5)), await plus_one(account.deposit(tip())), await account.deposit(Cash(0)));`,
  });
  await installBuilt(consumer, 'bank', bank);
  await installBuilt(consumer, 'payer', {
    'package.json': manifest('payer', { entry: 'Payer.enc' }, { devDependencies: { bank: '~1.2.0', encorec: '*' } }),
    'Payer.enc': `import Bank
import Bank.Money
fun pay(account : Account, money : Money) : int
  account ! deposit(money)
  get(account ! deposit(money))
end
fun plus_one(balance : Fut[int]) : Fut[int]
  balance ~~> fun (n : int) => n + 1
end
fun tip() : Money
  Cash(1)
end
`,
  });
  assert.is(await succeeds(node(['use.mjs'], { cwd: consumer })), '10 12 11\n');
  assert.equal(JSON.parse(readFileSync(join(consumer, 'node_modules/payer/package.json'), 'utf8')).dependencies, {
    bank: '~1.2.0',
  });
});

test('a package carries the scripts that it imports, gives bigints if asked, and takes externs from its host', async () => {
  const consumer = installedProject({
    'use.mjs': "import { provideExterns, sum } from 'mixed';\nprovideExterns({ base: () => 2 });\nconsole.log(sum());",
  });
  await installBuilt(consumer, 'mixed', {
    'package.json': manifest('mixed', { entry: 'src/Mixed.enc', int: 'bigint' }),
    'src/Mixed.enc':
      'extern fun forty() : int from "../js/it\'s #1.js"\nextern fun base() : int\nfun sum() : int\n  forty() + base()\nend\n',
    "js/it's #1.js": "export { forty } from './deeper.js';",
    'js/deeper.js': 'export const forty = () => 40;',
  });
  rmSync(join(consumer, 'projects'), { recursive: true });
  assert.is(await succeeds(node(['use.mjs'], { cwd: consumer })), '42n\n');
});

test('a build gives the same bytes wherever it is made and whatever the current folder is', async () => {
  const [first, second] = [installedProject(bank), join(installedProject(), 'deep', 'er')];
  writeFiles(second, bank);
  await succeeds(encorec(first, 'build'));
  await succeeds(encorec(dirname(first), 'build', second));
  assert.equal(contentsOf(join(second, 'dist')), contentsOf(join(first, 'dist')));
  assert.not.match(JSON.stringify(contentsOf(join(first, 'dist'))), dirname(first));
});

test('a build removes only what it wrote, and a failed one changes nothing', async () => {
  const project = installedProject({
    ...bank,
    'dist/notes.txt': 'mine',
    'dist/encore/Mine.js': 'mine',
    'taken/index.js': 'mine',
  });
  await succeeds(encorec(project, 'build'));
  const good = contentsOf(join(project, 'dist'));
  writeFiles(project, { 'src/Rules.enc': 'fun limit() : int\n  "two"\nend\n' });
  assert.is((await encorec(project, 'build')).status, 1);
  assert.equal(contentsOf(join(project, 'dist')), good);

  writeFiles(project, { 'src/Bank.enc': 'fun one() : int\n  1\nend\n' });
  await succeeds(encorec(project, 'build'));
  const kept = contentsOf(join(project, 'dist'));
  assert.equal(
    [kept['notes.txt'], kept[join('encore', 'Mine.js')], kept[join('encore', 'Rules.js')]],
    ['mine', 'mine', undefined],
  );

  const refused = await encorec(project, 'build', '-o', 'taken');
  assert.equal([refused.status, contentsOf(join(project, 'taken'))], [1, { 'index.js': 'mine' }]);
  assert.match(refused.stderr, '`index.js`, which no build wrote');
});

test('wrong settings are named', async () => {
  const cases = [
    ['{', /cannot be read as JSON/],
    [manifest('a'), /"encore": \{ "entry"/],
    [manifest('a', { entry: 'A.enc', outdir: 'x' }), /did you mean `outDir`/],
    [manifest('a', { entry: 'A.enc', int: 'long' }), /"int" must be "number" or "bigint"/],
    [manifest('a', { entry: 'A.enc', format: 2 }), /format 2.*upgrade/],
    [manifest('a', { entry: 'A.enc' }), /cannot read A\.enc/],
  ];
  await Promise.all(
    cases.map(async ([text, message]) => {
      const { status, stderr } = await encorec(installedProject({ 'package.json': text }), 'build');
      assert.is(status, 1);
      assert.match(stderr, message);
    }),
  );
});

test('--watch compiles what changed and what imports it, and outlives an error', async () => {
  const project = installedProject(bank);
  const watcher = spawn(process.execPath, [installedBin(), 'build', '--watch'], { cwd: project, timeout: 120_000 });
  const lines = createInterface(watcher.stderr)[Symbol.asyncIterator]();
  const outcome = async () => {
    for (let line = await lines.next(); !line.done; line = await lines.next())
      if (/^built|build failed/.test(line.value)) return line.value;
    return 'the watcher ended';
  };
  const save = (path, text) => {
    writeFileSync(join(project, path), text);
    return outcome();
  };
  try {
    assert.match(await outcome(), '(3 modules compiled)');
    assert.match(await save('src/Rules.enc', 'fun limit() : int\n  oops\nend\n'), 'the build failed');
    assert.match(await save('src/Rules.enc', 'fun limit() : int\n  3\nend\n'), /\([12] modules? compiled\)/);
    assert.match(
      await save('src/Bank.enc', `${bank['src/Bank.enc']}\nfun size() : int\n  |blanks[int]()|\nend\n`),
      '(1 module compiled)',
    );
  } finally {
    watcher.kill();
    await once(watcher, 'close');
  }
  assert.is((await import(pathToFileURL(join(project, 'dist/index.js')))).size(), 3);
  await succeeds(encorec(project, 'build', '-o', 'fresh'));
  assert.equal(contentsOf(join(project, 'dist')), contentsOf(join(project, 'fresh')));
});

test('the compiler installs from a git URL, and its API has types', async () => {
  const repository = folderWith();
  for (const entry of readdirSync(root).filter((name) => !['.git', 'node_modules', 'dist', 'spec'].includes(name))) {
    cpSync(join(root, entry), join(repository, entry), { recursive: true });
  }
  const git = (...args) =>
    execFileSync('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.com', ...args], {
      cwd: repository,
      stdio: 'ignore',
    });
  git('init');
  git('add', '.');
  git('commit', '-m', 'A copy');
  const consumer = folderWith({
    'package.json': '{"private":true}',
    'hello.enc': program('println("from git")'),
    'api.mts': `import { compile, type Diagnostic, load } from 'encorec';
const problems: readonly Diagnostic[] = compile('A.enc').diagnostics;
const { add } = await load<{ add(n: number): number }>('A.enc', { externs: { now: Date.now } });
// @ts-expect-error The option has two values.
compile('A.enc', { int: 'long' });
export default [problems, add];
`,
  });
  npm(['install', `git+${pathToFileURL(repository)}`], consumer);
  assert.is(npm(['exec', '--', 'encorec', 'run', 'hello.enc'], consumer), 'from git\n');
  await succeeds(
    node([tool('typescript/bin/tsc'), '--strict', '--noEmit', '--module', 'nodenext', 'api.mts'], { cwd: consumer }),
  );
});

test.run();
