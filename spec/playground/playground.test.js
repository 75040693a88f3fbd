import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { deflateSync } from 'node:zlib';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { chromiumPath, launchBrowser, openPage } from '../support/browser.js';
import { node, program } from '../support/cli.js';
import { folderWith, root } from '../support/files.js';

const all = suite('playground');
const test = chromiumPath ? all : all.skip;
const sources = join(root, 'lib/tools/playground');
const examples = readdirSync(join(sources, 'examples'))
  .sort()
  .map((file) => readFileSync(join(sources, 'examples', file), 'utf8'));
const requests = [];
let file, browser, server, url, page, errors;

all.before(async () => {
  if (!chromiumPath) return;
  const folder = folderWith();
  const [built] = await Promise.all([
    node([join(sources, 'build.js'), folder]),
    launchBrowser().then((launched) => (browser = launched)),
  ]);
  if (built.status !== 0) throw new Error(built.stderr);
  file = join(folder, 'index.html');
  server = createServer((request, response) => {
    requests.push(request.url);
    response.setHeader('content-type', 'text/html').end(readFileSync(file));
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  url = `http://127.0.0.1:${server.address().port}/any/folder/`;
  ({ page, errors } = await openPage(browser, url));
});

all.after(async () => {
  await browser?.close();
  server?.close();
});

const linkTo = (source, rest = '') => `#v=1&code=${deflateSync(source).toString('base64url')}${rest}`;
const statusIs = (text, where = page) => where.locator('#status', { hasText: text }).waitFor();
const editorText = async (where = page) => (await where.locator('#editor .cm-line').allTextContents()).join('\n');

async function outcome(where = page) {
  const status = await where.locator('#status:is(.good, .bad)').textContent();
  return { status, output: await where.textContent('#output') };
}

async function type(source) {
  await page.focus('#editor .cm-content');
  await page.keyboard.press('ControlOrMeta+a');
  await page.keyboard.insertText(source);
}

async function run(source) {
  await type(source);
  await page.keyboard.press('ControlOrMeta+Enter');
  return outcome();
}

test('it opens with an example that has run, its messages and its JavaScript', async () => {
  assert.is((await outcome()).status, 'Finished');
  assert.equal(await page.locator('.heads span').allTextContents(), ['Main', 'Barista #1', 'Barista #2', 'Grinder #1']);
  assert.equal((await page.locator('#picture li').allTextContents()).slice(0, 4), [
    'main to Main',
    'Main sends brew to Barista #1',
    'Main sends brew to Barista #2',
    'Barista #1 sends grind to Grinder #1',
  ]);
  assert.is(await page.locator('svg .message').count(), 5);
  assert.is(await page.locator('svg .wait.get').count(), 2);
  assert.is(await page.locator('svg .wait.await').count(), 1);
  assert.equal((await page.locator('#editor .token-keyword').allTextContents()).slice(0, 3), [
    'record',
    'active',
    'class',
  ]);
  await page.focus('#picture-tab');
  await page.keyboard.press('ArrowRight');
  await page.locator('#script', { hasText: 'export class Grinder' }).waitFor();
  await page.keyboard.press('ArrowRight');
  assert.ok(await page.isVisible('#picture svg'));
});

test('each of the other examples does what its comment says', async () => {
  const expected = [
    ['Finished', /^The ball is served\.\n(ping\npong\n){3}$/],
    ['Finished', /^Welcome!\nHere is your soup\.\n$/],
    ['Finished', /^120 so far\n460 so far\n550 so far\n960 so far\n$/],
    ['Finished', /^Seats left: 0\n$/],
    ['1 error', /^error\[capability\/aliased-linear\][^]*`consume basket`/],
    ['Deadlock', /Guest #1 waits for Guest #2 at main\.enc:5:5/],
    ['Finished', /^The sum is 10\.\n$/],
    ['Finished', /^\{"to":2,"be":2,"or":1,"not":1\}\nbe: 33%\nnot: 17%\n$/],
  ];
  for (let index = 1; index < examples.length; index++) {
    await page.selectOption('#examples', { index: index + 1 });
    const { status, output } = await outcome();
    assert.is(status, expected[index - 1][0], output);
    assert.match(output, expected[index - 1][1]);
  }
});

test('errors are marked while typing, and a place in the output leads to its line', async () => {
  await type(program('val total = 1\nprintln("😀{}", totl)'));
  assert.is(await page.textContent('.cm-lintRange-error'), 'totl');
  await page.keyboard.press('F8');
  assert.match(await page.textContent('.cm-diagnostic'), 'did you mean total?');
  await page.click('#run');
  assert.is((await outcome()).status, '1 error');
  await page.click('#output .place');
  for (const key of ['Delete', 'Delete', 'Delete', 't', 'o', 't', 'a', 'ControlOrMeta+Enter'])
    await page.keyboard.press(key);
  assert.equal(await outcome(), { status: 'Finished', output: '😀1\n' });
});

test('the editor indents and formats, and the keyboard can leave it', async () => {
  await type('fun f( ) : int');
  await page.keyboard.type('\nif true then\n1\nelse\n2\nend\nend');
  const text = 'fun f() : int\n  if true then\n    1\n  else\n    2\n  end\nend';
  assert.fixture(await editorText(), text.replace('()', '( )'));
  for (const key of ['Escape', 'Shift+Tab', 'Shift+Tab', 'Enter']) await page.keyboard.press(key);
  await page.locator('#editor', { hasText: 'f()' }).waitFor();
  assert.fixture(await editorText(), 'fun f() : int\n  if true then 1 else 2 end\nend\n');
});

test('each way to end is told, and what the page lacks is refused in words', async () => {
  for (const [source, status, output] of [
    [program('print("a")\nexit(3)\nprint("b")'), 'Exited with status 3', /^a$/],
    [program('println("a".at(1))'), 'Ended with a fault', /^fault\[IndexOutOfBounds\]/],
    [program('println(f(1))', 'fun f(n : int) : int\n  1 + f(n)\nend'), 'Ended with a fault', /StackOverflow/],
    [program('while true do\n  print("0123456789")\nend'), 'Stopped: too much output', /^\d{1000000}$/],
    [`import Random\n${program('println(random(1))')}`, 'Finished', /^0\n$/],
    [`import js "node:fs" as Fs\n${program('()')}`, '1 error', /cannot import JavaScript modules/],
    [program('EMBED (unit) puts("C"); END'), '1 error', /cannot compile C/],
  ]) {
    const result = await run(source);
    assert.is(result.status, status, result.output.slice(0, 500));
    assert.match(result.output, output);
  }
});

test('Stop ends an endless loop, and a long run draws only its start', async () => {
  await type(program('println("going")\nwhile true do\n  ()\nend'));
  await page.click('#run');
  await page.locator('#output', { hasText: 'going' }).waitFor();
  await page.click('#stop');
  await statusIs('Stopped');
  assert.is(page.frames().length, 1);
  const echo = 'active class Echo\n  def one() : int\n    1\n  end\nend';
  const asks = 'val echo = new Echo\nvar sum = 0\nrepeat i <- 100000 do\n  sum += get(echo ! one())\nend\nprint(sum)';
  assert.equal(await run(program(asks, echo)), { status: 'Finished', output: '100000' });
  assert.match(await page.textContent('.summary'), /^The first \d{3} messages, among 2 actors/);
});

test('a link carries the program and its seed to a page that is opened as a file', async () => {
  const source = `${examples.find((each) => each.includes('Shuffle'))}-- é 😀`;
  await type(source);
  let seed = 0;
  for (let sold = ''; !sold.includes('-1'); sold = (await outcome()).output) {
    assert.ok(++seed < 20);
    await page.fill('#seed', String(seed));
    await page.keyboard.press('Enter');
  }
  await page.click('#share');
  await statusIs(/link/i);
  const other = await openPage(browser, pathToFileURL(file).href + new URL(page.url()).hash);
  await statusIs('A shared program', other.page);
  assert.fixture(await editorText(other.page), source);
  assert.is(await other.page.textContent('#output'), '');
  await other.page.click('#run');
  assert.equal(await outcome(other.page), { status: 'Finished', output: 'Seats left: -1\n' });
  assert.equal(other.errors, []);
  await other.page.close();
  await page.fill('#seed', '');
});

test('a bad link is refused, and no link replaces what was being written', async () => {
  await type('-- mine');
  for (const [fragment, message] of [
    [linkTo(examples[0]).slice(0, -9), 'damaged'],
    ['#v=2&code=AAAA', 'another version'],
    [linkTo(' '.repeat(5_000_000)), 'larger than 256 KiB'],
    [linkTo('-- theirs'), 'A shared program'],
  ]) {
    await page.goto(url + fragment);
    await statusIs(message);
  }
  await page.goto(url);
  assert.is(await editorText(), '-- mine');
});

test('text stays text, and embedded JavaScript has neither the page nor the network', async () => {
  const markup = '</script><img src=x><b>bold</b>';
  const attempt = (code) =>
    `println(get(EMBED js (Fut[String]) (async () => ${code})().then(String, () => "refused") END))`;
  const attempts = ['self.origin', 'document', 'indexedDB.open("a")', `fetch("${url}probe", { mode: "no-cors" })`];
  await page.goto(url + linkTo(program([`println("${markup}")`, ...attempts.map(attempt)].join('\n'))));
  await statusIs('A shared program');
  await page.click('#run');
  assert.equal(await outcome(), { status: 'Finished', output: `${markup}\nnull\nrefused\nrefused\nrefused\n` });
  assert.is(await page.locator('main :is(b, img[src=x])').count(), 0);
  assert.equal([...new Set(requests)], ['/any/folder/']);
});

test('a narrow window needs no sideways scrolling, and the page has had no errors', async () => {
  await page.setViewportSize({ width: 340, height: 700 });
  assert.is(await page.evaluate('document.documentElement.scrollWidth'), 340);
  assert.equal(errors, []);
});

all.run();
