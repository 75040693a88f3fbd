/** From the tree of a classic file to the one that the modern parser would give for the same program. */
import { Reporter } from '../diagnostics/diagnostic.ts';
import { SourceFile, type Span } from '../diagnostics/source.ts';
import { partsOfBlock } from '../syntax/c.ts';
import { assign, named, unit } from '../syntax/classic/nodes.ts';
import { parseInput } from '../syntax/input.ts';
import { lex } from '../syntax/modern/lexer.ts';
import { keywords } from '../syntax/token.ts';
import type { Callable, Clause, Expr, ExprOf, Import, Literal, Module, Name, TypeParam } from '../syntax/tree.ts';
import { closesWithEnd } from './precedence.ts';
import { rewrite } from './rewrite.ts';

/** What the classic syntax leaves to the checker, and the modern one spells out. */
export interface MigrationFacts {
  /** Whether this `.` sends a message. */
  isMessage(call: ExprOf<'method'>): boolean;
  /** For a loop whose value is used: the modern text of its type, and of its value if it runs no iteration. */
  valueOf(loop: Span): { readonly type: string; readonly zero: string } | undefined;
  /** The names that the file has only because what it imports has imported them, by module. */
  readonly inherited: ReadonlyMap<string, readonly string[]>;
}

/** Beside the keywords, the words that begin a construct where a classic program may have them as a variable. */
const reserved: ReadonlySet<string> = new Set([...keywords, 'borrow', 'try', 'catch', 'finally', 'throw', 'defer']);

/** The length beyond which the expression after an arrow reads better as a block. */
const SHORT = 60;

export function migrate(module: Module, facts: MigrationFacts): Module {
  return new Migration(module, facts).run();
}

class Migration {
  private readonly words: ReadonlySet<string>;
  private readonly text: string;
  private valuedLoops = 0;

  constructor(
    private readonly module: Module,
    private readonly facts: MigrationFacts,
  ) {
    this.text = module.file.text;
    this.words = new Set(this.text.match(/[\p{ID_Continue}']+/gu));
  }

  run(): Module {
    const { module } = this;
    const implied = module.imports.filter(({ span }) => span.end === 0);
    const written = module.imports.filter(({ span }) => span.end > 0);
    const added = [
      ...implied.map(({ name, only }) => [name.text, only!.map(({ text }) => text)] as const),
      ...this.facts.inherited,
    ];
    const imports = [...written, ...added.map(([name, only]) => this.newImport(name, only, written))];
    const embeds = inCapitals(module.embeds, module.file);
    return rewrite({ ...module, isClassic: undefined, imports, embeds }, (node, field) => this.replace(node, field));
  }

  private fresh(stem: string): string {
    let name = stem;
    while (this.words.has(name)) name += '_';
    return name;
  }

  private replace(node: object, field: string): object {
    if ('isTransitive' in node) return { ...node, isTransitive: undefined };
    if (field === 'only' || field === 'hiding') return this.renamed(node as Name);
    const isMember =
      field === 'fields' ||
      field === 'methods' ||
      ('kind' in node && (node.kind === 'field' || node.kind === 'method'));
    const own = 'name' in node && node.name && !isMember ? { ...node, name: this.renamed(node.name as Name) } : node;
    if (field === 'literal') return respelled(own as Literal);
    if (field === 'clauses') return withBareOperands(this.clause(own as Clause));
    if ('helpers' in own) return withTypeParamsInPlace(own as Callable, (own as Callable).name.span);
    return withBareOperands('kind' in own ? this.expression(own as Expr) : own);
  }

  /** Renames a name that the modern syntax reserves. Members need no renaming, as they may have any name. */
  private renamed(name: Name): Name {
    return reserved.has(name.text) ? { ...name, text: this.fresh(`${name.text}_`) } : name;
  }

  /** Makes an import, placed after the other imports, or else above the first declaration and its comments. */
  private newImport(name: string, only: readonly string[], others: readonly Import[]): Import {
    const { file, declarations, embeds, comments } = this.module;
    const last = (others.at(-1) ?? this.module.name)?.span;
    let start = last ? this.text.indexOf('\n', last.end) : Infinity;
    const first = Math.min(declarations[0]!.span.start, embeds[0]?.start ?? Infinity);
    if (start < 0 || start > first) {
      start = first;
      for (const comment of comments.toReversed()) {
        const isAttached = comment.start < start && /^\n?[ \t]*$/.test(this.text.slice(comment.end, start));
        if (isAttached && this.text[comment.start] !== '#') start = comment.start;
      }
    }
    const span = { file, start, end: start };
    const [module, ...names] = [name, ...only].map((text) => ({ text, span }));
    return { name: module!, isPackage: false, qualified: false, only: names, hiding: [], alias: undefined, span };
  }

  private expression(expr: Expr): Expr {
    switch (expr.kind) {
      case 'method':
        return { ...expr, send: expr.maySend ? this.facts.isMessage(expr) : expr.send, maySend: undefined };
      case 'declare': {
        // The declaration's span is widened to its `let`, so that a blank line above the `let` is kept.
        const before = /\blet[ \t]+$/.exec(this.text.slice(Math.max(0, expr.span.start - 20), expr.span.start));
        return { ...expr, span: { ...expr.span, start: expr.span.start - (before?.[0].length ?? 0) } };
      }
      case 'block':
        return { ...expr, body: expr.body.flatMap(statementsIn) };
      case 'closure':
        return withTypeParamsInPlace({ ...expr, body: this.afterArrow(expr.body, expr.span.start) }, expr.span);
      case 'while':
      case 'repeat':
      case 'for':
        return this.loop({ ...expr, givesValue: undefined });
      default:
        return expr;
    }
  }

  private clause(clause: Clause): Clause {
    return { ...clause, body: this.afterArrow(clause.body, (clause.guard ?? clause.pattern).span.end) };
  }

  /** A short expression stays beside its arrow, and all else becomes a block. */
  private afterArrow(body: Expr, from: number): Expr {
    const only = lone(body);
    const { start, end } = only.span;
    const isShort =
      end - start <= SHORT && !closesWithEnd(only) && !this.hasComment(from, Math.max(start, body.span.end));
    if (isShort) return only;
    return body.kind === 'block' ? body : { kind: 'block', body: [body], span: body.span };
  }

  private hasComment(from: number, to: number): boolean {
    const { comments } = this.module;
    let [low, high] = [0, comments.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (comments[middle]!.start < from) low = middle + 1;
      else high = middle;
    }
    return (comments[low]?.start ?? Infinity) < to;
  }

  /** A modern loop gives no value, so a variable keeps the value of each iteration. */
  private loop(loop: ExprOf<'while' | 'repeat' | 'for'>): Expr {
    const value = this.facts.valueOf(loop.span);
    if (!value || loop.body.kind !== 'block') return loop;
    const at = (position: number): Span => ({ ...loop.span, start: position, end: position });
    const text = this.fresh(++this.valuedLoops > 1 ? `last${this.valuedLoops}` : 'last');
    const iteration = loop.body.body.at(-1)!;
    const keep = assign(named({ text, span: at(iteration.span.start) }), iteration, iteration.span);
    const body = { ...loop.body, body: [...loop.body.body.slice(0, -1), keep] };
    const declaration = parsedAt(`var ${text} : ${value.type} = ${value.zero}`, at(loop.span.start));
    const result = named({ text, span: at(loop.span.end) });
    return { kind: 'block', body: [declaration, { ...loop, body }, result], span: loop.span };
  }
}

/** Parses a statement of modern text, and positions it at `span`. */
function parsedAt(text: string, span: Span): Expr {
  const [statement] = parseInput(new SourceFile('', text), new Reporter()).statements;
  return rewrite(statement!, (node, field) => ('span' in node && field !== 'literal' ? { ...node, span } : node));
}

const declares = (body: readonly Expr[]): boolean => body.some(({ kind }) => kind === 'declare');

/** A block among statements is needed only as a scope, and in last place not even as that. */
function statementsIn(statement: Expr, index: number, all: readonly Expr[]): readonly Expr[] {
  if (statement.kind !== 'block') return [statement];
  const isLast = index === all.length - 1;
  if (statement.body.length === 0) return isLast && index > 0 ? [unit(statement.span)] : [];
  return isLast || !declares(statement.body) ? statement.body : [statement];
}

/** Unwraps a block that holds only one expression. */
function lone(expr: Expr): Expr {
  if (expr.kind !== 'block' || expr.body.length > 1 || declares(expr.body)) return expr;
  return expr.body[0] ?? unit(expr.span);
}

/** Braces around one operand only group it. */
function withBareOperands(node: object): object {
  const bare = (value: Expr | undefined): unknown => (value?.kind === 'block' ? lone(value) : value);
  const fields = Object.entries(node).map(([key, value]: [string, Expr | Expr[] | undefined]) => [
    key,
    key === 'body' || key === 'otherwise' ? value : Array.isArray(value) ? value.map(bare) : bare(value),
  ]);
  return Object.fromEntries(fields) as object;
}

/** Type parameters that were only implied have their spans among the parameters. */
function withTypeParamsInPlace<T extends { readonly typeParams?: readonly TypeParam[] }>(node: T, before: Span): T {
  const span = { ...before, end: before.start };
  const typeParams = (node.typeParams ?? []).map((param) => ({ ...param, name: { ...param.name, span } }));
  return { ...node, typeParams };
}

/** A literal that the parser made up gets a text of its own. */
function respelled(literal: Literal): Literal {
  const { file, start, end } = literal.span;
  const written = file.text.slice(start, end);
  let text: string;
  if (literal.kind === 'integer' && !/^[-\d]/.test(written)) text = String(literal.value);
  else if (literal.kind === 'string' && !spells(written, literal.value)) text = quoted(literal.value);
  else return literal;
  return { ...literal, span: { file: new SourceFile(file.path, text), start: 0, end: text.length } };
}

function spells(text: string, value: string): boolean {
  const { tokens } = lex(new SourceFile('', text), new Reporter());
  return tokens.length === 2 && tokens[0]!.kind === 'string' && tokens[0]!.text === value;
}

const escapes = new Map(Object.entries({ '"': '\\"', '\\': '\\\\', '\n': '\\n', '\t': '\\t', '\r': '\\r' }));

function quoted(value: string): string {
  return `"${value.replace(/["\\\p{Cc}]/gu, (char) => escapes.get(char) ?? `\\u{${char.charCodeAt(0).toString(16)}}`)}"`;
}

/** The top-level blocks of C, at the same places in a text that has the modern words around them. */
function inCapitals(blocks: readonly Span[], { path, text }: SourceFile): Span[] {
  let [changed, copied] = ['', 0];
  for (const block of blocks) {
    const { header, body } = partsOfBlock(block);
    changed += `${text.slice(copied, block.start)}EMBED${text.slice(header.start, header.end)}`;
    changed += `${header.end < body.start ? 'BODY' : ''}${text.slice(body.start, body.end)}END`;
    copied = block.end;
  }
  const file = new SourceFile(path, changed);
  return blocks.map((block) => ({ ...block, file }));
}
