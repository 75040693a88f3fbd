import type { Code } from '../diagnostics/codes.ts';
import type { Details, Reporter } from '../diagnostics/diagnostic.ts';
import { type Advice } from '../diagnostics/fix.ts';
import { cover, type Span } from '../diagnostics/source.ts';
import { foreignSyntaxHint } from './foreign-syntax-hints.ts';
import { describeToken, type Token } from './token.ts';
import type { Name } from './tree.ts';

/** Every later phase recurses over the tree, so its depth is bounded here, once. */
export const MAX_NESTING = 200;

/** Unwinds to the nearest statement, member or declaration. The cause is already reported. */
class Abandon extends Error {}
const abandon = new Abandon();

/** Words that continue a construct from the line that opened it. */
const continuations = new Set(['else', 'in', 'then', 'where']);

/** A parser's position in the tokens, with error reporting and recovery. */
export class Cursor {
  token: Token;
  previous: Token;
  /** Inside brackets a line break ends nothing. */
  bracketed = false;
  /** The indentation of the line on which the current statement began. */
  statementIndent = 0;
  /** In the head of a `borrow`, `as name in` is no cast. */
  isInLoanHead = false;
  /** Directly between the bars of `|array|`, a bar is no operator. */
  isInLength = false;
  readonly lostNames = new Set<string>();
  protected index = 0;
  private depth = 0;
  private lastFailure = -1;
  private constructStart = -1;
  /** Past the limit of nesting, there is no telling which `end` or bracket closes what, so the rest is skipped. */
  protected hasGivenUp = false;

  /** @param trustsLayout Whether indentation may be used to tell where an `end` is missing. */
  constructor(
    protected readonly tokens: readonly Token[],
    readonly reporter: Reporter,
    readonly trustsLayout: boolean,
  ) {
    this.token = this.previous = tokens[0]!;
  }

  peek(distance = 1): Token {
    return this.tokens[Math.min(this.index + distance, this.tokens.length - 1)]!;
  }

  advance(): Token {
    this.previous = this.token;
    if (this.token.kind !== 'eof') this.token = this.tokens[++this.index]!;
    return this.previous;
  }

  /** Whether a token is this word or symbol, rather than a literal that spells it. */
  is(text: string, token = this.token): boolean {
    return token.text === text && (token.kind === 'symbol' || token.kind === 'keyword' || token.kind === 'name');
  }

  isAny(texts: ReadonlySet<string>, token = this.token): boolean {
    return texts.has(token.text) && this.is(token.text, token);
  }

  /** Like `is`, for a token that would begin something new if it stood first on a line. */
  isAttached(text: string): boolean {
    return this.is(text) && !this.token.startsLine;
  }

  get atEnd(): boolean {
    return this.token.kind === 'eof';
  }

  accept(text: string): boolean {
    const found = this.is(text);
    if (found) this.advance();
    return found;
  }

  expect(text: string, details?: Details): Token {
    return this.is(text) ? this.advance() : this.unexpected(`\`${text}\``, details);
  }

  name(what: string): Name {
    if (this.token.kind === 'keyword' && !this.token.startsLine) {
      this.fail('syntax/reserved-word', this.token, `\`${this.token.text}\` is a keyword, so it cannot be ${what}`);
    }
    return this.token.kind === 'name' ? this.word(what) : this.unexpected(what);
  }

  /** A member's name, which may be a keyword. */
  word(what: string): Name {
    const { kind, startsLine } = this.token;
    if (kind !== 'name' && (kind !== 'keyword' || startsLine)) this.unexpected(what);
    const token = this.advance();
    return { text: token.text, span: cover(token, token) };
  }

  spanFrom(start: Span): Span {
    return cover(start, this.previous.end < start.end ? start : this.previous);
  }

  unexpected(expected: string, details?: Details): never {
    const { token, previous } = this;
    // What is missing at the end of a line is shown there, not at whatever begins the next.
    if (token.startsLine && token !== previous && token.kind !== 'invalid' && !this.beginsConstruct()) {
      this.fail('syntax/unexpected', previous, `expected ${expected} after ${describeToken(previous)}`, details);
    }
    this.fail('syntax/unexpected', token, `expected ${expected}, but found ${describeToken(token)}`, details);
  }

  /** Whether the current token is the first of what `recovering` is trying. */
  private beginsConstruct(): boolean {
    return this.index === this.constructStart;
  }

  /** Reports an error, unless it only follows from an earlier one. */
  complain(code: Code, span: Span, message: string, details?: Details): void {
    const advice = code === 'syntax/unexpected' ? this.foreignSyntaxAdvice() : undefined;
    const isCascading =
      this.token.kind === 'invalid' || this.previous.kind === 'invalid' || (this.lastFailure === this.index && !advice);
    if (!isCascading && !this.hasGivenUp) this.reporter.report(code, cover(span, span), message, advice ?? details);
    this.lastFailure = this.index;
  }

  /** What the author probably meant, where parsing has stopped. */
  protected foreignSyntaxAdvice(): Advice | undefined {
    return foreignSyntaxHint(this.tokens, this.index);
  }

  /**
   * Lets the next error be reported. For use at a word that surely begins a new construct, whose errors are its own.
   */
  forgetFailure(): void {
    this.lastFailure = -1;
  }

  fail(code: Code, span: Span, message: string, details?: Details): never {
    this.complain(code, span, message, details);
    throw abandon;
  }

  /** Goes one level deeper, until the enclosing `nested` returns. */
  deepen(): void {
    if (++this.depth <= MAX_NESTING) return;
    this.forgetFailure();
    this.complain('limit/nesting', this.token, `this is nested more than ${MAX_NESTING} levels deep`);
    this.hasGivenUp = true;
    throw abandon;
  }

  nested<T>(parse: () => T): T {
    const { depth } = this;
    this.deepen();
    const result = parse();
    this.depth = depth;
    return result;
  }

  within<T>(bracketed: boolean, parse: () => T): T {
    const { bracketed: outer, isInLength } = this;
    this.bracketed = bracketed;
    this.isInLength = false;
    const result = parse();
    this.bracketed = outer;
    this.isInLength = isInLength;
    return result;
  }

  /** `open item, item close`. */
  list<T>(open: string, close: string, item: () => T): T[] {
    return this.restOfList(this.expect(open), close, [], item);
  }

  restOfList<T>(opener: Token, close: string, items: T[], item: () => T): T[] {
    this.within(true, () => {
      while (!this.is(close) && (items.length === 0 || this.accept(',')) && !this.is(close)) items.push(item());
    });
    this.close(opener, close, `\`,\` or \`${close}\``);
    return items;
  }

  close(opener: Token, close: string, expected = `\`${close}\``): void {
    if (this.accept(close)) return;
    this.unexpected(expected, {
      notes: [{ span: cover(opener, opener), text: `this \`${opener.text}\` is still open` }],
      hint: `close the \`${opener.text}\` with \`${close}\``,
    });
  }

  /**
   * Parses one construct. If it is faulty, skips the rest of it and gives `undefined`.
   * @param skip Is given the position of the construct's first token. The default judges by indentation.
   */
  recovering<T>(parse: () => T, skip = (start: number): void => this.skipConstruct(start)): T | undefined {
    const { index, depth, bracketed, statementIndent, isInLength } = this;
    this.constructStart = index;
    try {
      return parse();
    } catch (error) {
      if (error !== abandon) throw error;
      Object.assign(this, { depth, bracketed, statementIndent, isInLength, isInLoanHead: false });
      skip(index);
      this.lastFailure = this.index;
      for (let at = index; at < this.index; at++) {
        if (this.tokens[at]!.kind === 'name') this.lostNames.add(this.tokens[at]!.text);
      }
      return undefined;
    }
  }

  private skipConstruct(start: number): void {
    const first = this.tokens[start]!;
    if (this.index === start) this.advance();
    for (;;) {
      while (!this.atEnd && (this.hasGivenUp || !this.token.startsLine || this.token.indent > first.indent))
        this.advance();
      if (this.token.indent !== first.indent || !first.startsLine) return;
      const closes = this.is('end') || this.is(')') || this.is(']') || this.is('}');
      if (!closes && !this.isAny(continuations)) return;
      this.advance();
      if (!closes) continue;
      while (!this.token.startsLine) this.advance();
      return;
    }
  }
}
