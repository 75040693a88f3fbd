// The text of a snapshot: what `compile` gives for a file of snapshots/. A case may ask for more on its first line:
// `-- snapshot: facade` adds the facade and its declarations, `unoptimised` and `bigint` set those options.
import { readdirSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compile } from 'encorec';
import { root } from '../support/files.js';

export const folder = join(import.meta.dirname, 'snapshots');

const SETTINGS = ['facade', 'unoptimised', 'bigint'];

/** The names, less the extension, of the files in snapshots/ that have it. */
export function namesWith(extension) {
  return readdirSync(folder)
    .filter((file) => file.endsWith(extension))
    .map((file) => file.slice(0, -extension.length))
    .sort();
}

function settingsOf(path) {
  const settings = /^-- snapshot: (.*)/.exec(readFileSync(path, 'utf8'))?.[1].split(', ') ?? [];
  const unknown = settings.find((setting) => !SETTINGS.includes(setting));
  if (unknown) throw new Error(`${path}:1: \`${unknown}\` is none of ${SETTINGS.join(', ')}`);
  return settings;
}

/** Takes out what depends on where the checkout is, and WebAssembly in base64, which depends on clang's version. */
function portable(text) {
  return text
    .replaceAll(pathToFileURL(root).href, '<encorec>')
    .replaceAll(`${folder.replaceAll(sep, '/')}/`, '')
    .replaceAll(/"AGFzbQ[\w+/=]*"/g, '"<WebAssembly>"');
}

export function snapshotOf(name) {
  const path = join(folder, `${name}.enc`);
  const settings = settingsOf(path);
  const { ok, diagnostics, modules, facade } = compile(path, {
    optimize: !settings.includes('unoptimised'),
    int: settings.includes('bigint') ? 'bigint' : 'number',
  });
  if (!ok) throw new Error(diagnostics.map(({ file, line, message }) => `${file}:${line}: ${message}`).join('\n'));
  const parts = modules.map(({ file, code }) => [file, code]);
  if (settings.includes('facade'))
    parts.push([facade.file, facade.code], [facade.file.replace(/js$/, 'd.ts'), facade.declarations]);
  return portable(parts.map(([file, code]) => `// ---- ${file}\n${code.trimEnd()}\n`).join('\n'));
}
