// Vite's build and its dev server, in headless Chromium. SCREENSHOT=FILE.png keeps a picture of the example page.
import { checkPrimeSync } from 'node:crypto';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { casesIn } from '../support/cases.js';
import { chromiumPath, launchBrowser, openPage } from '../support/browser.js';
import { pluginFor, shopProject } from '../support/bundlers.js';
import { root, writeFiles } from '../support/files.js';
import { installedProject } from '../support/installed.js';
import { skipSuite } from '../support/skip.js';

const test = suite('in a browser');
const read = (...path) => readFileSync(join(...path), 'utf8');
const host = { host: '127.0.0.1', port: 0 };
let browser, vite;

/** Builds a project, and calls `use` with its address. */
async function withBuilt(config, use) {
  await vite.build({ logLevel: 'silent', ...config });
  const server = await vite.preview({ root: config.root, configFile: false, logLevel: 'silent', preview: host });
  try {
    await use(server.resolvedUrls.local[0]);
  } finally {
    await server.close();
  }
}

test.before(async () => {
  [browser, vite] = await Promise.all([launchBrowser(), import('vite')]);
});
test.after(() => browser?.close());

test('the example page finds primes', async () => {
  const project = installedProject();
  cpSync(join(root, 'docs', 'examples', 'browser-page'), project, { recursive: true });
  await withBuilt({ root: project }, async (url) => {
    const { page, errors } = await openPage(browser, url);
    await page.click('button');
    await page.waitForSelector('button:enabled');
    const found = (await page.locator('li').allTextContents()).map((text) => BigInt(text.replaceAll(',', '')));
    assert.equal([errors, found.length, found.filter((n) => !checkPrimeSync(n)).length], [[], 24, 0]);
    assert.ok(found.at(-1) > 5e11);
    if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });
  });
});

test("the library's test programs print what they do on Node, and its modules that need Node say so", async () => {
  const programs = join(root, 'spec', 'library', 'programs');
  const modules = readdirSync(join(root, 'std'), { recursive: true })
    .filter((path) => path.endsWith('.enc') && !read(root, 'std', path).includes('needs Node.js'))
    .map((path) => path.slice(0, -4).split(/[/\\]/).join('.'));
  const project = installedProject({
    'index.html': '<script type="module" src="./page.js"></script>',
    // Each module is kept whole, whatever the programs use of it.
    'page.js': `${modules.map((name, n) => `import * as m${n} from '../node_modules/encorec/dist/std/${name}.js';`).join('\n')}
window.library = [${modules.map((_, n) => `m${n}`)}];
window.programs = import.meta.glob('./*.enc', { query: '?main' });`,
    'environment.enc': `import System\n\nactive class Main\n  def main() : unit\n    println(environment("HOME"))\n  end\nend\n`,
  });
  cpSync(programs, project, { recursive: true });
  await withBuilt({ root: project, plugins: [await pluginFor('vite', project)] }, async (url) => {
    const { page, errors } = await openPage(browser, url);
    const start = (name, length) =>
      page.evaluate(
        async ([path, wanted]) => {
          let printed = '';
          console.log = (line) => (printed += `${line}\n`);
          await globalThis.programs[path]();
          for (let n = 0; n < 4000 && printed.length < wanted; n++) await new Promise((done) => setTimeout(done, 5));
          return printed;
        },
        [`./${name}.enc`, length],
      );
    for (const file of casesIn(programs, '.out')) {
      const expected = read(programs, file);
      await page.reload();
      assert.fixture(await start(file.slice(0, -4), expected.length), expected, `${file} ${errors}`);
    }
    assert.equal(errors, []);
    const [refusal] = await Promise.all([page.waitForEvent('pageerror'), start('environment', 0)]);
    assert.match(refusal.message, 'needs Node.js');
  });
});

test('the dev server shows an error, and reloads when an imported module is mended, changes or appears', async () => {
  const rules = (head, body) => ({ 'src/Shop/Rules.enc': `${head}\nfun bonus() : int\n  ${body}\nend\n` });
  const project = shopProject({
    'index.html': `<script>console.log = (line) => document.documentElement.append(line);</script>
<script type="module" src="./src/app.js"></script>
<script type="module" src="./src/Main.enc?main"></script>`,
    ...rules('', 'oops'),
  });
  const plugins = [await pluginFor('vite', project)];
  const server = await vite.createServer({ root: project, plugins, logLevel: 'silent', server: host });
  try {
    const { page } = await openPage(browser, (await server.listen()).resolvedUrls.local[0]);
    const shows = (text) =>
      page.waitForFunction((t) => globalThis.document.documentElement.innerText.includes(t), text);
    const overlayShows = (text) => page.locator('vite-error-overlay').getByText(text).first().waitFor();
    await overlayShows('Rules.enc:3:3');
    writeFiles(project, rules('', '1'));
    await shows('8 LEFT');
    await shows('7 each');
    writeFiles(project, rules('', 'get(async(100))'));
    await shows('107 LEFT');
    writeFiles(project, rules('import Extra', 'extra()'));
    await overlayShows('there is no module `Extra`');
    writeFiles(project, { 'src/Extra.enc': 'fun extra() : int\n  20\nend\n' });
    await shows('27 LEFT');
  } finally {
    await server.close();
  }
});

if (chromiumPath) test.run();
else skipSuite('in a browser', 'there is no chromium on PATH');
