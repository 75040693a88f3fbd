import { isCapitalised, parseTypeName } from '../modern/types.ts';
import type { Token } from '../token.ts';
import type { Name, Type, TypeParam } from '../tree.ts';
import { typeConstructors } from './lexer.ts';
import { namedType } from './nodes.ts';
import type { Reader } from './reader.ts';

const renamed = new Map([
  ['void', 'unit'],
  ['string', 'String'],
]);
const primitives = new Set(['int', 'uint', 'real', 'bool', 'char', 'unit']);

/** Parses a type. From loosest to tightest, the operators are `->`, then `Fut` and its like, `+`, `*`. */
export function parseType(reader: Reader): Type {
  return reader.nested(() => {
    const start = reader.token;
    const items = reader.is('(') ? reader.list('(', ')', () => parseType(reader)) : undefined;
    let params: readonly Type[];
    if (!items) params = [parseApplied(reader)];
    else params = reader.is('->') ? items : [parseComposite(reader, '+', grouped(reader, start, items))];
    if (!reader.accept('->')) return params[0]!;
    return { kind: 'function', params, result: parseType(reader), span: reader.spanFrom(start) };
  });
}

function parseApplied(reader: Reader): Type {
  const { text } = reader.token;
  if (!reader.isAny(typeConstructors) || reader.vocabulary.types.has(text) || reader.is('<', reader.peek()))
    return parseComposite(reader, '+', parseSimpleType(reader));
  const name = reader.name('a type');
  if (reader.token.startsLine) reader.unexpected('a type', { hint: `say what it holds: \`${text} int\`` });
  return namedType(name, [reader.nested(() => parseApplied(reader))], reader.spanFrom(name.span));
}

/** After an annotated number, `+` and `*` are arithmetic. */
function parseComposite(reader: Reader, operator: '+' | '*', first: Type): Type {
  const part = (simple: Type): Type => (operator === '+' ? parseComposite(reader, '*', simple) : simple);
  const parts = [part(first)];
  const mayBeTrait = first.kind === 'composite' || (first.kind === 'named' && isCapitalised(first.path.name.text));
  while (mayBeTrait && reader.accept(operator)) parts.push(part(parseSimpleType(reader)));
  return parts.length === 1 ? parts[0]! : { kind: 'composite', operator, parts, span: reader.spanFrom(first.span) };
}

function grouped(reader: Reader, start: Token, items: readonly Type[]): Type {
  const span = reader.spanFrom(start);
  if (items.length === 0)
    reader.fail('syntax/unexpected', span, '`()` is a value, not a type', { hint: 'its type is `void`' });
  return items.length === 1 ? { ...items[0]!, span } : { kind: 'tuple', items, span };
}

export function parseSimpleType(reader: Reader): Type {
  const start = reader.token;
  if (reader.is('('))
    return grouped(
      reader,
      start,
      reader.list('(', ')', () => parseType(reader)),
    );
  if (reader.accept('[')) {
    const item = parseType(reader);
    reader.close(start, ']');
    return { kind: 'array', item, span: reader.spanFrom(start) };
  }
  if (reader.accept('embed')) {
    if (reader.token.kind !== 'foreign') reader.unexpected('a type of C');
    const code = reader.advance().text.trim();
    reader.expect('end');
    return { kind: 'embed', code, span: reader.spanFrom(start) };
  }
  if (start.kind !== 'name') reader.unexpected('a type');
  if (!isCapitalised(start.text)) {
    const { text, span } = reader.name('a type');
    return namedType({ text: renamed.get(text) ?? text, span });
  }
  const path = reader.path('a type', true);
  const args = parseAngled(reader, () => parseType(reader));
  return { kind: 'named', path, args, extensions: [], span: reader.spanFrom(start) };
}

function parseAngled<T>(reader: Reader, item: () => T): T[] {
  return reader.isAttached('<') ? reader.list('<', '>', item) : [];
}

/** A value of any classic type could be sent to an actor, so all type parameters are `sharable`. */
export function parseTypeParams(reader: Reader): TypeParam[] {
  return parseAngled(reader, () => ({
    name: parseDeclaredName(reader, 'a type parameter'),
    mode: 'sharable',
    bound: reader.accept(':') ? parseType(reader) : undefined,
  }));
}

/** The name that a declaration gives to a type. */
export function parseDeclaredName(reader: Reader, what: string): Name {
  const name = parseTypeName(reader, what);
  if (renamed.has(name.text))
    reader.complain('syntax/reserved-word', name.span, `\`${name.text}\` is a built-in type, so it cannot be ${what}`);
  return name;
}

/** Parses something with more type parameters in scope. */
export function withTypeParams<T>(reader: Reader, params: readonly TypeParam[], parse: () => T): T {
  if (params.length === 0) return parse();
  const typeVariables = new Set([...reader.typeVariables, ...params.map(({ name }) => name.text)]);
  return reader.having({ typeVariables }, parse);
}

/** A lower-case name in the types of parameters declares a type parameter, unless it is one already. */
export function impliedTypeParams(reader: Reader, types: readonly Type[]): TypeParam[] {
  const found = new Map<string, Name>();
  const visit = (type: Type): void => {
    if (type.kind === 'array') visit(type.item);
    else if (type.kind === 'tuple') type.items.forEach(visit);
    else if (type.kind === 'composite') type.parts.forEach(visit);
    else if (type.kind === 'function') [...type.params, type.result].forEach(visit);
    else if (type.kind === 'named') {
      const { name } = type.path;
      const isKnown = [primitives, reader.typeVariables, reader.vocabulary.types, found].some((names) =>
        names.has(name.text),
      );
      if (!isKnown && !isCapitalised(name.text)) found.set(name.text, name);
      type.args.forEach(visit);
    }
  };
  types.forEach(visit);
  return [...found.values()].map((name) => ({ name, mode: 'sharable', bound: undefined }));
}
