// What has to hold of the language server for any program and any edit.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { compile } from 'encorec';
import { languagePrograms } from '../support/corpus.js';
import { folderWith, root } from '../support/files.js';
import { Client } from '../support/lsp.js';
import { settings } from '../support/properties.js';
import { editsOf, projectAfter } from '../support/versions.js';

const test = suite('language server, for any code');

const classicFolder = join(root, 'spec', 'classic', 'programs');
const classics = readdirSync(classicFolder)
  .filter((name) => name.endsWith('.out'))
  .map((name) => readFileSync(join(classicFolder, name.replace(/out$/, 'enc')), 'utf8'));
const programs = [...languagePrograms.map(({ text }) => text), ...classics].filter(
  (text) => !/^import js|^#\+/m.test(text),
);
const places = fc.tuple(fc.constantFrom(...programs), fc.nat()).map(([text, n]) => [text, n % text.length]);

let client;
test.before(async () => {
  client = await Client.start(folderWith());
});
test.after(async () => {
  await client.stop();
  assert.equal(client.logs, []);
});

test('after any edits, the diagnostics are those of a fresh check', async () => {
  const summary = (file, line, code, message) => `${file}:${line} ${code} ${message.split('\n')[0]}`;
  await fc.assert(
    fc.asyncProperty(editsOf(12), async (edits) => {
      for (let count = 0; count <= edits.length; count++) {
        const files = projectAfter(edits.slice(0, count));
        const paths = Object.keys(files);
        for (const path of paths) client.set(path, files[path]);
        // Each file is then asked for again, as one may have been answered before the next had changed.
        for (const path of paths) client.set(path, files[path]);
        const shown = [];
        for (const path of paths)
          for (const { range, code, message } of await client.diagnostics(path))
            shown.push(summary(path, range.start.line + 1, code, message));
        const sources = Object.fromEntries(paths.map((path) => [join(client.folder, path), files[path]]));
        const fresh = Object.keys(sources).flatMap((entry) =>
          compile(entry, { sources }).diagnostics.filter(({ file }) => file === entry),
        );
        assert.equal(
          shown.sort(),
          fresh.map(({ file, line, code, message }) => summary(file.split('/').at(-1), line, code, message)).sort(),
        );
      }
    }),
    settings(3),
  );
  for (const uri of [...client.documents.keys()]) client.close(uri);
});

test('every request is answered wherever the typing has stopped', () =>
  fc.assert(
    fc.asyncProperty(places, fc.boolean(), async ([text, at], keepsRest) => {
      client.set('main.enc', text.slice(0, at) + (keepsRest ? text.slice(at).replace(/.*/, '') : ''));
      const position = client.document('main.enc').positionAt(at);
      const range = { start: { line: 0, character: 0 }, end: position };
      const methods = [
        'completion',
        'signatureHelp',
        'hover',
        'definition',
        'documentHighlight',
        'documentSymbol',
        'codeAction',
        'formatting',
      ];
      await Promise.all(
        methods.map((method) =>
          client.request(method, 'main.enc', { position, range, context: { diagnostics: [] }, options: {} }),
        ),
      );
      assert.not((await client.diagnostics('main.enc')).some(({ code }) => code.startsWith('internal/')));
    }),
    settings(25),
  ));

test('any name of a program can be given a fresh one, unless the language or the library has it', () =>
  fc.assert(
    fc.asyncProperty(places, async ([text, at]) => {
      client.set('main.enc', text);
      // C may name a field too, and then a rename is refused.
      fc.pre(!/\bembed\b/i.test(text));
      fc.pre(!(await client.diagnostics('main.enc')).some(({ severity }) => severity === 1));
      const position = client.document('main.enc').positionAt(at);
      const range = await client.request('prepareRename', 'main.enc', { position }).catch(() => undefined);
      fc.pre(range !== undefined);
      const name = client.document('main.enc').getText(range);
      fc.pre(name !== '_');
      const edit = await client
        .request('rename', 'main.enc', { position, newName: `${name}_2b` })
        .catch(({ message }) => assert.match(message, 'not in this project'));
      if (edit) assert.is(client.edited(edit)['main.enc'].replaceAll('_2b', ''), text);
    }),
    settings(12),
  ));

test.run();
