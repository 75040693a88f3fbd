/** Hints for syntax from other languages, which say how Encore writes it. They are tried only once parsing has failed. */
import { type Advice, replaceWith } from '../diagnostics/fix.ts';
import { cover } from '../diagnostics/source.ts';
import type { Token } from './token.ts';

/** Text for the tokens from `first` to `last`, which count from the one where parsing stopped. */
type Replacement = readonly [text: string, first: number, last: number];

/**
 * Patterns over the tokens of the faulty line. `¶` marks where parsing stopped, and a literal is `0`. In a hint or a
 * replacement, `$1` is the pattern's first group.
 */
export type ForeignSyntaxHints = readonly (readonly [pattern: RegExp, hint: string, replacement?: Replacement])[];

export const commonHints: ForeignSyntaxHints = [
  [/\/ ¶ \//, 'a comment starts with `--`', ['--', -1, 0]],
  [/¶ \/ \//, 'a comment starts with `--`', ['--', 0, 1]],
  [/¶ \/ \*|\/ ¶ \*/, 'a block comment goes between `{-` and `-}`'],
  [/\* ¶ \*/, 'there is no operator for powers'],
  [/(^|if |while |unless |when |[(,=&|] )¶ ! /, 'negation is written `not`; `!` sends a message'],
  [/([=!]=) ¶ = /, 'compare with `$1`', ['$1', -1, 0]],
  [/^¶ (elif|elsif|elseif) /, 'write `else if`', ['else if', 0, 0]],
];

const modernHints: ForeignSyntaxHints = [
  ...commonHints,
  [/\+ ¶ \+/, 'count up with `+= 1`, and join strings with `+`'],
  [/^case .*¶ \|\| /, 'alternatives are joined by `|`', ['|', 0, 0]],
  [/>> ¶ > /, '`>>` fills with zeros if its left operand is a `uint`: `(x : uint) >> n`'],
  [/0 ¶ _/, 'in a number, each `_` stands between two digits'],
  [/(\S+) \?\? ¶ = /, 'there is no `??=`: write `$1 = $1 ?? Just(…)`'],
  [/^for \( .*¶/, 'a loop reads `for item <- items do`, `for (key, value) <- pairs do` or `for i <- [0..9] do`'],
  [/^va[lr] ¶ [[{] /, 'only a tuple can be taken apart here: `val (a, b) = pair`'],
  [/(?:^| )await ¶ (\p{L}\S*) /u, 'write `$1.await`, with parentheses around a message: `(actor ! name()).await`'],
  [/(?:^| )try ¶ /, 'the block of a `try` starts on the next line, and is indented'],
  [/\{ ¶ \.\.\. (\S+) /, 'a record is changed by `$1.copy(name = value)`'],
  [/\[ ¶ \.\.\. (\S+) /, 'arrays are joined by `$1.concat(other)`'],
  [/[(,] (\p{Ll}\S*) : ¶ 0 /u, 'a named argument reads `$1 = value`'],
  [/f\{ .*: ¶ [<^>{] /, 'the width in a layout is a number; for one that is computed, call `pad_start` or `pad_end`'],
  [/^case ¶ \[ /, 'there is no pattern for an array: match a tuple, such as `(|items|, items.first())`'],
  [/^case .*0 ¶ \.\. /, 'test a range in a guard: `case n when n >= 1 && n <= 5`'],
  [/(?:^|[=(,] )(\p{Ll}\S*) ¶ => (?<!^case .*)/u, 'a closure reads `fun ($1) => …`'],
  [/¶ and /, 'write `&&`', ['&&', 0, 0]],
  [/¶ or /, 'write `||`', ['||', 0, 0]],
  [/^case .*¶ if /, 'a guard starts with `when`'],
  [
    /^(const|final|auto|int|real|bool|char|String) ¶ [\p{L}_]+ = /u,
    'declare a variable with `val`, or with `var` if it changes',
  ],
  [/^¶ (function|func|fn) [\p{L}_]+ \( /u, 'a function starts with `fun`, and a method with `def`'],
  [/^¶ private def /, 'write `def private`'],
  [/class (\S+) ¶ (?:extends|implements) (\S+) /, 'traits follow a colon: `class $1 : $2`'],
  [/ \p{Lu}\S* ¶ < /u, 'type arguments go in square brackets'],
  [/(?:^| )(\p{Ll}\S*) \[ ¶ 0 /u, "an array's item is `$1(0)`, a list's `$1.nth(0)`, and a map's `$1.get(key)`"],
  [/(?:^|[=(,] )\( [^()]*\) ¶ => /, 'a closure reads `fun (x : int) => x`'],
];

/** Enough for any of the patterns, and a bound on the work for a very long line. */
const MAX_CONTEXT = 20;

export function foreignSyntaxHint(tokens: readonly Token[], index: number, hints = modernHints): Advice | undefined {
  let [from, to] = [index, index + 1];
  while (from > index - MAX_CONTEXT && !tokens[from]!.startsLine) from -= 1;
  while (to < index + MAX_CONTEXT && tokens[to]?.startsLine === false) to += 1;
  const line = tokens
    .slice(from, to)
    .map(
      ({ kind, text }, at) =>
        `${from + at === index ? '¶ ' : ''}${kind === 'name' || kind === 'keyword' || kind === 'symbol' ? text : '0'} `,
    )
    .join('');
  for (const [pattern, hint, replacement] of hints) {
    const found = pattern.exec(line);
    if (!found) continue;
    const expand = (text: string): string => text.replace(/\$(\d)/g, (_, group: string) => found[Number(group)]!);
    if (!replacement) return { hint: expand(hint) };
    const [text, first, last] = replacement;
    const replaced = tokens.slice(index + first, index + last + 1);
    const isOneWord = replaced.every((token, at) => at === 0 || token.start === replaced[at - 1]!.end);
    const span = cover(replaced[0]!, replaced.at(-1)!);
    return { hint: expand(hint), fix: isOneWord ? replaceWith(span, expand(text)) : undefined };
  }
  return undefined;
}
