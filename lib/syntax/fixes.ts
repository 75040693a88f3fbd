/** The fixes whose edits depend on the grammar or on a file's layout. Each is absent where it cannot be made exactly. */
import { type Edit, type Fix, fixOf, insertAt } from '../diagnostics/fix.ts';
import type { SourceFile, Span } from '../diagnostics/source.ts';
import type { Token } from './token.ts';
import type { Module, Name, NamedType, Nominal } from './tree.ts';

const PLACEHOLDER_BODY = 'abort("not written yet")';
/** Bounds the text that one fix looks at, so that many errors on a very long line still take linear time. */
const MAX_SCAN = 200;

const isClassic = ({ file }: Span): boolean => file.spell !== undefined;
const indentAt = (file: SourceFile, offset: number): string => /^[ \t]*/.exec(file.lineText(file.lineOf(offset)))![0];

/** The text that matches `pattern` and ends at `offset`, on the same line. It finds tokens that the tree does not keep. */
function matchBefore(file: SourceFile, offset: number, pattern: RegExp): Span | undefined {
  const found = pattern.exec(file.text.slice(Math.max(file.lineStart(file.lineOf(offset)), offset - MAX_SCAN), offset));
  return found ? { file, start: offset - found[0].length, end: offset } : undefined;
}

/** Inserts lines above the `end` that closes a construct, if that `end` starts its line. */
function insertBeforeEnd(construct: Span, lines: readonly string[]): Edit | undefined {
  const { file } = construct;
  const last = isClassic(construct) ? undefined : matchBefore(file, construct.end, /^[ \t]*end$/);
  if (!last) return undefined;
  const indent = indentAt(file, last.start);
  return insertAt(last, last.start, lines.map((line) => `${line && `${indent}  ${line}`}\n`).join(''));
}

/** Turns the `.` or `!` before a method's name into the other. */
export function changeSelector({ span: { file, start } }: Name, selector: '.' | '!'): Fix | undefined {
  const span = matchBefore(file, start, /(?<=\S)\s*[.!]\s*$|[.!]\s*$/);
  const isSpaced = span && selector === '!' && /[^\s?]/.test(file.text[span.start - 1]!);
  const title = selector === '!' ? 'Send it with `!`' : 'Call it with `.`';
  return fixOf(title, span && { span, text: isSpaced ? ' ! ' : selector });
}

/** @param callee It ends with a method's name or type arguments. */
export function addArguments(callee: Span): Fix | undefined {
  return fixOf('Add `()`', insertAt(callee, callee.end, '()'));
}

/** A variable, a parameter or a field. */
interface Declared {
  readonly valSpan?: Span;
}

function varEdit({ valSpan: span }: Declared): Edit | undefined {
  return span && { span, text: span.start === span.end ? 'var ' : 'var' };
}

export function makeMutable(name: string, declared: Declared): Fix | undefined {
  return fixOf(`Declare it as \`var ${name}\``, varEdit(declared));
}

/** @param immutable The variable at `place`, if it has to become a `var` to be consumed. */
export function addConsume(place: Span, written: string, immutable: Declared | undefined): Fix | undefined {
  if (isClassic(place)) return undefined;
  const consume = insertAt(place, place.start, 'consume ');
  return fixOf(`Move it with \`consume ${written}\``, consume, ...(immutable ? [varEdit(immutable)] : []));
}

export function makeClassLocal({ name: { text, span } }: Nominal): Fix | undefined {
  const keyword = isClassic(span) ? undefined : matchBefore(span.file, span.start, /\bclass\s+$/);
  return fixOf(`Write \`local class ${text}\``, keyword && insertAt(span, keyword.start, 'local '));
}

export function makeTypeLocal(type: Span, trait: string): Fix | undefined {
  return isClassic(type) ? undefined : fixOf(`Write \`local ${trait}\``, insertAt(type, type.start, 'local '));
}

export function addCase(match: Span, pattern: string): Fix | undefined {
  return fixOf(`Add \`case ${pattern}\``, insertBeforeEnd(match, [`case ${pattern} => ${PLACEHOLDER_BODY}`]));
}

export function addMethod({ span }: Nominal, header: string): Fix | undefined {
  return fixOf(`Add \`${header}\``, insertBeforeEnd(span, ['', header, `  ${PLACEHOLDER_BODY}`, 'end']));
}

/** The field goes directly below the class's header if nothing else is on that line, and otherwise last. */
export function addField({ span, name, includes }: Nominal, declaration: string): Fix | undefined {
  if (isClassic(span)) return undefined;
  const { file, end } = includes?.span ?? name.span;
  const below = file.lineStart(file.lineOf(end) + 1);
  const edit =
    below < span.end && /^\s*$/.test(file.text.slice(end, below))
      ? insertAt(span, below, `${indentAt(file, span.start)}  ${declaration}\n`)
      : insertBeforeEnd(span, [declaration]);
  return fixOf(`Add \`${declaration}\``, edit);
}

/** In a class's header, `Trait` becomes `Trait(member)`, and `Trait(a)` becomes `Trait(a, member)`. */
export function extendTrait(trait: NamedType | undefined, member: string): Fix | undefined {
  if (!trait || isClassic(trait.span)) return undefined;
  const { span, extensions } = trait;
  const { text } = span.file;
  const last = extensions.at(-1);
  const title = `Add \`${member}\` to the trait`;
  if (last) {
    const { end } = last.name.span;
    return fixOf(title, insertAt(span, last.isMethod ? text.indexOf(')', end) + 1 : end, `, ${member}`));
  }
  const hasEmptyList = text[span.end - 1] === ')';
  return fixOf(title, hasEmptyList ? insertAt(span, span.end - 1, member) : insertAt(span, span.end, `(${member})`));
}

/**
 * Closes a block where the parser has taken it to end: after its last token, and after the comments indented within it.
 * @param next The first token that is not part of the block.
 */
export function addEnd(opener: Token, last: Token, next: Token): Fix | undefined {
  const { file } = opener;
  const title = 'Add `end`';
  if (!next.startsLine) return fixOf(title, insertAt(last, last.end, ' end'));
  const indent = indentAt(file, opener.start);
  // The end of a line may be inside a block comment.
  if (file.text.slice(last.end, next.start).includes('{-'))
    return fixOf(title, insertAt(last, last.end, `\n${indent}end`));
  let lastLine = file.lineOf(last.end);
  const limit = file.lineOf(next.start) + (next.kind === 'eof' ? 1 : 0);
  for (let line = lastLine + 1; line < limit; line++) {
    if (file.lineText(line).trim() === '') continue;
    if (indentAt(file, file.lineStart(line)).length <= indent.length) break;
    lastLine = line;
  }
  return fixOf(title, insertAt(last, file.lineStart(lastLine) + file.lineText(lastLine).length, `\n${indent}end`));
}

/** The import goes after the other imports, or else after the module's header, or else above the first declaration. */
export function addImport({ file, imports, name, exports, declarations }: Module, module: string): Fix {
  // An import that the classic syntax implies has an empty span at the start of the file.
  const last = imports.findLast(({ span }) => span.end > 0)?.span;
  const header = exports?.length ? file.text.indexOf(')', exports.at(-1)!.span.end) : name?.span.end;
  const after = last?.end ?? header;
  let line = after === undefined ? file.lineOf(declarations[0]?.span.start ?? 0) : file.lineOf(after) + 1;
  // The comment above the first declaration stays with it.
  while (after === undefined && line > 1 && /^\s*--/.test(file.lineText(line - 1))) line -= 1;
  const start = file.lineStart(line);
  const text = last ? `import ${module}\n` : after === undefined ? `import ${module}\n\n` : `\nimport ${module}\n`;
  const lacksNewline = start === file.text.length && !file.text.endsWith('\n');
  return {
    title: `Add \`import ${module}\``,
    edits: [{ span: { file, start, end: start }, text: (lacksNewline ? '\n' : '') + text }],
  };
}
