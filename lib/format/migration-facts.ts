/** What the checker has found out about a classic module that its modern text has to say. */
import type { Span } from '../diagnostics/source.ts';
import type { Module } from '../resolve/module.ts';
import { transitiveImports } from '../resolve/transitive.ts';
import type { Path } from '../syntax/tree.ts';
import { showType } from '../types/show.ts';
import { callablesOf, type CheckedModule } from '../types/symbols.ts';
import { walk } from '../types/tree.ts';
import type { Type } from '../types/type.ts';
import type { MigrationFacts } from './migrate.ts';
import { rewrite } from './rewrite.ts';

const keyOf = ({ start, end }: Span, name = ''): string => `${start}:${end}:${name}`;

export function migrationFactsOf(checked: CheckedModule): MigrationFacts {
  const messages = new Set<string>();
  const loops = new Map<string, Type>();
  for (const { body } of callablesOf(checked)) {
    if (!body) continue;
    walk(body, (expr) => {
      if (expr.kind === 'send') messages.add(keyOf(expr.span, expr.callee.name));
      // Only a variable that the checker made for a loop's value has the span of that loop.
      if (expr.kind === 'declare') for (const { span, type } of expr.variables) loops.set(keyOf(span), type);
      return true;
    });
  }
  return {
    isMessage: ({ span, name }) => messages.has(keyOf(span, name.text)),
    valueOf(loop) {
      const type = loops.get(keyOf(loop));
      return type && { type: showType(type), zero: zeroOf(type) };
    },
    inherited: inheritedNames(checked.module),
  };
}

const zeros = new Map(Object.entries({ int: '0', uint: '0', real: '0.0', bool: 'false', maybe: 'Nothing' }));

/** The text of an expression for a type's zero value. It can rely on a new array's items being zero values. */
function zeroOf(type: Type): string {
  if (type.kind === 'object' && !type.nominal.builtin) return 'null';
  return zeros.get(type.kind) ?? `new [${showType(type)}](1)(0)`;
}

function inheritedNames(module: Module): Map<string, string[]> {
  const wanted = new Set<string>();
  rewrite(module.syntax, (node, field) => {
    if (field === 'path' && (node as Path).namespace === undefined) wanted.add((node as Path).name.text);
    return node;
  });
  const namesOf = ({ syntax }: Module): string[] =>
    (syntax.exports ?? syntax.declarations.map(({ name }) => name)).map(({ text }) => text);
  const opened = [...module.imports].flatMap(([{ isTransitive }, imported]) => (isTransitive ? [imported] : []));
  for (const name of [module, ...opened].flatMap(namesOf)) wanted.delete(name);
  const inherited = new Map<string, string[]>();
  for (const each of transitiveImports(module)) {
    const names = namesOf(each).filter((name) => wanted.delete(name));
    if (names.length > 0) inherited.set(each.name, names);
  }
  return inherited;
}
