/** Warnings where a habit from JavaScript is accepted, and does something else. */
import { replaceWith } from '../../diagnostics/fix.ts';
import { excerpt, type Span } from '../../diagnostics/source.ts';
import type * as Syntax from '../../syntax/tree.ts';
import { immutableForm } from '../content.ts';
import type { Expr } from '../tree.ts';
import type { Type } from '../type.ts';
import type { Body } from './body.ts';

const PLACEHOLDER = /\$\{ *([\p{ID_Start}_][\p{ID_Continue}']*)[^{}"\\\n]*\}/gu;

/** It reads the source, so that an escape, as in `"$\&{name}"`, says that the text is meant. */
export function warnOfPlaceholder(body: Body, span: Span): void {
  const { module, owner } = body.callable;
  const written = span.file.text.slice(span.start, span.end);
  if (!written.includes('${') || module.syntax.isClassic) return;
  const isKnown = (name: string): boolean =>
    body.has(name) || (name === 'this' && owner !== undefined) || body.names.own.function.has(name);
  const found = [...written.matchAll(PLACEHOLDER)];
  const first = found.find(([, name]) => isKnown(name!));
  if (!first) return;
  const start = span.start + first.index;
  const isSimple = found.every(([, name]) => isKnown(name!)) && !/[{}]/.test(written.replace(PLACEHOLDER, ''));
  body.report(
    'style/plain-placeholder',
    { ...span, start, end: start + first[0].length },
    'this stays as it is written',
    {
      hint: `to put the value in, write \`f"${first[0].slice(1)}"\`; if the text is meant, \`$\\&{\``,
      fix: isSimple ? replaceWith(span, `f${written.replaceAll('${', '{')}`) : undefined,
    },
  );
}

/** For a value that is bound or printed. */
export function warnOfAwaitedUnit(body: Body, value: Expr): void {
  if (value.kind !== 'operation' || value.operation !== 'await' || body.callable.module.syntax.isClassic) return;
  const { span } = value;
  const future = /^await\((.*)\)$/su.exec(span.file.text.slice(span.start, span.end))?.[1];
  const isPath = future !== undefined && /^[\p{ID_Continue}'.]+(\([^()]*\))?$/u.test(future);
  const wrapped = (text: string): string => (isPath ? `${text}.await` : `(${text}).await`);
  body.report('style/awaited-unit', span, "`await(…)` gives `()`, not the future's value", {
    hint: `for the value, write \`${wrapped(excerpt(value.args[0]!.span))}\``,
    fix: future === undefined ? undefined : replaceWith(span, wrapped(future)),
  });
}

/** For a call of a method whose value is not wanted. JavaScript's `sort`, `reverse`, `set` and `add` change their object. */
export function warnOfLostCopy(body: Body, { name }: Syntax.ExprOf<'method'>, call: Expr): void {
  const last = call.kind === 'block' ? call.body.at(-1)! : call;
  const isCollection = (type: Type): boolean => type.kind === 'object' && immutableForm(type.nominal) !== undefined;
  const isCopy =
    (last.kind === 'method' && isCollection(last.target.type) && isCollection(last.type)) ||
    (last.kind === 'call' && last.type.kind === 'array') ||
    (last.kind === 'new' && last.nominal.syntax.isRecord);
  if (!isCopy || /map$/.test(name.text)) return;
  body.report(
    'style/unused-value',
    call.span,
    `\`${name.text}\` changes nothing, and the copy that it gives is not used`,
    {
      hint: `keep it, as in \`x = x.${name.text}(…)\``,
    },
  );
}
