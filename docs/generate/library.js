import { readdirSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { interfaceOf } from './interface.js';
import { page, table } from './markdown.js';
import { inSections } from './sections.js';

/** @import { Item } from './interface.js' */
/** @typedef {{ name: string, doc: string, declarations: Item[] }} Module */

const SOURCE = 'the comments in std/';

/**
 * The interface of each module under a folder, with the `name` by which it is imported.
 * @param {string} folder
 * @returns {Module[]}
 */
export function readLibrary(folder) {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.enc'))
    .map((path) => path.slice(0, -4).split(sep).join('.'));
  return names.sort().map((name) => {
    const path = `${name.replaceAll('.', '/')}.enc`;
    return { name, ...interfaceOf(`std/${path}`, readFileSync(join(folder, path))) };
  });
}

/**
 * The public functions and methods that have no comment. A constructor may rely on that of its class.
 * @param {readonly Module[]} modules
 */
export function undocumented(modules) {
  return modules
    .flatMap(({ declarations }) => declarations.flatMap((declaration) => [declaration, ...declaration.members]))
    .filter(({ kind, name, doc }) => (kind === 'function' || (kind === 'method' && name !== 'init')) && !doc)
    .map(({ place, name }) => `${place}: ${name}`);
}

/**
 * The index, and a page for each first part of a module's name, by file name.
 * @param {readonly Module[]} modules
 * @returns {Record<string, string>}
 */
export function libraryPages(modules) {
  /** @param {Module} module */
  const groupOf = ({ name }) => name.replace(/\..*/, '');
  /** @param {Module} module */
  const link = (module) =>
    `[\`${module.name}\`](${groupOf(module)}.md#${module.name.toLowerCase().replaceAll('.', '')})`;
  /** @param {Module} module */
  const summary = ({ doc }) => doc.split(/(?<=\.)\s/)[0] ?? '';
  const index = page(SOURCE, 'Standard library', [
    'Use a module with `import`: see [modules](../language.md#modules).',
    ...inSections(modules).flatMap(({ title, members }) => [
      `## ${title}`,
      table(
        ['Module', 'Contents'],
        members.map((module) => [link(module), summary(module)]),
      ),
    ]),
  ]);
  const groups = [...new Set(modules.map(groupOf))].map((group) => [
    `${group}.md`,
    page(SOURCE, `Library: ${group}`, modules.filter((module) => groupOf(module) === group).flatMap(moduleSection)),
  ]);
  return Object.fromEntries([['README.md', index], ...groups]);
}

/** @param {Module} module */
function moduleSection({ name, doc, declarations }) {
  /** @param {readonly Item[]} items */
  const rows = (items) => items.map((item) => [`\`${item.signature}\``, item.doc]);
  /** @param {string[]} kinds */
  const ofKind = (...kinds) => declarations.filter(({ kind }) => kinds.includes(kind));
  return [
    `## ${name}`,
    doc,
    table(['Type', 'Description'], rows(ofKind('typedef'))),
    table(['Function', 'Description'], rows(ofKind('function'))),
    ...ofKind('record', 'class', 'trait', 'data', 'case').flatMap((type) => [
      `${type.kind === 'case' ? '####' : '###'} ${type.kind} ${type.name}`,
      `\`${type.signature}\``,
      type.doc,
      table(['Member', 'Description'], rows(type.members)),
    ]),
  ];
}
