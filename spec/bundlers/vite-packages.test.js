// Vite's dev server bundles installed packages ahead of the page, which must not give the page two of any.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { chromiumPath, launchBrowser } from '../support/browser.js';
import { pluginFor } from '../support/bundlers.js';
import { installedProject } from '../support/installed.js';
import { build, counter } from '../support/projects.js';
import { skipSuite } from '../support/skip.js';

const test = suite("packages in Vite's dev server");

const commonJs = (name) => ({
  [`node_modules/${name}/package.json`]: JSON.stringify({ name, version: '1.0.0' }),
  [`node_modules/${name}/index.js`]: `exports.${name} = () => '${name}';`,
});

test('a package has one instance, CommonJS dependencies load, and the page loads once', async () => {
  const root = installedProject({
    ...commonJs('inner'),
    ...commonJs('direct'),
    ...commonJs('deep'),
    'source/Counter.enc': `${counter}extern fun inner() : String from "inner"\nfun label() : String\n  inner()\nend\n`,
    'src/Page.enc': `import "counter"
import Deep
extern fun direct() : String from "direct"
fun again() : Fut[int]
  next()
end
fun labels() : [String]
  [label(), direct(), deeper()]
end
`,
    'src/Deep.enc': 'extern fun deep() : String from "deep"\nfun deeper() : String\n  deep()\nend\n',
    'main.js': `import { next } from 'counter';
import { again, labels } from './src/Page.enc';
document.title = [await next(), await again(), ...labels()].join();`,
    'index.html': '<script type="module" src="/main.js"></script>',
  });
  writeFileSync(join(root, 'package.json'), '{"type":"module","dependencies":{"counter":"*"}}');
  await build(root, 'source/Counter.enc', '-o', 'node_modules/counter');
  const [browser, vite] = await Promise.all([launchBrowser(), import('vite')]);
  const plugins = [await pluginFor('vite', root)];
  const server = await vite.createServer({ root, plugins, logLevel: 'silent', server: { host: '127.0.0.1', port: 0 } });
  try {
    const page = await browser.newPage();
    const [errors, loads] = [[], []];
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('request', (request) => request.isNavigationRequest() && loads.push(request.url()));
    await page.goto((await server.listen()).resolvedUrls.local[0]);
    await page.waitForFunction('document.title').catch(() => assert.unreachable(errors.join()));
    assert.equal([await page.title(), errors, loads.length], ['1,2,inner,direct,deep', [], 1]);
  } finally {
    await browser.close();
    await server.close();
  }
});

if (chromiumPath) test.run();
else skipSuite("packages in Vite's dev server", 'there is no chromium on PATH');
