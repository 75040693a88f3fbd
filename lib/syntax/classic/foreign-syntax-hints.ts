import { commonHints, type ForeignSyntaxHints } from '../foreign-syntax-hints.ts';

/** Hints for syntax from other languages and from modern Encore, which say how the classic syntax writes it. */
export const classicHints: ForeignSyntaxHints = [
  ...commonHints,
  [/(\S+) ([-+*/%]) ¶ = /, 'write it out: `$1 = $1 $2 …`'],
  [/\+ ¶ \+/, 'count up with `i = i + 1`, and join strings with `concatenate`'],
  [/^¶ end /, 'this file is in the classic syntax, where a block goes in braces and has no `end`'],
  [/^(?:¶ )?(?:val|var|const|int|real|bool|char|String) (?:¶ )?([\p{L}_]+) = /u, 'declare it with `let $1 = …;`'],
  [/^(?:¶ )?(?:fun|function|func|fn) (?:¶ )?[\p{L}_]+ \( /u, 'functions and methods start with `def`'],
  [/^(?:¶ )?active (?:¶ )?class /, 'a class is active unless it is `passive`'],
  [
    /^(?:¶ )?(?:local|read|linear|subord|unsafe) (?:¶ )?class /,
    'this file is in the classic syntax: write `passive class`',
  ],
  [/class (\S+) ¶ (?:extends|implements) (\S+) /, 'traits follow a colon: `class $1 : $2`'],
  [/(?:class|trait|typedef|new|:) \p{Lu}\S* ¶ \[ /u, 'type arguments go between `<` and `>`'],
  [/^¶ else /, 'no `;` goes before `else`'],
  [/; ¶ else /, 'no `;` goes before `else`'],
  [/(?:^|[=(,] )(?:fun )?\( [^()]*\) ¶ (?:=>|->) /, 'a closure reads `\\(x : int) -> x`'],
];
