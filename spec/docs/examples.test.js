// Runs the examples of the README and docs/. Each `encore` block is a whole program or module.
// - With an `output` block after it, it must print exactly that.
// - With an `error` block, that is its stderr, and it must fail unless the block holds only warnings. Compile errors need no `Main`.
// - With neither, it must check without a diagnostic.
// A block marked `file=Shapes.enc` can be imported by the later examples of its page. ONLY=regexp selects pages.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { encorec } from '../support/cli.js';
import { folderWith, root } from '../support/files.js';
import { examplesOf } from '../support/markdown.js';

const test = suite('docs');
const only = new RegExp(process.env.ONLY ?? '');
const read = (path) => readFileSync(join(root, path), 'utf8');
const paths = [
  'README.md',
  ...readdirSync(join(root, 'docs'), { recursive: true })
    .sort()
    .map((path) => join('docs', path)),
].filter((path) => only.test(path) && existsSync(join(root, path)));

const inPages = paths
  .filter((path) => path.endsWith('.md'))
  .flatMap((page) =>
    examplesOf(read(page)).map(({ line, files, ...example }) => ({
      ...example,
      name: `${page}:${line}`,
      cwd: folderWith(files),
    })),
  );
const inFiles = paths
  .filter((path) => path.endsWith('.out'))
  .map((path) => {
    const entry = path.replace(/\.out$/, '.enc');
    return { name: entry, entry, cwd: root, output: read(path) };
  });
const examples = [...inPages, ...inFiles];
const results = new Map();

test.before(() => {
  for (const { name, entry, cwd, output, error } of examples) {
    const runs = output !== undefined || /^(fault|deadlock)\b/m.test(error ?? '');
    results.set(name, encorec([runs ? 'run' : 'check', entry], { cwd }));
  }
});

/** A block cannot show whether its last line is ended. */
const ended = (text) => text.replace(/[^\n]$/, '$&\n');

for (const { name, output = '', error = '' } of examples) {
  test(name, async () => {
    const { status, stdout, stderr } = await results.get(name);
    assert.fixture(ended(stderr), error);
    assert.fixture(ended(stdout), output);
    assert.is(status, /^(error|fault|deadlock)\b/m.test(error) ? 1 : 0);
  });
}

test('each link leads to a file, and to one of its headings', () => {
  const anchorsOf = (path) =>
    [...read(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = paths
    .filter((path) => path.endsWith('.md'))
    .flatMap((page) =>
      [
        ...read(page)
          .replace(/```[^]*?```|`[^`\n]*`/g, 'code')
          .matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g),
      ]
        .filter(([, file, anchor]) => {
          const target = file ? join(page, '..', file) : page;
          return !existsSync(join(root, target)) || (anchor && !anchorsOf(target).includes(anchor));
        })
        .map(([link]) => `${page} ${link}`),
    );
  assert.equal(broken, []);
});

test('each path of the source that a page names exists', () => {
  const missing = paths
    .filter((path) => path.endsWith('.md'))
    .flatMap((page) =>
      [...read(page).matchAll(/`((?:bin|docs|lib|rt|spec|std|\.ci)\/[\w./-]*)`/g)]
        .filter(([, path]) => !existsSync(join(root, path)))
        .map(([, path]) => `${page} ${path}`),
    );
  assert.equal(missing, []);
});

test.run();
