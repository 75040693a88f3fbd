/** The later phases quote code in the modern syntax. For a classic file, this puts their quotations in its own. */
import { typeConstructors } from './lexer.ts';

const spellings: readonly (readonly [RegExp, string])[] = [
  [/\bunit\b/g, 'void'],
  [/\b(?:sharable|unsafe) (?=[\w(])/g, ''],
  [/^active class /, 'class '],
  [/^(?:case|var) /, ''],
  [/^fun (\(.*?\)) => /, '\\$1 -> '],
  [/^println$/, 'print'],
  [/^&&$/, 'and'],
  [/^\|\|$/, 'or'],
  [/^\|\|\|$/, '||'],
  [/^\[(\S+ : Show)\]$/, '<$1>'],
  [/^name\[(\S+)\]$/, 'name<$1>'],
  [/(?<!\.at)\((index|\d+)\)$/, '[$1]'],
  [/\(i\)\(j\)$/, '[i][j]'],
];

export function classicSpelling(code: string): string {
  return withClassicTypeArgs(spellings.reduce((each, [from, to]) => each.replace(from, to), code));
}

/** `Fut[Pair[a, b]]` becomes `Fut Pair<a, b>`. */
function withClassicTypeArgs(code: string): string {
  const open: { before: string; name: string }[] = [];
  let done = '';
  for (const [piece, name] of code.matchAll(/(\b\p{Lu}[\w']*)?\[|[\w']+|[^]/gu)) {
    if (piece.endsWith('[')) {
      open.push({ before: done, name: name ?? '' });
      done = '';
    } else if (piece === ']' && open.length > 0) {
      const outer = open.pop()!;
      done = outer.before + applied(outer.name, done);
    } else done += piece;
  }
  return open.length === 0 ? done : code;
}

function applied(name: string, args: string): string {
  if (name === '') return `[${args}]`;
  if (!typeConstructors.has(name)) return `${name}<${args}>`;
  return args.includes('->') || typeConstructors.has(args.split(' ')[0]!) ? `${name} (${args})` : `${name} ${args}`;
}
