/** The words that can end an input that is being typed. */
import { Reporter } from '../../diagnostics/diagnostic.ts';
import { SourceFile } from '../../diagnostics/source.ts';
import { methodModules, methodsIn } from '../../resolve/library-methods.ts';
import { lex } from '../../syntax/modern/lexer.ts';
import type { Token } from '../../syntax/token.ts';
import { builtinTypeNames } from '../../types/declarations/annotations.ts';
import { builtinNames } from '../../types/expressions/builtins.ts';
import { isSelector, languageWords, selectableNames, selectedType } from '../completion.ts';
import type { Session } from './session.ts';

export interface Completion {
  /** The end of the text that each word begins with. */
  readonly prefix: string;
  readonly words: readonly string[];
}

/** Nothing is run: members come from the type of what stands before the `.` or `!`. */
export function complete(session: Session, text: string): Completion {
  const { tokens: all, comments } = lex(new SourceFile('', text), new Reporter());
  const tokens = all.slice(0, -1);
  const last = tokens.at(-1);
  const touches = last?.end === text.length;
  if (comments.at(-1)?.end === text.length || (touches && !['name', 'keyword', 'symbol'].includes(last.kind)))
    return { prefix: '', words: [] };
  const prefix = touches && last.kind !== 'symbol' ? tokens.pop()!.text : '';
  const candidates = isSelector(tokens.at(-1))
    ? selectable(session, text, tokens)
    : [
        ...session.variables.keys(),
        ...session.namesIn(undefined),
        ...builtinNames,
        ...builtinTypeNames,
        ...languageWords,
        ...tokens.filter(({ kind }) => kind === 'name').map((token) => token.text),
      ];
  return { prefix, words: [...new Set(candidates)].filter((word) => word.startsWith(prefix)).sort() };
}

function selectable(session: Session, text: string, tokens: readonly Token[]): string[] {
  const selector = tokens.at(-1)!;
  const receiver = text.slice(tokens[startOfOperand(tokens, tokens.length - 2)]!.start, selector.start).trim();
  const inNamespace =
    receiver && selector.text === '.' && !session.variables.has(receiver) ? session.namesIn(receiver) : [];
  if (inNamespace.length > 0) return inNamespace;
  const found = session.checkInput('input-0.enc', receiver).step?.result?.type;
  if (!found) return [];
  const kind = selector.text.endsWith('.') ? selectedType(found, selector.text)?.kind : undefined;
  if (kind === 'future') return ['await'];
  if (kind !== 'array' && kind !== 'maybe') return selectableNames(found, selector.text);
  const imports = session.checkInput('input-0.enc', `import qualified ${methodModules[kind][0]}`).step?.entry.imports;
  return [...(imports?.values() ?? [])].flatMap((library) => [...methodsIn(library, kind).keys()]);
}

/** Goes back over a chain of selections, calls and brackets that ends at a token. */
function startOfOperand(tokens: readonly Token[], end: number): number {
  const isSymbol = (index: number, symbols: string): boolean =>
    tokens[index]?.kind === 'symbol' && symbols.includes(tokens[index].text);
  for (let at = end; at >= 0;) {
    const isBracket = isSymbol(at, ')]');
    for (let depth = Number(isBracket); depth > 0 && at > 0;) {
      at -= 1;
      depth += Number(isSymbol(at, ')]')) - Number(isSymbol(at, '(['));
    }
    const before = tokens[at - 1];
    const isApplied =
      isBracket &&
      !tokens[at]!.startsLine &&
      (before?.kind === 'name' || before?.text === 'Just' || isSymbol(at - 1, ')]'));
    if (isApplied) at -= 1;
    else if (isSelector(before)) at -= 2;
    else return before?.kind === 'keyword' && before.text === 'new' ? at - 1 : at;
  }
  return 0;
}
