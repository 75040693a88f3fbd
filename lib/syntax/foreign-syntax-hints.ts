/** Habits from other languages, and what each looks like in Encore. They are looked for only once parsing has failed. */
import type { Token } from './token.ts';

/** Patterns over the words of the faulty line. `¶` marks where parsing stopped, and a literal is `0`. */
export type ForeignSyntaxHints = readonly (readonly [pattern: RegExp, hint: string])[];

export const commonHints: ForeignSyntaxHints = [
  [/¶ \/ \/|\/ ¶ \//, 'a comment starts with `--`'],
  [/¶ \/ \*|\/ ¶ \*/, 'a block comment goes between `{-` and `-}`'],
  [/\* ¶ \*/, 'there is no operator for powers'],
  [/(^|if |while |unless |when |[(,=&|] )¶ ! /, 'negation is written `not`; `!` sends a message'],
  [/([=!]=) ¶ = /, 'compare with `$1`'],
  [/^¶ (elif|elsif|elseif) /, 'write `else if`'],
];

const modernHints: ForeignSyntaxHints = [
  ...commonHints,
  [/\+ ¶ \+/, 'count up with `+= 1`, and join strings with `concatenate`'],
  [/¶ and /, 'write `&&`'],
  [/¶ or /, 'write `||`'],
  [/^case .*¶ if /, 'a guard starts with `when`'],
  [
    /^(const|final|auto|int|real|bool|char|String) ¶ [\p{L}_]+ = /u,
    'declare a variable with `val`, or with `var` if it changes',
  ],
  [/^¶ (function|func|fn) [\p{L}_]+ \( /u, 'a function starts with `fun`, and a method with `def`'],
  [/^¶ private def /, 'write `def private`'],
  [/class (\S+) ¶ (?:extends|implements) (\S+) /, 'traits follow a colon: `class $1 : $2`'],
  [/ \p{Lu}\S* ¶ < /u, 'type arguments go in square brackets'],
  [/(?:^| )(\p{Ll}\S*) \[ ¶ 0 /u, "an array's item is `$1(0)`"],
  [/(?:^|[=(,] )\( [^()]*\) ¶ => /, 'a closure reads `fun (x : int) => x`'],
];

/** Enough for any habit, and a bound on the work for a very long line. */
const MAX_CONTEXT = 20;

export function foreignSyntaxHint(tokens: readonly Token[], index: number, habits = modernHints): string | undefined {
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
  for (const [pattern, hint] of habits) {
    const found = pattern.exec(line);
    if (found) return hint.replace(/\$(\d)/g, (_, group: string) => found[Number(group)]!);
  }
  return undefined;
}
