/** Which of the two syntaxes a text is meant to be in, even if it is correct in neither. */

/**
 * Comments, literals and embedded code are no evidence of either syntax. Each alternative takes the rest of the text if
 * it is not closed, so none is tried twice.
 */
const skipped = [/--.*/, /\{-[^]*?(?:-\}|(?![^]))/, /"""[^]*?(?:"""|(?![^]))/, /"(?:[^"\\\n]|\\.)*"?/, /'\\?.'/];

const classicMarks = [
  /\bembed\s(?=[ \t]*[\w#/([\n])[^]*?(?:\bend\b|(?![^]))/,
  /(?::|->) *(?:void|string)\b/,
  /\bpassive +class\b/,
  /^bundle +\w/,
  /\\ *\(/,
  /^def +\w/,
  /\b(?:Fut|Maybe|Stream|Par) +[A-Za-z(]/,
  /\b(?:printf?|get) +["\w]/,
  /\b[A-Z]\w*<[\w[(]/,
  /(?<=[\w)\]>]) ?\{(?= *$)/,
  /^[ \t]*\}/,
  /;(?= *$)/,
];

const modernMarks = [
  /\bEMBED\b[^]*?(?:\bEND\b|(?![^]))/,
  /(?::|->) *unit\b/,
  /^[ \t]*end\b/,
  /^[ \t]*(?:fun|module|case|data|var) +\w/,
  /^[ \t]*val +\w+ *=/,
  /\b(?:active|local|read|linear|subord|unsafe) +(?:class|trait)\b/,
  /\b(?:Fut|Maybe|Stream|Par)\[/,
  /\bprintln\(/,
  / do(?= *$)/,
];

const either = (patterns: readonly RegExp[]): string => patterns.map(({ source }) => source).join('|');
const MARK = new RegExp(`${either(skipped)}|(${either(classicMarks)})|(${either(modernMarks)})`, 'gm');

/** Counts the marks in a text that are typical of each syntax. */
export function weighSyntax(text: string): { classic: number; modern: number } {
  const weights = { classic: 0, modern: 0 };
  for (const [, classic, modern] of text.matchAll(MARK)) {
    if (classic) weights.classic += 1;
    if (modern) weights.modern += 1;
  }
  return weights;
}
