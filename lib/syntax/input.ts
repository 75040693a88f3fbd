/** What is typed into the REPL: imports, declarations and statements, in any order. */
import { Reporter } from '../diagnostics/diagnostic.ts';
import { SourceFile, type Span } from '../diagnostics/source.ts';
import { Cursor } from './cursor.ts';
import { lex } from './modern/lexer.ts';
import { parseModule } from './modern/module.ts';
import { bestReading } from './parse.ts';
import type { Expr, Module } from './tree.ts';

export interface Input {
  readonly module: Module;
  readonly statements: readonly Expr[];
}

export function parseInput(file: SourceFile, reporter: Reporter): Input {
  return bestReading(file, reporter, (cursor, comments) => {
    const statements: Expr[] = [];
    return { module: parseModule(cursor, file, comments, statements), statements };
  });
}

/** `extensible` is a data type or a record: it is whole, but more cases or methods may follow. `faulty` is beyond the help of more lines. */
export type Progress = 'empty' | 'unfinished' | 'extensible' | 'finished' | 'faulty';

class WatchingCursor extends Cursor {
  hasRunOut = false;

  override complain(...complaint: Parameters<Cursor['complain']>): void {
    this.hasRunOut ||= this.atEnd;
    super.complain(...complaint);
  }
}

/** An input is unfinished if the parser wants something more where the text ends. */
export function progressOf(text: string): Progress {
  const file = new SourceFile('', text);
  const reporter = new Reporter();
  const { tokens, comments } = lex(file, reporter);
  if (tokens.length === 1) return 'empty';
  // Unlike a string, a comment, an `EMBED` or a `"""` can be closed on a later line.
  const canGoOn = ({ start, end }: Span): boolean => /^(\{-|EMBED|f?""")/.test(text.slice(start, end));
  if (reporter.diagnostics.some(({ code, span }) => code === 'syntax/unterminated' && canGoOn(span)))
    return 'unfinished';
  const cursor = new WatchingCursor(tokens, reporter, false);
  const { declarations } = parseModule(cursor, file, comments, []);
  const last = tokens.at(-2)!;
  // These contextual keywords are ordinary names until an indented line follows them.
  const opensBlock =
    ['try', 'async', 'defer'].some((word) => cursor.is(word, last)) &&
    !(tokens.length > 2 && cursor.is('.', tokens.at(-3)));
  if (cursor.hasRunOut || opensBlock) return 'unfinished';
  if (reporter.errorCount > 0) return 'faulty';
  const declaration = declarations.at(-1);
  const isBareRecord = declaration?.kind === 'class' && declaration.isRecord && !cursor.is('end', last);
  return (declaration?.kind === 'data' || declaration?.kind === 'case' || isBareRecord) &&
    declaration.span.end === last.end
    ? 'extensible'
    : 'finished';
}
