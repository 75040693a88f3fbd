/** Half-written code does not parse. A draft has a name where the cursor is, and whatever it needs after that to be read. */
import { Reporter } from '../../diagnostics/diagnostic.ts';
import { SourceFile } from '../../diagnostics/source.ts';
import { ClassicLexer } from '../../syntax/classic/lexer.ts';
import { parseClassic } from '../../syntax/classic/module.ts';
import { lex } from '../../syntax/modern/lexer.ts';
import { parseModern } from '../../syntax/parse.ts';
import type { Token } from '../../syntax/token.ts';
import type * as Syntax from '../../syntax/tree.ts';

/**
 * Placeholder names for the cursor. There is one in each case, since the first letter decides where a name may stand.
 */
const HOLES = ["theCursor'", "TheCursor'"];
/** What may be missing from a line, after its brackets. */
const MODERN_ENDINGS = ['', ' then\n', ' do\n', ' with case _ => ()\n', ' => ()', ' = ()', ' : unit\n'];
const CLASSIC_ENDINGS = ['', ';', ' then ();', ' ();', ' in ();', ' => ()', ' : void ()'];
const TRIAL_LENGTH = 20_000;
const closers = new Map(Object.entries({ '(': ')', '[': ']', '#{': '}' }));

export function isHole(text: string): boolean {
  return HOLES.includes(text);
}

/** The tokens before an offset, or nothing if it is inside a comment, a literal or foreign code. */
export function tokensBefore({ file, isClassic }: Syntax.Module, offset: number): Token[] | undefined {
  // With a name at the end, the lexer shows what the offset is inside of.
  const start = new SourceFile(file.path, `${file.text.slice(0, offset)} x`);
  const { tokens } = isClassic ? new ClassicLexer(start, new Reporter()).run() : lex(start, new Reporter());
  const last = tokens.at(-2);
  return last?.kind === 'name' && last.start === offset + 1 ? tokens.slice(0, -2) : undefined;
}

export interface Bracket {
  /** The index of the opening bracket's token. */
  readonly index: number;
  /** The index of the token that starts the bracket's current item. */
  readonly itemStart: number;
  readonly commas: number;
}

/** The brackets that are open at the end of some tokens, the innermost first. Indentation tells where their statement starts. */
export function openBrackets(tokens: readonly Token[]): Bracket[] {
  const open: Bracket[] = [];
  let [depth, commas, itemStart] = [0, 0, -1];
  for (let index = tokens.length - 1; index >= 0; index--) {
    const { kind, text, startsLine, indent } = tokens[index]!;
    if (kind === 'symbol' && [')', ']'].includes(text)) depth += 1;
    else if (kind === 'symbol' && depth > 0) depth -= Number(text === '(' || text === '[');
    else if (kind === 'symbol' && text === ',') [commas, itemStart] = [commas + 1, Math.max(itemStart, index + 1)];
    else if (
      kind === 'symbol' &&
      closers.has(text) &&
      (text !== '#{' || !tokens.slice(index).some((each) => each.text === '}'))
    ) {
      open.push({ index, commas, itemStart: Math.max(itemStart, index + 1) });
      [commas, itemStart] = [0, -1];
    }
    const before = tokens[index - 1];
    const goesOn = before && (before.indent < indent || (before.kind === 'symbol' && !')];}'.includes(before.text)));
    if (startsLine && depth === 0 && !goesOn) break;
  }
  return open;
}

/**
 * Parses a module with a placeholder in place of a range of its text, if some way of closing the line makes it parse.
 */
export function draftOf(
  module: Syntax.Module,
  tokens: readonly Token[],
  start: number,
  end: number,
): Syntax.Module | undefined {
  const { text } = module.file;
  const lineEnd = text.includes('\n', end) ? text.indexOf('\n', end) : text.length;
  const [before, restOfLine, after] = [text.slice(0, start), text.slice(end, lineEnd), text.slice(lineEnd)];
  const open = openBrackets(tokens).map(({ index }) => closers.get(tokens[index]!.text)!);
  const isMessage = tokens.at(-1)?.text.endsWith('!') && tokens.at(-1)?.kind === 'symbol';
  const args = isMessage && !/^\s*[([<]/.test(restOfLine) ? '()' : '';
  // An editor may have closed some of the brackets.
  const closings = new Set([
    restOfLine,
    ...[...open.keys()].slice(0, 3).map((at) => open.slice(0, at + 1).join('') + restOfLine),
    open.join(''),
  ]);
  const endings = module.isClassic ? CLASSIC_ENDINGS : MODERN_ENDINGS;
  const holes = /^\p{Lu}/u.test(tokens.at(-2)?.text ?? '') && tokens.at(-1)?.text === '.' ? HOLES : HOLES.slice(0, 1);
  // In a large file most of the time would go to other declarations, so each guess is tried without them first.
  const from = tokens.findLast(({ startsLine, indent }) => startsLine && indent === 0)?.start ?? 0;
  const below = after.slice(0, TRIAL_LENGTH).replace(/\n(?![\s)\]}]|end\b)[^]*/, '');
  for (const ending of endings) {
    for (const closing of closings) {
      for (const hole of holes) {
        const middle = hole + args + closing + ending;
        if (read(module, before.slice(from) + middle + below).lostNames.has(hole)) continue;
        const draft = read(module, before + middle + after);
        if (!draft.lostNames.has(hole)) return draft;
      }
    }
  }
  return undefined;
}

/** Parses a draft in the syntax of its module, even if the draft looks more like the other syntax. */
function read({ file: { path }, isClassic }: Syntax.Module, text: string): Syntax.Module {
  const file = new SourceFile(path, text);
  return (isClassic ? parseClassic : parseModern)(file, new Reporter());
}
