import { Reporter } from '../diagnostics/diagnostic.ts';
import type { SourceFile, Span } from '../diagnostics/source.ts';
import { weighSyntax } from './classic/detect.ts';
import { parseClassic } from './classic/module.ts';
import { classicSpelling } from './classic/wording.ts';
import { Cursor } from './cursor.ts';
import { lex } from './modern/lexer.ts';
import { parseModule } from './modern/module.ts';
import type { Module } from './tree.ts';

/**
 * Always gives a tree; what did not parse is left out of it or is an `error` node. The file is read in the syntax that it
 * looks like, which is also the one that its errors speak of, unless it has marks of the other and is correct in that.
 */
export function parse(file: SourceFile, reporter: Reporter): Module {
  const { classic, modern } = weighSyntax(file.text);
  const [likely, other] = classic > modern ? [parseClassic, parseModern] : [parseModern, parseClassic];
  let errors = new Reporter();
  let tree = likely(file, errors);
  if (errors.errorCount > 0 && (classic > 0 || modern === 0)) {
    const otherErrors = new Reporter();
    const otherTree = other(file, otherErrors);
    if (otherErrors.errorCount === 0) [tree, errors] = [otherTree, otherErrors];
  }
  for (const diagnostic of errors.diagnostics) reporter.add(diagnostic);
  if (tree.isClassic) file.spell = classicSpelling;
  return tree;
}

export function parseModern(file: SourceFile, reporter: Reporter): Module {
  return bestReading(file, reporter, (cursor, comments) => parseModule(cursor, file, comments));
}

/**
 * Indentation is never needed to read a correct program, so the first attempt ignores it. In a faulty one it is the best
 * evidence of where an `end` is missing, so a second attempt follows it, and the reading with fewer errors wins.
 */
export function bestReading<T>(
  file: SourceFile,
  reporter: Reporter,
  read: (cursor: Cursor, comments: readonly Span[]) => T,
): T {
  const { tokens, comments } = lex(file, reporter);
  const attempt = (trustsLayout: boolean): { tree: T; errors: Reporter } => {
    const errors = new Reporter();
    return { tree: read(new Cursor(tokens, errors, trustsLayout), comments), errors };
  };
  let best = attempt(false);
  if (best.errors.errorCount > 0) {
    const second = attempt(true);
    const misread = best.errors.diagnostics.filter(({ code }) => code === 'syntax/missing-end').length;
    // One `end` taken by the wrong block hides every later missing one, so it counts for more.
    if (second.errors.errorCount <= best.errors.errorCount + 2 * misread) best = second;
  }
  for (const diagnostic of best.errors.diagnostics) reporter.add(diagnostic);
  return best.tree;
}
