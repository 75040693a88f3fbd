// However an editor saves a file, it is the same program.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compile } from 'encorec';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { encorec, runSource } from '../support/cli.js';
import { folderWith } from '../support/files.js';

const test = suite('sources');

const VALID = `-- Grüße
active class Main
  def main() : unit
    val n = 2
    val task = async
      n
        - 1
    end
    match get(task) with
      case 1 =>
        println("é😀")
      end
      case _ => println(1 / n)
    end
  end
end
`;
const FAULTY = VALID.replace('      n\n', '      m\n').replace('    end\n  end\n', '  end\n');

const variants = {
  'a byte-order mark': (text) => Buffer.from(`\ufeff${text}`),
  'CRLF': (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  'CR': (text) => Buffer.from(text.replaceAll('\n', '\r')),
  'no final newline': (text) => Buffer.from(text.trimEnd()),
  'trailing spaces': (text) => Buffer.from(text.replaceAll('\n', ' \t\n')),
  'a #! line': (text) => Buffer.from(text.replace(/.*/, '#!/usr/bin/env -S encorec run')),
  'tabs': (text) => Buffer.from(text.replace(/^ +/gm, (spaces) => '\t'.repeat(spaces.length))),
  'no-break spaces': (text) => Buffer.from(text.replace(/^ +/gm, (spaces) => '\u00a0'.repeat(spaces.length))),
  'UTF-16LE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'UTF-16BE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'UTF-16 without a mark': (text) => Buffer.from(text, 'utf16le'),
};

function outcome(content) {
  const { diagnostics, modules } = compile('main.enc', { sources: { 'main.enc': content } });
  // The edits of a fix follow the file's own white space.
  const reports = diagnostics.map((diagnostic) => ({ ...diagnostic, fix: diagnostic.fix?.title }));
  return { diagnostics: reports, code: modules.map(({ code }) => code) };
}

test('the samples are what they claim to be', async () => {
  assert.equal(await runSource(variants['UTF-16LE'](VALID)), { status: 0, stdout: 'é😀\n', stderr: '' });
  assert.equal(
    outcome(FAULTY).diagnostics.map(({ code, line }) => `${line} ${code}`),
    ['6 name/unknown', '9 syntax/missing-end'],
  );
});

for (const [name, save] of Object.entries(variants)) {
  test(`a file with ${name} gives the same code and the same errors`, () => {
    for (const text of [VALID, FAULTY]) assert.equal(outcome(save(text)), outcome(text));
  });
}

test('bytes that are not UTF-8 are pointed out', () => {
  const [only, ...more] = outcome(Buffer.from(VALID, 'latin1')).diagnostics;
  assert.equal([only.message, only.line, only.column, more], ['this file is not valid UTF-8', 1, 6, []]);
});

test('an empty file is an empty module', () => {
  assert.equal(outcome(Buffer.alloc(0)).diagnostics, []);
});

test('a package.json may have a byte-order mark, and must be in UTF-8', async () => {
  const text = '{"name":"cafe","description":"café","type":"module","encore":{"entry":"main.enc"}}';
  const files = { 'main.enc': 'extern fun one() : int from "./one.js"\n', 'one.js': 'export const one = () => 1;' };
  const [marked, ...others] = await Promise.all(
    [`\ufeff${text}`, Buffer.from(text, 'latin1'), variants['UTF-16LE'](text)].map(async (manifest) => {
      const cwd = folderWith({ ...files, 'package.json': manifest });
      return { cwd, ...(await encorec(['build'], { cwd })) };
    }),
  );
  const read = (path) => JSON.parse(readFileSync(join(marked.cwd, 'dist', path), 'utf8'));
  assert.equal([read('package.json').description, read('encore/js/package.json').type], ['café', 'module']);
  for (const { stderr } of others) assert.match(stderr, 'package.json is not in UTF-8');
});

test.run();
