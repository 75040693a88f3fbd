// The language server: diagnostics, and what it says about names.
import { readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { encorec, program } from '../support/cli.js';
import { folderWith, root, writeFiles } from '../support/files.js';
import { Client } from '../support/lsp.js';

const test = suite('language server');

const BANK = `-- Accounts and their keepers.
module Bank

typedef Cents = int

-- What has a name.
read trait Named
  -- For people to read.
  require def name() : String
end

read class Owner : Named
  def name() : String
    "owner"
  end
end

data Entry
case Deposit(amount : Cents) : Entry
case Fee : Entry

-- Keeps one balance.
active class Account
  var balance : Cents
  static val LIMIT = 100

  -- Adds to the balance.
  def deposit(amount : Cents, note : String = "") : Cents
    this.balance += amount
    this.balance
  end
end

fun worth(entry : Entry) : int
  match entry with
    case Deposit(amount) => amount
    case Fee => -1
  end
end

fun first[t](items : [t]) : t
  items(0)
end
`;
const MAIN = `import Bank
import Data.Maybe(unjust)

active class Main
  def main() : unit
    val account = new Account
    val named : Named = new Owner
    println("😀 {} {}", named.name(), (new Owner).name().length())
    println(get(account ! deposit(amount = Account.LIMIT)) + Bank.worth(Deposit(unjust(Just(1)))))
  end
end
`;
const CLASSIC = `import Bank

passive class Point
  x : int

def count(0 : int) : int 0
  | count(n : int) : int 1 + count(n - 1)

class Main
  def main() : void
    let p = new Point
        account = new Account
        answer = account.deposit(count(p.x))
    in print("{}\\n", get answer)
`;
const SCRIPT = `import js "./shapes.js" (area, Shape)
import js "./shapes.js" as shapes

fun measure(shape : Shape) : real
  area(shape) + shape.width + shapes.area(shape)
end
`;
const FILES = {
  'Bank.enc': BANK,
  'Main.enc': MAIN,
  'classic.enc': CLASSIC,
  'script.enc': SCRIPT,
  'shapes.js': 'export const area = (shape) => shape.width ** 2;\n',
  'shapes.d.ts': `export interface Shape {\n  /** In metres. */\n  width: number;\n}\n/** Of a square. */\nexport function area(shape: Shape): number;\n`,
};

let client;
const codes = (diagnostics) => diagnostics.map(({ code }) => code);
const some = (diagnostics) => diagnostics.length > 0;
const none = (diagnostics) => diagnostics.length === 0;
const hover = async (path, marked) => (await client.at('hover', path, marked))?.contents.value;
const code = (text, ...rest) => [`\`\`\`encore\n${text}\n\`\`\``, ...rest].join('\n\n');
const definition = async (path, marked) => client.show(await client.at('definition', path, marked));
const references = async (path, marked, includeDeclaration = true) =>
  (await client.at('references', path, marked, { context: { includeDeclaration } }))
    .map((each) => client.show(each))
    .sort();
const rename = (path, marked, newName) =>
  client.at('rename', path, marked, { newName }).then(
    (edit) => client.edited(edit),
    ({ message }) => message,
  );

test.before(async () => {
  client = await Client.start(folderWith(FILES));
});
test.after.each(async () => {
  for (const uri of [...client.documents.keys()]) await client.close(uri);
  assert.equal(client.logs.splice(0), []);
});
test.after(async () => assert.is(await client.stop(), 0));

test('diagnostics follow the buffer, in UTF-16 columns and with any line ends', async () => {
  for (const end of ['\n', '\r\n']) {
    client.set('Main.enc', MAIN.replaceAll('\n', end));
    assert.equal(await client.diagnostics('Main.enc'), []);
    client.set('Main.enc', MAIN.replace('named.name()', 'named.nam()').replaceAll('\n', end));
    const [{ range, message, code, severity }, ...others] = await client.diagnostics('Main.enc');
    assert.equal([code, severity, others], ['name/unknown-member', 1, []]);
    assert.is(message, '`Named` has no method `nam`\nhint: did you mean `name`?');
    assert.match(client.show({ uri: client.uri('Main.enc'), range }), '"😀 {} {}", named.«nam»()');
  }
  client.close('Main.enc');
  await client.diagnostics('Main.enc', none);
});

test('an unsaved change reaches the importers, and their notes follow its lines', async () => {
  client.set('Main.enc', MAIN.replace('Bank.worth(', 'Bank.worth(1, '));
  const noted = ([{ relatedInformation }]) => client.show(relatedInformation[0].location);
  const expected = 'Bank.enc: fun «worth»(entry : Entry) : int';
  assert.is(noted(await client.diagnostics('Main.enc')), expected);
  client.set('Bank.enc', BANK.replace('"owner"', '\n\n\n    "owner"'));
  assert.is(await definition('Main.enc', 'Bank.wo‸rth'), expected);
  await client.diagnostics('Main.enc', (diagnostics) => noted(diagnostics) === expected);
  client.set('Bank.enc', BANK.replace('worth(entry', 'worth(rate : int, entry'));
  await client.diagnostics('Main.enc', none);
  client.close('Bank.enc');
  await client.diagnostics('Main.enc', some);
});

test('files that change, come and go on the disk are noticed without being reported', async () => {
  const uses = (diagnostics) => codes(diagnostics).join();
  client.set('user.enc', 'import Later\nfun f() : int\n  later()\nend\n');
  assert.is(uses(await client.diagnostics('user.enc')), 'module/not-found');
  writeFiles(client.folder, { 'Later.enc': 'fun later() : int\n  1\nend\n' });
  await client.diagnostics('user.enc', none);
  writeFiles(client.folder, { 'Later.enc': 'fun later() : int\n  x\nend\n' });
  assert.is(uses(await client.diagnostics('Later.enc', some)), 'name/unknown');
  rmSync(join(client.folder, 'Later.enc'));
  assert.is(uses(await client.diagnostics('user.enc', some)), 'module/not-found');
  await client.diagnostics('Later.enc', none);
  client.set('Later.enc', 'fun later() : int\n  1\nend\n');
  await client.diagnostics('user.enc', none);
});

test('a buffer without a file, a literate file and a module in a subfolder are checked', async () => {
  client.set('untitled:Untitled-1', 'import Bank\nfun f() : bool\n  worth(Fee)\nend\n');
  assert.equal(codes(await client.diagnostics('untitled:Untitled-1')), ['type/mismatch']);
  client.set('prose.enc', '#+literate\nSome words.\n#+begin_src encore\nfun f(n : int) : int\n  n\nend\n#+end_src\n');
  assert.equal(await client.diagnostics('prose.enc'), []);
  assert.is(await hover('prose.enc', '  ‸n\n'), code('val n : int'));
  client.set('Reports/Monthly.enc', 'import Bank\nfun total() : int\n  worth(Fee)\nend\n');
  assert.equal(await client.diagnostics('Reports/Monthly.enc'), []);
});

test('hover gives the type, the mode and the doc comment', async () => {
  const actor = '`active`: an actor, which takes messages with `!`.';
  assert.is(await hover('Main.enc', '(acc‸ount !'), code('val account : Account', actor));
  assert.is(
    await hover('Main.enc', 'new Acc‸ount'),
    code('active class Account', `In \`Bank\`. ${actor}`, 'Keeps one balance.'),
  );
  assert.is(
    await hover('Main.enc', 'depo‸sit'),
    code('def deposit(amount : Cents, note : String = "") : Cents', 'In `Account`.', 'Adds to the balance.'),
  );
  assert.is(await hover('Main.enc', 'Owner).‸name'), code('def name() : String', 'In `Owner`.', 'For people to read.'));
  assert.is(await hover('Main.enc', 'LIMIT‸'), code('static val LIMIT : int = 100', 'In `Account`.'));
  assert.is(await hover('Main.enc', 'import ‸Bank'), code('module Bank', 'Accounts and their keepers.'));
  assert.is(await hover('Bank.enc', 'fun ‸first'), code('fun first[t](items : [t]) : t', 'In `Bank`.'));
  assert.match(await hover('Bank.enc', 'case ‸Deposit(amount) =>'), code('case Deposit(amount : Cents) : Entry'));
  assert.match(await hover('Main.enc', '‸get('), code('get(future : Fut[t]) : t'));
  assert.is(await hover('classic.enc', 'get ‸answer'), code('answer : Fut int'));
  assert.is(await hover('script.enc', '.‸width'), '```typescript\nwidth: number\n```\n\nIn metres.');
  assert.is(await hover('Main.enc', '‸val account'), undefined);
});

test('definition leads into other modules, the library and .d.ts files', async () => {
  assert.is(await definition('Main.enc', '(‸account !'), 'Main.enc: val «account» = new Account');
  assert.match(await definition('Main.enc', '(‸amount ='), 'Bank.enc: def deposit(«amount» : Cents');
  assert.is(await definition('Main.enc', '‸Account.LIMIT'), 'Bank.enc: active class «Account»');
  assert.is(await definition('Main.enc', '‸Bank.worth'), 'Bank.enc: «»-- Accounts and their keepers.');
  assert.is(await definition('Bank.enc', '[‸t]) : t'), 'Bank.enc: fun first[«t»](items : [t]) : t');
  assert.match(await definition('Main.enc', '(‸unjust(Just'), 'std/Data/Maybe.enc: fun «unjust»[');
  assert.match(await definition('Main.enc', '.‸length'), 'std/String.enc: def «length»()');
  assert.is(await definition('classic.enc', 'p.‸x'), 'classic.enc: «x» : int');
  for (const marked of ['(‸area,', '  ‸area(', 'shapes.‸area'])
    assert.is(await definition('script.enc', marked), 'shapes.d.ts: export function «area»(shape: Shape): number;');
  assert.is(await definition('script.enc', ': ‸Shape'), 'shapes.d.ts: export interface «Shape» {');
});

test('a file of the library works when it is opened', async () => {
  for (const path of ['std/String.enc', 'std/Data/Maybe.enc'].map((each) => join(root, each))) {
    client.set(path);
    assert.equal(await client.diagnostics(path), []);
    client.set(
      path,
      client
        .document(path)
        .getText()
        .replace(/\n {2}end\n/, '\n    1 + "s".length() + nowhere$&'),
    );
    assert.ok(codes(await client.diagnostics(path)).includes('name/unknown'));
    assert.match(await definition(path, '"s".‸length'), 'std/String.enc: def «length»()');
    client.close(path);
  }
});

test('a change to a .d.ts file is noticed', async () => {
  client.set('script.enc');
  assert.equal(await client.diagnostics('script.enc'), []);
  writeFiles(client.folder, { 'shapes.d.ts': FILES['shapes.d.ts'].replace('width', 'depth') });
  client.connection.sendNotification('workspace/didChangeWatchedFiles', {
    changes: [{ uri: client.uri('shapes.d.ts'), type: 2 }],
  });
  assert.equal(codes(await client.diagnostics('script.enc', some)), ['name/unknown-member']);
  rmSync(join(client.folder, 'script.enc'));
});

test('references cover closed files, both syntaxes, and a trait with its classes', async () => {
  assert.equal(
    (await references('Bank.enc', 'def ‸deposit', false)).map((line) => line.match(/^\S+|«.*»/g).join(' ')),
    ['Main.enc: «deposit»', 'classic.enc: «deposit»'],
  );
  assert.equal(await references('Bank.enc', 'require def ‸name'), [
    'Bank.enc: def «name»() : String',
    'Bank.enc: require def «name»() : String',
    'Main.enc: println("😀 {} {}", named.name(), (new Owner).«name»().length())',
    'Main.enc: println("😀 {} {}", named.«name»(), (new Owner).name().length())',
  ]);
  const [implementation, other] = await client.at('implementation', 'Main.enc', 'named.‸name');
  assert.equal([client.show(implementation), other], ['Bank.enc: def «name»() : String', undefined]);
  assert.is((await client.at('documentHighlight', 'Bank.enc', 'var ‸balance')).length, 3);
});

test('rename changes every use, and only those', async () => {
  assert.equal(await rename('Main.enc', '(‸amount =', 'sum'), {
    'Bank.enc': BANK.replace('deposit(amount', 'deposit(sum').replace('+= amount', '+= sum'),
    'Main.enc': MAIN.replace('amount', 'sum'),
  });
  assert.equal(await rename('classic.enc', 'new ‸Account', 'Purse'), {
    'Bank.enc': BANK.replace('class Account', 'class Purse'),
    'Main.enc': MAIN.replaceAll('Account', 'Purse'),
    'classic.enc': CLASSIC.replace('Account', 'Purse'),
  });
  assert.equal(await rename('classic.enc', '(‸count(p', 'tally'), {
    'classic.enc': CLASSIC.replaceAll('count(', 'tally('),
  });
});

test('rename refuses what would break a program or change its meaning', async () => {
  assert.is(await rename('Main.enc', '.‸length', 'size'), '`length` is not declared in this project');
  assert.is(await rename('Main.enc', 'def ‸main', 'start'), 'the language gives `main` its meaning');
  assert.is(await rename('Main.enc', 'val ‸named', 'end'), '`end` cannot be a name');
  assert.match(
    await rename('Bank.enc', 'fun ‸first', 'worth'),
    'Bank.enc would not compile: `worth` is declared twice',
  );
  client.set('Main.enc', program('val a = 1\nval b = 2\nprintln(a + b)'));
  assert.is(await rename('Main.enc', 'val ‸b', 'a'), '`a` would mean something else in line 5 of Main.enc');
  client.set('Main.enc', program('val a = 1\nprintln(a +)'));
  assert.match(await rename('Main.enc', 'val ‸a', 'b'), 'Main.enc has `a` in code that does not parse');
  client.set('Main.enc', 'read class A : Show\n  def show() : String\n    "a"\n  end\nend\n');
  assert.match(await rename('Main.enc', 'def ‸show', 'text'), '`show` belongs to a trait in Std.enc');
});

test('symbols outline a file that has errors, and are found across the folder', async () => {
  client.set('Bank.enc', BANK.replace('+= amount', '+= (('));
  const outline = (symbols) =>
    symbols.map(({ name, children }) => name + (children.length ? `(${outline(children)})` : '')).join(' ');
  assert.is(
    outline(await client.request('documentSymbol', 'Bank.enc')),
    'Cents Named(name) Owner(name) Entry Deposit(amount) Fee Account(balance LIMIT deposit) worth first',
  );
  const found = await client.connection.sendRequest('workspace/symbol', { query: 'dpst' });
  assert.equal(
    found.map(({ name, containerName }) => [name, containerName]),
    [
      ['Deposit', undefined],
      ['deposit', 'Account'],
    ],
  );
});

test('formatting replaces only the lines that change, and leaves faulty code alone', async () => {
  const format = (text) => (
    client.set('Main.enc', text),
    client.request('formatting', 'Main.enc', { options: { tabSize: 8, insertSpaces: false } })
  );
  for (const end of ['\n', '\r\n']) {
    const edits = await format(MAIN.replace('account = new', 'account=new').trimEnd().replaceAll('\n', end));
    assert.equal(
      edits.map(({ range }) => range.start.line),
      [5, 10],
    );
    assert.is(TextDocument.applyEdits(client.document('Main.enc'), edits), MAIN.replaceAll('\n', end));
  }
  assert.equal(await format(MAIN.replace('account = new', 'account=(')), []);
});

test('a project is checked whole, under the name that the editor has for it, with its packages', async () => {
  const library = folderWith({
    'package.json': '{"name": "greeter", "encore": {"entry": "Greeter.enc"}}',
    'Greeter.enc': 'fun greet() : String\n  println("hello")\n  ""\nend\n',
  });
  const folder = folderWith({
    'real/package.json': '{"name": "app", "encore": {"entry": "src/App.enc"}, "dependencies": {"greeter": "*"}}',
    'real/src/App.enc': 'import Greeter\nfun run() : String\n  greet()\nend\n',
    'real/src/Broken.enc': 'fun f() : int\n  true\nend\n',
  });
  assert.is((await encorec(['build', library, '-o', join(folder, 'real/node_modules/greeter')])).status, 0);
  symlinkSync(join(folder, 'real'), join(folder, 'a link'));
  const other = await Client.start(join(folder, 'a link'), []);
  try {
    assert.equal(codes(await other.diagnostics('src/Broken.enc')), ['type/mismatch']);
    const location = await other.at('definition', 'src/App.enc', '  ‸greet');
    assert.match(other.show(location), 'Greeter.enc: fun «greet»() : String');
    assert.match(readFileSync(new URL(location.uri), 'utf8'), '"hello"');
  } finally {
    await other.stop();
  }
});

test('the server ends with its input, and refuses a wrong call', async () => {
  assert.equal(await encorec(['lsp']), { status: 1, stdout: '', stderr: '' });
  assert.is((await encorec(['lsp', 'Main.enc'])).status, 2);
});

test.run();
