/** A program's annotations as JavaScript data. Their arguments are literals, so nothing has to run. */
import { type BoundaryOptions, needsBox } from '../../analyse/exports.ts';
import type { Program } from '../../driver/pipeline.ts';
import type * as Syntax from '../../syntax/tree.ts';
import type { AnnotationUse } from '../../types/symbols.ts';
import type { Type } from '../../types/type.ts';
import type { Annotated } from './api-types.ts';

export function annotationsOf({ modules }: Program, options: BoundaryOptions): Annotated[] {
  return modules.flatMap(({ module, annotations }) =>
    (annotations?.uses ?? []).map((use) => ({
      name: use.target,
      module: module.name,
      kind: use.kind,
      annotation: use.value.nominal.name,
      args: argumentsOf(use, options),
    })),
  );
}

function argumentsOf({ written, value: { nominal } }: AnnotationUse, options: BoundaryOptions): Annotated['args'] {
  const positional = written.filter(({ kind }) => kind !== 'assign');
  const entries = nominal.init!.params.map(({ name, type, isVariadic }, index) => {
    const named = written.find(
      (arg) => arg.kind === 'assign' && arg.target.kind === 'name' && arg.target.path.name.text === name,
    );
    if (named?.kind === 'assign') return [name, dataOf(named.value, type, options)];
    if (isVariadic && type.kind === 'array')
      return [name, positional.slice(index).map((item) => dataOf(item, type.item, options))];
    return [name, dataOf(positional[index] ?? nominal.fields.get(name)!.syntax.initial!, type, options)];
  });
  return Object.fromEntries(entries) as Annotated['args'];
}

/** As the value would cross the boundary. An integer too large for a `number` stays a `bigint`. */
function dataOf(syntax: Syntax.Expr, type: Type, options: BoundaryOptions): unknown {
  if (syntax.kind === 'array' && type.kind === 'array')
    return syntax.items.map((item) => dataOf(item, type.item, options));
  if (syntax.kind === 'tuple' && type.kind === 'tuple')
    return syntax.items.map((item, index) => dataOf(item, type.items[index]!, options));
  if (syntax.kind === 'just' && type.kind === 'maybe') {
    const value = dataOf(syntax.item, type.item, options);
    return needsBox(type.item) ? { value } : value;
  }
  if (syntax.kind !== 'literal') return undefined;
  const { literal } = syntax;
  if (literal.kind !== 'integer')
    return 'value' in literal ? literal.value : literal.kind === 'null' ? null : undefined;
  const isNumber = type.kind === 'real' || (options.int !== 'bigint' && Number.isSafeInteger(Number(literal.value)));
  return isNumber ? Number(literal.value) : literal.value;
}
