/** Missing and unreachable cases, by Maranget's usefulness algorithm ("Warnings for pattern matching", 2007). */
import type { Reporter } from '../diagnostics/diagnostic.ts';
import { type Span } from '../diagnostics/source.ts';
import { addCase } from '../syntax/fixes.ts';
import { showType } from './show.ts';
import { isSubtype } from './subtype.ts';
import type { Nominal } from './symbols.ts';
import type { Clause, Expr, Pattern, TypeTest } from './tree.ts';
import { isClass, membersOf, type Type } from './type.ts';

/** A pattern without its variables. `undefined` matches everything. */
type Shape =
  | {
      readonly head: Head;
      readonly items: readonly Shape[];
      /** More heads that the pattern matches, with the same items. */
      readonly also?: readonly Head[];
      /** Whether the pattern also matches values that no head stands for. */
      readonly isPartial?: true;
    }
  | undefined;
type Row = readonly Shape[];

interface Head {
  readonly key: unknown;
  readonly arity: number;
  readonly show: (items: readonly string[]) => string;
  /** All the heads of this head's type, if they can be listed. */
  readonly family?: () => readonly Head[];
  readonly isExtractor?: true;
}

/** Checking coverage is NP-hard. A match that takes more steps than this, for its size, gets no warnings. */
const STEPS_PER_CLAUSE = 2000;
const MAX_DEPTH = 500;
const MAX_COMBINATIONS = 1000;

const applied =
  (name: string) =>
  (items: readonly string[]): string =>
    `${name}(${items.join(', ')})`;
const maybeHeads: readonly Head[] = [
  { key: 'Just', arity: 1, show: applied('Just'), family: () => maybeHeads },
  { key: 'Nothing', arity: 0, show: () => 'Nothing', family: () => maybeHeads },
];
const boolHeads: readonly Head[] = [true, false].map((key) => ({
  key,
  arity: 0,
  show: () => String(key),
  family: () => boolHeads,
}));

function caseHead(nominal: Nominal): Head {
  const family = (): Head[] =>
    (nominal.syntax.isRecord ? [nominal] : nominal.inclusions[0]!.type.nominal.cases).map(caseHead);
  return { key: nominal, arity: nominal.fields.size, show: applied(nominal.name), family };
}

function memberHead(union: Type, member: Type): Head {
  const show = ([item]: readonly string[]): string => (item === '_' ? `_ : ${showType(member)}` : item!);
  return {
    key: `member ${membersOf(union).indexOf(member)}`,
    arity: 1,
    show,
    family: () => membersOf(union).map((each) => memberHead(union, each)),
  };
}

function shapeOfTest({ subject, target, covered }: TypeTest, item: Shape): Shape {
  const [head, ...also] = covered.map((member) => memberHead(subject, member));
  if (
    head &&
    subject.kind === 'union' &&
    membersOf(target).every((each) => covered.some((member) => isSubtype(member, each)))
  )
    return { head, also, items: [item] };
  const cases = membersOf(target).flatMap((each) =>
    isClass(each) && each.nominal.syntax.kind === 'case' ? [caseHead(each.nominal)] : [],
  );
  if (cases.length === 1 && isClass(target) && target.nominal.typeParams.every(({ retention }) => !retention)) {
    const shape = item ?? { head: cases[0]!, items: Array<Shape>(cases[0]!.arity).fill(undefined) };
    const member = subject.kind === 'union' ? subject.parts.find((part) => isSubtype(target, part)) : undefined;
    return member ? { head: memberHead(subject, member), items: [shape] } : shape;
  }
  if (head) return { head, also, items: [item], isPartial: true };
  // Any class may include a trait, so tests for traits never cover a type completely.
  return { head: { key: `type ${showType(target)}`, arity: 1, show: () => '_' }, items: [item] };
}

/** A shape for each way of choosing among the pattern's alternatives. */
function shapesOf(pattern: Pattern): Shape[] {
  const under = (head: Head, items: readonly Pattern[] = []): Shape[] =>
    combinations(items.map(shapesOf)).map((row) => ({ head, items: row }));
  switch (pattern.kind) {
    case 'wildcard':
    case 'bind':
      return [undefined];
    case 'nothing':
      return under(maybeHeads[1]!);
    case 'just':
      return under(maybeHeads[0]!, [pattern.item]);
    case 'case':
      return under(caseHead(pattern.nominal), pattern.items);
    case 'constant':
      return under(
        boolHeads.find(({ key }) => key === pattern.value) ?? { key: pattern.value, arity: 0, show: () => '_' },
      );
    case 'tuple': {
      const head: Head = { key: 'tuple', arity: pattern.items.length, show: applied(''), family: () => [head] };
      return under(head, pattern.items);
    }
    case 'either':
      return pattern.alternatives.flatMap(shapesOf);
    case 'test':
      return shapesOf(pattern.item).map((item) => shapeOfTest(pattern.test, item));
    case 'extractor':
      // A literal against a `JsValue`, whose values cannot be listed.
      if (pattern.result.kind === 'constant') return under({ key: pattern.result.value, arity: 0, show: () => '_' });
      // An extractor may succeed or fail whatever the other patterns do.
      return under({ key: pattern, arity: 0, show: () => '_', isExtractor: true });
  }
}

function combinations(columns: readonly Row[]): Row[] {
  const total = columns.reduce((product, { length }) => product * length, 1);
  if (total > MAX_COMBINATIONS) throw new TooHard();
  return Array.from({ length: total }, (_, number) => {
    let rest = number;
    return columns.map((column) => {
      const shape = column[rest % column.length];
      rest = Math.floor(rest / column.length);
      return shape;
    });
  });
}

function headsOf({ head, also = [] }: NonNullable<Shape>): Head[] {
  return [head, ...also];
}

class TooHard extends Error {}

class Search {
  constructor(private steps: number) {}

  /** Values that `row` matches and no row of `rows` does, written as patterns, if there are any. */
  witness(rows: readonly Row[], row: Row, depth = 0): string[] | undefined {
    this.steps -= rows.length + row.length;
    if (this.steps < 0 || depth > MAX_DEPTH) throw new TooHard();
    if (rows.length === 0) return row.map(() => '_');
    if (row.length === 0) return undefined;
    const [first, ...rest] = row;
    const groups = new Map<unknown, Row[]>();
    const defaults: Row[] = [];
    for (const [shape, ...others] of rows) {
      if (!shape) defaults.push(others);
      for (const { key } of shape ? headsOf(shape) : [])
        if (!groups.get(key)?.push([...shape!.items, ...others])) groups.set(key, [[...shape!.items, ...others]]);
    }
    const blanks = (head: Head): Shape[] => Array<Shape>(head.arity).fill(undefined);
    const under = (head: Head, items: Row): string[] | undefined => {
      const specialised = [...(groups.get(head.key) ?? []), ...defaults.map((others) => [...blanks(head), ...others])];
      const found = this.witness(specialised, [...items, ...rest], depth + 1);
      return found && [head.show(found.slice(0, head.arity)), ...found.slice(head.arity)];
    };
    if (first?.isPartial) return this.witness(defaults, rest, depth + 1) && row.map(() => '_');
    if (first)
      return headsOf(first).reduce<string[] | undefined>((found, head) => found ?? under(head, first.items), undefined);
    const family = rows.find(([shape]) => shape?.head.family)?.[0]?.head.family?.() ?? [];
    const absent = family.find((head) => !groups.has(head.key));
    if (family.length === 0 || absent) {
      const found = this.witness(defaults, rest, depth + 1);
      return found && [absent?.show(blanks(absent).map(() => '_')) ?? '_', ...found];
    }
    for (const head of family) {
      const found = under(head, blanks(head));
      if (found) return found;
    }
    return undefined;
  }
}

function hasExtractor(shape: Shape): boolean {
  return shape !== undefined && (shape.head.isExtractor ?? shape.items.some(hasExtractor));
}

/** Warns of missing and unreachable cases, and tells whether the clauses are proved to cover every value. */
export function checkCoverage(reporter: Reporter, subject: Expr, clauses: readonly Clause[], match: Span): boolean {
  const search = new Search(STEPS_PER_CLAUSE * (clauses.length + 50));
  // Earlier rows by their head, so that a long list of distinct cases is checked in linear time.
  const byHead = new Map<unknown, Row[]>();
  const catchAlls: Row[] = [];
  const rows: Row[] = [];
  try {
    for (const { pattern, guard } of clauses) {
      const alternatives = pattern.kind === 'either' ? pattern.alternatives : [pattern];
      for (const alternative of alternatives) {
        let isReached = false;
        for (const shape of shapesOf(alternative)) {
          const sameHead = byHead.get(shape?.head.key) ?? [];
          const earlier = shape && !shape.also ? [...sameHead, ...catchAlls.slice(0, 1)] : rows;
          isReached ||= search.witness(earlier, [shape]) !== undefined;
          if (guard) continue;
          rows.push([shape]);
          (shape ? sameHead : catchAlls).push([shape]);
          if (shape) byHead.set(shape.head.key, sameHead);
        }
        const what = alternative === pattern ? 'case' : 'alternative';
        if (!isReached) reporter.report('pattern/unreachable', alternative.span, `this ${what} is never reached`);
      }
    }
    // A value that is known to be one case, or that extractors take apart, may well be covered.
    const isOneCase =
      membersOf(subject.type).every((type) => isClass(type) && type.nominal.syntax.kind === 'case') &&
      !clauses.some(({ pattern }) => pattern.kind === 'test');
    if (isOneCase || rows.some(([shape]) => hasExtractor(shape))) return false;
    const [missing] = search.witness(rows, [undefined]) ?? [];
    if (missing === undefined) return true;
    reporter.report(
      'pattern/missing-case',
      subject.span,
      missing === '_' ? 'this match does not cover every value' : `this match does not cover \`${missing}\``,
      {
        hint: `add \`case ${missing} => …\``,
        fix: addCase(match, missing),
      },
    );
  } catch (error) {
    if (!(error instanceof TooHard)) throw error;
  }
  return false;
}
