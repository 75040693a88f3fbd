import type { Reporter } from '../../diagnostics/diagnostic.ts';
import { type Advice } from '../../diagnostics/fix.ts';
import { cover, type Span } from '../../diagnostics/source.ts';
import { Cursor } from '../cursor.ts';
import { foreignSyntaxHint } from '../foreign-syntax-hints.ts';
import { parsePath } from '../modern/types.ts';
import { describeToken, type Token } from '../token.ts';
import type { Expr, Name, Path } from '../tree.ts';
import { classicHints } from './foreign-syntax-hints.ts';
import type { Initialisers } from './initialisers.ts';
import { named } from './nodes.ts';
import { Variables } from './variables.ts';
import type { Vocabulary } from './vocabulary.ts';

const declarationWords = new Set(['def', 'class', 'passive', 'trait', 'typedef', 'import']);
/** Tokens that go on with a construct even from the start of a line. */
const continuations = new Set(['else', 'in', 'then', 'with', '{', '}', ')', ']', '|', ';']);
const starters = new Set(
  '( [ { \\ - | embed false for if let match new not null this true unless while Just Nothing'.split(' '),
);

/** What `recover` skips the rest of. */
export type Level = 'binding' | 'statement' | 'member' | 'declaration';

/** A cursor with what the classic parser knows about the code around it. */
export class Reader extends Cursor {
  readonly variables = new Variables();
  /** The functions of `ParT.ParT` that have been used as the keywords which they were. */
  readonly combinators = new Map<string, Name>();
  /** The names of types and functions that have been used. */
  readonly mentioned = new Map<string, Name>();
  typeVariables: ReadonlySet<string> = new Set();
  isInActor = false;
  /** Inside `finish`, the variable whose closure waits for the tasks so far. */
  finisher: Name | undefined;

  constructor(
    tokens: readonly Token[],
    reporter: Reporter,
    trustsLayout: boolean,
    readonly vocabulary: Vocabulary,
    readonly initialisers: Initialisers,
  ) {
    super(tokens, reporter, trustsLayout);
  }

  protected override foreignSyntaxAdvice(): Advice | undefined {
    return foreignSyntaxHint(this.tokens, this.index, classicHints);
  }

  /** Sets fields of the parser's context while `parse` runs, and then restores them. */
  having<T>(context: Partial<Pick<Reader, 'typeVariables' | 'isInActor' | 'finisher'>>, parse: () => T): T {
    const { typeVariables, isInActor, finisher } = this;
    Object.assign(this, context);
    try {
      return parse();
    } finally {
      Object.assign(this, { typeVariables, isInActor, finisher });
    }
  }

  /** A built-in operation, whatever the file uses its name for. */
  builtin(text: string, span: Span): Expr {
    // The classic language had no `println`, so a file that uses the word means a declaration, maybe in another file.
    const isShadowed = text === 'println' ? this.vocabulary.count(text, 0, Infinity) > 0 : this.isOwnName(text);
    return named({ text, span: cover(span, span) }, isShadowed ? 'Std' : undefined);
  }

  path(what: string, typesOnly = false): Path {
    const path = parsePath(this, what, typesOnly);
    const { name, namespace } = path;
    if (!namespace && !this.mentioned.has(name.text)) this.mentioned.set(name.text, name);
    return path;
  }

  isOwnName(text: string): boolean {
    return this.variables.has(text) || this.vocabulary.functions.has(text);
  }

  /** Whether the next two tokens are these symbols with nothing between them. */
  isPair(first: string, second: string): boolean {
    return this.is(first) && this.is(second, this.peek()) && this.token.end === this.peek().start;
  }

  beginsExpression(token = this.token): boolean {
    return token.kind === 'symbol' || token.kind === 'keyword' ? starters.has(token.text) : token.kind !== 'eof';
  }

  /** Whether a member or a top-level declaration starts here, which no expression can contain. */
  atDeclaration(): boolean {
    if (this.atEnd || (this.isAny(declarationWords) && !this.is('.', this.previous))) return true;
    if (this.is('shared')) return this.is('class', this.peek());
    return (this.is('stream') || this.is('require')) && this.peek().kind === 'name' && !this.peek().startsLine;
  }

  /** Whether what stands here may follow a member or a header, rather than be the rest of a faulty one. */
  mayEndMember(): boolean {
    const atField = this.is('val') || this.is(':', this.peek());
    return this.token.startsLine || this.is('}') || this.is('embed') || this.atDeclaration() || atField;
  }

  /** A missing `}` is reported, and parsing goes on as if it were there. */
  closeBrace(opener: Token): void {
    const { token } = this;
    const belongsFurtherOut = this.trustsLayout && token.startsLine && token.indent < opener.indent;
    if (!belongsFurtherOut && this.accept('}')) return;
    const text = this.atEnd ? 'the file ends here' : `expected \`}\` before this ${describeToken(token)}`;
    this.complain('syntax/missing-brace', opener, 'this `{` has no `}`', {
      label: 'opened here',
      notes: [{ span: cover(token, token), text }],
    });
  }

  /**
   * Parses one construct. If it is faulty, skips to where the next one seems to begin.
   * @param first The token that the construct is indented like, if that has been read already.
   */
  recover<T>(level: Level, parse: () => T, first = this.token): T | undefined {
    return this.recovering(parse, (start) => this.skip(level, first, start));
  }

  private skip(level: Level, first: Token, start: number): void {
    const open = { braces: 0, brackets: 0, lets: 0 };
    const count = ({ kind, text }: Token): void => {
      if (kind !== 'symbol' && kind !== 'keyword') return;
      if (text === '{' || text === '}') open.braces += text === '{' ? 1 : -1;
      else if ('(['.includes(text)) open.brackets += 1;
      else if (')]'.includes(text)) open.brackets -= 1;
      else if (text === 'let' || text === 'for') open.lets += 1;
      else if (text === 'in') open.lets -= 1;
    };
    const isOver = (): boolean => {
      const { startsLine, indent } = this.token;
      const isOutdented = startsLine && indent <= first.indent;
      if (this.atDeclaration()) return level !== 'declaration' || isOutdented;
      if (open.braces > 0) return false;
      if (level === 'binding' || level === 'statement') {
        if (this.is('}') || (this.is(';') && (open.brackets <= 0 || this.peek().startsLine))) return true;
        if (level === 'binding' && this.is('in') && open.lets <= 0) return true;
      } else if (this.is('}')) return level === 'member' && startsLine && indent < first.indent;
      return isOutdented && !this.isAny(continuations);
    };
    this.tokens.slice(start, this.index).forEach(count);
    if (this.token === first) count(this.advance());
    while (!this.atEnd && (this.hasGivenUp || !isOver())) count(this.advance());
  }
}
