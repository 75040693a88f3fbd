/** Functions and methods. One with several heads, or with a pattern or a guard in its head, is one `match`. */
import type { Token } from '../token.ts';
import type { Callable, Clause, Expr, Name, Param, Pattern, Type, TypeParam } from '../tree.ts';
import { parseExpression } from './expressions.ts';
import { asBlock, named, unit } from './nodes.ts';
import { parseUntyped } from './patterns.ts';
import type { Reader } from './reader.ts';
import { impliedTypeParams, parseType, parseTypeParams, withTypeParams } from './types.ts';
import { spelling } from './vocabulary.ts';

interface Slot {
  readonly pattern: Pattern;
  readonly type: Type;
  /** Present if the pattern is a plain name. */
  readonly param: Param | undefined;
}

interface Head {
  readonly name: Name;
  readonly typeParams: readonly TypeParam[];
  readonly slots: readonly Slot[];
  readonly result: Type;
}

interface Equation extends Head {
  readonly guard: Expr | undefined;
  readonly body: Expr;
}

function parseHead(reader: Reader, what: string): Head {
  const name = reader.word(what);
  const written = parseTypeParams(reader);
  const slots = reader.list('(', ')', () => parseSlot(reader));
  reader.expect(':', { hint: 'state the result type; it is `: void` if there is no result' });
  const implied = withTypeParams(reader, written, () =>
    impliedTypeParams(
      reader,
      slots.map(({ type }) => type),
    ),
  );
  return { name, typeParams: [...written, ...implied], slots, result: parseType(reader) };
}

function parseSlot(reader: Reader): Slot {
  if (reader.token.kind !== 'name' && !reader.beginsExpression()) reader.name('the name of a parameter');
  const pattern = parseUntyped(reader);
  reader.expect(':', {
    hint: `a parameter states its type: \`${pattern.kind === 'name' ? pattern.name.text : 'x'} : int\``,
  });
  const type = parseType(reader);
  if (pattern.kind !== 'name') return { pattern, type, param: undefined };
  const { name } = pattern;
  return { pattern, type, param: reader.variables.add(name, { name, mutable: false, type, fallback: undefined }) };
}

function parseEquation(reader: Reader, opener: Token, what: string): Equation {
  return reader.variables.scoped(() => {
    const head = parseHead(reader, what);
    const parseRest = (): Pick<Equation, 'guard' | 'body'> => {
      const guard = reader.accept('when') ? parseExpression(reader) : undefined;
      const body = parseExpression(reader);
      if (reader.is(';')) endAtSemicolon(reader, opener);
      else if (!reader.is('|') && !reader.mayEndMember()) reader.unexpected('the end of the body');
      return { guard, body };
    };
    const rest = withTypeParams(reader, head.typeParams, () => reader.recover('member', parseRest, opener));
    return { ...head, ...(rest ?? { guard: undefined, body: { kind: 'error', span: reader.spanFrom(opener) } }) };
  });
}

/** A `;` after a body does no harm, unless more was meant to follow. */
function endAtSemicolon(reader: Reader, opener: Token): void {
  const semicolon = reader.advance();
  const { startsLine, indent } = reader.token;
  if (reader.atDeclaration() || reader.is('}') || (startsLine && indent <= opener.indent)) return;
  reader.fail('syntax/unexpected', semicolon, 'a body is one expression, which ends before this `;`', {
    hint: 'put the expressions between `{` and `}`',
  });
}

/** Parses a function or method, after its `def` or `stream`. */
export function parseCallable(reader: Reader, opener: Token, what: string): Callable {
  const equations = [parseEquation(reader, opener, what)];
  const [first] = equations as [Equation];
  while (reader.accept('|')) {
    const equation = parseEquation(reader, opener, what);
    const { name, slots } = equation;
    if (name.text === first.name.text && slots.length === first.slots.length) equations.push(equation);
    else {
      reader.complain(
        'syntax/unexpected',
        name.span,
        'the heads of a function have one name and one number of parameters',
        {
          notes: [{ span: first.name.span, text: 'the first head' }],
          hint: 'begin another function with `def`',
        },
      );
      equations.push({ ...first, guard: undefined, body: { kind: 'error', span: name.span } });
    }
  }
  const isPlain = equations.length === 1 && !first.guard && first.slots.every(({ param }) => param);
  const params = paramsOf(reader, first, isPlain);
  return callable(reader, opener, first, params, asBlock(isPlain ? first.body : matchOf(reader, params, equations)));
}

/** Parses a trait's requirement, after its `require`. */
export function parseRequirement(reader: Reader, opener: Token): Callable {
  const head = reader.variables.scoped(() => parseHead(reader, 'the name of a method'));
  return callable(reader, opener, head, paramsOf(reader, head, true), undefined);
}

function paramsOf(reader: Reader, { slots }: Head, keepsNames: boolean): Param[] {
  return slots.map(({ pattern, type, param }, index) => {
    if (param && keepsNames) return param;
    return {
      name: reader.vocabulary.fresh(`arg${index + 1}`, pattern.span),
      mutable: false,
      type,
      fallback: undefined,
    };
  });
}

function matchOf(reader: Reader, params: readonly Param[], equations: readonly Equation[]): Expr {
  const [first] = equations as [Equation];
  const differs = (a: Type, b: Type): boolean => spelling(a.span) !== spelling(b.span);
  const clauses = equations.map(({ name: { span }, slots, result, guard, body }): Clause => {
    const items = slots.map(({ pattern, type }, index): Pattern =>
      differs(type, params[index]!.type) ? { kind: 'typed', pattern, type, span: pattern.span } : pattern,
    );
    const only: Pattern = items[0] ?? { kind: 'name', name: { text: '_', span }, span };
    return {
      pattern: items.length > 1 ? { kind: 'tuple', items, span } : only,
      guard,
      body: differs(result, first.result) ? { kind: 'ascription', value: body, type: result, span: body.span } : body,
    };
  });
  const { span } = first.name;
  const items = params.map(({ name }) => named(name));
  const subject: Expr = items.length > 1 ? { kind: 'tuple', items, span } : (items[0] ?? unit(span));
  return { kind: 'match', subject, clauses, span: reader.spanFrom(span) };
}

function callable(
  reader: Reader,
  opener: Token,
  head: Head,
  params: readonly Param[],
  body: Expr | undefined,
): Callable {
  return {
    kind: 'function',
    name: head.name,
    typeParams: head.typeParams,
    params,
    result: head.result,
    body,
    helpers: [],
    isStream: opener.text === 'stream',
    isPrivate: false,
    isExtractor: false,
    extern: undefined,
    span: reader.spanFrom(opener),
  };
}
