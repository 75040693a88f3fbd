// The language server on code that is being written: completion, signature help and quick fixes.
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { program } from '../support/cli.js';
import { folderWith } from '../support/files.js';
import { Client } from '../support/lsp.js';

const test = suite('language server, while typing');

const SHOP = `module Shop(Till, Item, Size, Small, Large, price, Ticket, Priced)

active class Till
  var total : int
  static def open() : Till
    new Till
  end
  def add(item : Item, count : int = 1) : int
    this.round()
  end
  def private round() : int
    this.total
  end
end

read class Item
  val cost : int
  def init(cost : int) : unit
    this.cost = cost
  end
  -- With the tax.
  def gross(rate : real) : real
    rate
  end
end

data Size
case Small : Size
case Large(extra : int) : Size

linear class Ticket
end

read trait Priced
  require val cost : int
  require def label(short : bool) : String
end

fun price(item : Item, count : int) : int
  item.cost * count
end

fun hidden() : int
  1
end
`;
const modern = (statements, declarations) =>
  `import Shop\n\n${program(`val till = new Till\nval item = new Item(3)\n${statements}`, declarations)}`;
const classic = (statements) =>
  `import Shop\n\nclass Main\n  def main() : void {\n    let till = new Till;\n    let item = new Item(3);\n    ${statements}\n    print("done");\n  }\n`;

let client;
test.before(async () => {
  client = await Client.start(
    folderWith({
      'Shop.enc': SHOP,
      'text.js': '',
      'text.d.ts':
        'export function pad(text: string, fill: (a: number, b: number) => string): string;\nexport const box: { size: number };\n',
      'shapes.js': '',
      'shapes.d.ts': 'export interface Shape { sides: number }\n',
    }),
  );
});
test.after(async () => {
  await client.stop();
  assert.equal(client.logs, []);
});

const complete = async (text) => (await client.typing('completion', 'main.enc', text)).map(({ label }) => label).sort();
const ITEM = ['cost', 'gross'];

for (const [text, expected] of [
  ...[
    'item.‸',
    'item.‸\nprintln(1)',
    'item.gr‸',
    'item.‸gross(1.0)',
    'val x = 1 + item.‸',
    'println("😀", price(item, item.‸',
    'println(price(item, item.‸)',
    'price(\n  item,\n  item.‸\nprintln(1)',
    'if item.‸',
    'if item.‸\n  println(1)\nend',
    'while item.‸',
    'for i <- [1..item.‸',
    'match item.‸',
    'nowhere(item.‸)',
    'val broken = (\nval other = 1\nitem.‸',
    'val f = fun (each : Item) => each.‸',
    'Just(item)?.‸',
    'get(async(item)).‸',
    '[item](0)\n  .‸',
    'EMBED js (int) #{item.‸} END',
  ].map((each) => [modern(each), ITEM]),
  ...['till ! ‸', 'till!a‸', 'get(till ! ‸', 'till ! ‸add(item)'].map((each) => [modern(each), ['add']]),
  ...['till.‸', 'item ! ‸', '-- item.‸', 'println("item.‸")', 'val x = 1.‸', 'val na‸'].map((each) => [
    modern(each),
    [],
  ]),
  [modern('(1, item).‸'), ['0', '1']],
  [modern('Till.‸'), ['open']],
  [modern('Shop.‸'), ['Item', 'Large', 'Priced', 'Size', 'Small', 'Ticket', 'Till', 'price']],
  [modern('val x : Shop.‸'), ['Item', 'Large', 'Priced', 'Size', 'Small', 'Ticket', 'Till']],
  [SHOP.replace('this.round()', 'this.‸'), ['add', 'round', 'total']],
  [SHOP.replace('this.round()', 'this ! ‸'), ['add', 'round']],
  ['import Shop\nfun f(item : Item) : unit\n  item.‸', ITEM],
  ['import Shop (Till, ‸', ['Item', 'Large', 'Priced', 'Size', 'Small', 'Ticket', 'Till', 'price']],
  ['import Collections.‸', ['Immutable', 'Mutable']],
  [`import js "./text.js" as text\n${modern('text.‸')}`, ['box', 'pad']],
  [`import js "./text.js" (box)\n${modern('box.‸')}`, ['size']],
  [classic('item.‸'), ITEM],
  [classic('print(item.‸'), ITEM],
  [classic('till.‸'), ['add']],
  [classic('till ! ‸'), ['add']],
]) {
  test(`completion at ${JSON.stringify(/.*\n?.*‸.*/.exec(text)[0].slice(-50))}`, async () =>
    assert.equal(await complete(text), expected));
}

for (const [text, offered, withheld] of [
  [
    modern('do\n  val gone = 1\nend\n‸\nval later = 2'),
    ['item', 'till', 'price', 'Till', 'Shop', 'println', 'while'],
    ['gone', 'later', 'hidden'],
  ],
  [modern('val x : ‸'), ['Item', 'String', 'int', 'Fut'], ['item', 'price', 'while']],
  [modern('', 'fun f[t](x : ‸'), ['Item', 't'], ['price']],
  [modern('new ‸'), ['Item'], ['item']],
  [modern('match Small() with\n  case ‸\nend'), ['Small', 'Large'], ['Item']],
  [`import Bytes\n${modern('Bytes.from_text("a").‸')}`, ['to_hex'], ['data']],
  ['import ‸', ['Shop', 'Data', 'Random'], ['price']],
  [classic('‸'), ['item', 'price', 'passive'], ['fun']],
]) {
  test(`names at ${JSON.stringify(/.*‸.*/.exec(text)[0])}`, async () => {
    const labels = await complete(text);
    assert.equal(
      [...offered, ...withheld].filter((label) => labels.includes(label)),
      offered,
    );
  });
}

test('an item replaces what has been typed, and has its signature and doc comment', async () => {
  const item = (await client.typing('completion', 'main.enc', modern('item.gr‸'))).find(
    ({ label }) => label === 'gross',
  );
  assert.is(client.show({ uri: client.uri('main.enc'), range: item.textEdit.range }), 'main.enc: item.«gr»');
  assert.is(item.detail, 'def gross(rate : real) : real');
  assert.match(
    (await client.connection.sendRequest('completionItem/resolve', item)).documentation.value,
    'With the tax.',
  );
});

for (const [text, expected] of [
  [modern('price(‸'), 'fun price(«item : Item», count : int) : int'],
  [modern('println(price(new Item(1), ‸\nprintln(2)'), 'fun price(item : Item, «count : int») : int'],
  [modern('price(item, (1 + ‸))'), 'fun price(item : Item, «count : int») : int'],
  [modern('price(\n  item,\n  ‸\n)'), 'fun price(item : Item, «count : int») : int'],
  [modern('price(new Item(‸'), 'new Item(«cost : int»)'],
  [modern('till ! add(count = ‸)'), 'def add(item : Item, «count : int = 1») : int'],
  [modern('if item.gross(‸'), 'def gross(«rate : real») : real'],
  [modern('Large(‸)'), 'Large(«extra : int»)'],
  [modern('val f = fun (a : int, b : bool) => a\nf(1, ‸'), '(int, «bool») -> int'],
  [modern('println("a, ‸b", 1)'), 'println(«format : String», values...) : unit'],
  [modern('println("{} {}", 1, ‸'), 'println(format : String, «values...») : unit'],
  [
    `import js "./text.js" (pad)\n${modern('pad("a", ‸')}`,
    'pad: (text: string, «fill: (a: number, b: number) => string») => string',
  ],
  [classic('price(item, ‸'), 'def price(item : Item, «count : int») : int'],
  [modern('price(item, 1)‸'), undefined],
  [modern('', 'fun f(a : int, ‸b : int) : unit\n  ()\nend\n'), undefined],
]) {
  test(`signature at ${JSON.stringify(/.*‸.*/.exec(text)[0])}`, async () => {
    const help = await client.typing('signatureHelp', 'main.enc', text);
    const { label, parameters } = help?.signatures[0] ?? {};
    const [start, end] = parameters?.[help.activeParameter].label ?? [];
    assert.is(label && `${label.slice(0, start)}«${label.slice(start, end)}»${label.slice(end)}`, expected);
  });
}

const UNWRITTEN = 'abort("not written yet")';
const method = (statement) => `local class A\n  val n : int\n  def f() : int\n    ${statement}\n  end\nend\n`;

// Each text has ‹before›«after» where the first fix changes it. The fixed text must have no diagnostic.
for (const text of [
  modern('‹prise›«price»(item, 1)'),
  modern('Shop.‹prise›«price»(item, 1)'),
  modern('‹Shap›«Shop».price(item, 1)'),
  modern('item.‹gros›«gross»(1.0)'),
  modern('println(‹True›«true»)'),
  modern('val x : ‹string›«String» = ""'),
  modern('val other = «new »Item(1)'),
  modern('till‹.›« ! »add(item)'),
  modern('item‹ ! ›«.»gross(1.0)'),
  modern('‹val›«var» n = 1\nn = 2'),
  modern('', 'fun f(a : int, «var »n : int) : unit\n  n = a\nend\n'),
  modern('‹val›«var» a = new Ticket\nval b = «consume »a'),
  modern('val n = 18446744073709551615«u»'),
  modern('println(true ‹and›«&&» false)'),
  modern('println(1 ‹===›«==» 1)'),
  modern('‹//›«--» a comment'),
  modern('if true then\n  ()\n‹elif›«else if» false then\n  ()\nend'),
  modern('for i <- ‹[5..1 by -1]›«[1..5 by -1]» do\n  ()\nend'),
  'import Shop\nfun f(size : Size) : int\n  match size with\n    case Small => 1\n«    case Large(_) => ' +
    UNWRITTEN +
    '\n»  end\nend\n',
  `import Shop\nread class A : Priced\n  val cost : int\n«\n  def label(short : bool) : String\n    ${UNWRITTEN}\n  end\n»end\n`,
  'import Shop\nread class A : Priced\n«  val cost : int\n»  def label(short : bool) : String\n    ""\n  end\nend\n',
  'fun f() : unit\n  if true then\n    println(1)«\n  end»\n  println(2)\nend\n',
  '«local »class A\n  def f() : unit\n    ()\n  end\nend\n',
  'trait T\nend\nfun f(x : «local »T) : unit\n  ()\nend\n',
  ...['«(n)»', '(m«, n»)'].map(
    (list) =>
      `read trait T\n  require def show() : String\nend\nread class A : T${list}\n  val m : int\n  val n : String\n  def show() : String\n    this.n\n  end\nend\n`,
  ),
  method('«this.»n'),
  method('this.f«()»'),
  method('‹self›«this».n'),
  'import ‹Shap›«Shop»\n',
  'import Shop (‹prise›«price»)\n',
  'import qualified Shop\nfun f(x : «Shop.»Item) : unit\n  ()\nend\n',
  '«import Shop\n\n»-- About f.\nfun f(x : Till) : unit\n  ()\nend\n',
  'import Shop\n«import Data.Maybe\n»\nfun f() : int\n  unjust(Just(1))\nend\n',
  'module Main\n«\nimport Shop\n»\nfun f(x : Shop.Till) : unit\n  ()\nend\n',
  'import qualified Shop as S\nfun f(x : ‹Shop›«S».Item) : unit\n  ()\nend\n',
  'module Main(‹frist›«first»)\nfun first() : unit\n  ()\nend\n',
  'import qualified Shop\nfun f() : Shop.Item\n  «new »Shop.Item(1)\nend\n',
  'local class A\n  static def g() : int\n    1\n  end\n  def f() : int\n    «A.»g()\n  end\nend\n',
  'local class A\n  ‹val›«var» n : int\n  def f() : unit\n    this.n = 1\n  end\nend\n',
  'read trait T\n  def size() : int\n    1\n  end\nend\nread class A : T\n  def size() : int\n    super.‹sise›«size»()\n  end\nend\n',
  'read trait T\nend\nread class A : T(‹cots›«cost»)\n  val cost : int\nend\n',
  ...['T(«n»)', 'T(g()«, n»)', 'read (T«(n)» + U)'].map(
    (traits) =>
      `read trait T\n  require def show() : String\nend\nread trait U\nend\nread class A : ${traits}\n  val n : String\n  def g() : int\n    1\n  end\n  def show() : String\n    this.n\n  end\nend\n`,
  ),
  'read trait T\n  require def f() : int\nend\nread class A : T«(g())»\n  def g() : int\n    1\n  end\n  def f() : int\n    this.g()\n  end\nend\n',
  'fun f() : unit\n  if true then\n    println(1) -- one\n    -- more«\n  end»\n  -- two\n  println(2)\nend\n',
  'fun f() : unit\n  if true then\n    println("a")«\n  end» {- one\ntwo -}\n  println(2)\nend\n',
  'fun f() : unit\n  println(1)«\nend»',
  'active class A\n  def f() : unit\n    this ! f«()»\n    ()\n  end\nend\n',
  modern('Till.‹opn›«open»()'),
  modern('price(item, ‹cuont›«count» = 1)'),
  modern('match Large(1) : Size with\n  case ‹Lareg›«Large»(n) => ()\n  case Small => ()\nend'),
  modern('till\n  ‹.›«!»add(item)'),
  modern('Just(till)?‹.›«!»add(item)'),
  modern('var a = new Ticket\nval b = «consume »a'),
  modern('', 'fun f(‹val›«var» n : int) : unit\n  n = 1\nend\n'),
  modern('println((18446744073709551615«u»))'),
  modern('println(true ‹or›«||» false)'),
  modern('println(1 ‹!==›«!=» 1)'),
  modern('println(1) ‹//›«--» a comment'),
  modern('‹#›«--» a comment'),
  'import js "./‹txet›«text».js" (box)\n',
  'import js "node:‹paht›«path»" (join)\n',
  'import js "./text.js" (‹bxo›«box»)\n',
  `import js "./text.js" (box)\n${modern('println(‹bxo›«box».size)')}`,
  `import js "./text.js" (box)\n${modern('println(box.‹sise›«size»)')}`,
  `import js "./text.js" as text\n${modern('println(«text.»box.size)')}`,
  'import js "./shapes.js" as Shapes\nfun f(x : Shapes.‹Shap›«Shape») : unit\n  ()\nend\n',
  classic('‹prise›«price»(item, 1);'),
  classic('‹puts›«print»("a");'),
  classic('item‹ ! ›«.»gross(1.0);'),
  classic('print(1 ‹===›«==» 1);'),
  classic('print(18446744073709551615«u»);'),
  classic('for i in ‹[5..1 by -1]›«[1..5 by -1]» print(i);'),
  classic('‹#›«--» a comment'),
]) {
  test(`quick fix ${JSON.stringify(/.*[‹«].*/.exec(text)[0])}`, async () => {
    client.set('main.enc', text.replace(/«[^»]*»|[‹›]/g, ''));
    const diagnostics = await client.diagnostics('main.enc');
    assert.is(diagnostics.length, 1, JSON.stringify(diagnostics));
    const [action] = await client.request('codeAction', 'main.enc', {
      range: diagnostics[0].range,
      context: { diagnostics },
    });
    assert.ok(action, diagnostics[0].message);
    assert.equal(action.diagnostics, diagnostics);
    const fixed = client.edited(action.edit)['main.enc'];
    assert.fixture(fixed, text.replace(/‹[^›]*›|[«»]/g, ''));
    client.set('main.enc', fixed);
    assert.equal(await client.diagnostics('main.enc'), []);
  });
}

for (const [what, text] of [
  ['a variable of `let`', modern('let\n  n : int = 1\nin\n  n = 2\nend')],
  ["a loop's variable", modern('for i <- [1..2] do\n  i = 2\nend')],
  ['`consume` in a classic file', classic('let a = new Ticket;\n    let b = a;')],
  ['a classic field', 'passive class A\n  val n : int\n  def f() : void {\n    this.n = 1;\n  }\n'],
  ['a member of a classic class', 'trait T\n  require n : int\n\npassive class A : T {\n  def f() : void { () }\n}\n'],
]) {
  test(`no quick fix for ${what}`, async () => {
    client.set('main.enc', text);
    const diagnostics = await client.diagnostics('main.enc');
    assert.is(diagnostics.length, 1, JSON.stringify(diagnostics));
    const params = { range: diagnostics[0].range, context: { diagnostics } };
    assert.equal(await client.request('codeAction', 'main.enc', params), []);
  });
}

test('a fix in another file follows an edit that has moved its place', async () => {
  const box = (body) => `fun f() : unit\n${body}end\nlocal class Box\n  val n : int\nend\n`;
  client.set('Box.enc', box('  ()\n'));
  client.set('main.enc', 'import Box\nfun g(box : Box) : unit\n  box.n = 1\nend\n');
  const diagnostics = await client.diagnostics('main.enc');
  const longer = box('  println(1)\n  println(2)\n');
  client.set('Box.enc', longer);
  await client.diagnostics('Box.enc');
  const params = { range: diagnostics[0].range, context: { diagnostics } };
  const [action] = await client.request('codeAction', 'main.enc', params);
  assert.equal(client.edited(action.edit), { 'Box.enc': longer.replace('val n', 'var n') });
});

test.run();
