/** The formatter: from a file's content to its canonical text, checked before it is given out. */
import { Reporter } from '../diagnostics/diagnostic.ts';
import { SourceFile } from '../diagnostics/source.ts';
import { decodeText, encodeText, isLiterate, MAX_SOURCE_BYTES, type Storage } from '../syntax/decode.ts';
import { parse } from '../syntax/parse.ts';
import type { Module } from '../syntax/tree.ts';
import { firstDifference } from './compare.ts';
import { printModule } from './declarations.ts';
import { type Masked, maskProse } from './prose.ts';

/** A file that parses. */
export interface Original {
  readonly content: Uint8Array | string;
  readonly text: string;
  readonly storage: Storage;
  /** A source file that has parsed without errors, before formatting. */
  readonly tree: Module;
  readonly restoreProse: Masked['restore'] | undefined;
}

export interface Formatted {
  /** With `\n` at the end of each line. */
  readonly text: string;
  /** The formatted text, with `\n` at the end of each line. */
  readonly bytes: Uint8Array;
  /** The formatted text in the encoding of the original, and with its line ends. */
  readonly firstChangedLine: number | undefined;
  /** The style is that of the modern syntax, so a classic file is given back as it is. */
  readonly isClassic: boolean;
}

/**
 * Gives `undefined`, and reports why, if the file does not parse.
 * @param options `literate`: the file is prose with blocks of code, even if its first line does not say so.
 */
export function format(
  path: string,
  content: Uint8Array | string,
  options: { readonly literate?: boolean },
  reporter: Reporter,
): Formatted | undefined {
  const original = readOriginal(path, content, options.literate === true, reporter);
  return original && formatAs(original, original.tree, reporter);
}

export function readOriginal(
  path: string,
  content: Uint8Array | string,
  literate: boolean,
  reporter: Reporter,
): Original | undefined {
  const decoded = decodeText(path, content, reporter);
  if (!decoded) return undefined;
  const masked = literate || isLiterate(decoded.text) ? maskProse(decoded.text) : undefined;
  const tree = parseWhole(new SourceFile(path, masked?.code ?? decoded.text), reporter);
  return tree && { ...decoded, content, tree, restoreProse: masked?.restore };
}

/** @param tree The tree to print: the original's, or for a classic file its migration to the modern syntax. */
export function formatAs(original: Original, tree: Module, reporter: Reporter): Formatted | undefined {
  const { content, storage, restoreProse } = original;
  if (tree.isClassic) {
    const bytes = typeof content === 'string' ? new TextEncoder().encode(content) : content;
    return { text: original.text, bytes, firstChangedLine: undefined, isClassic: true };
  }
  const code = settle(tree, reporter);
  if (code === undefined) return undefined;
  const text = restoreProse?.(code) ?? code;
  if (restoreProse) {
    const restored = parseWhole(new SourceFile(tree.file.path, maskProse(text).code), new Reporter());
    if (!isFaithful(tree, restored, reporter)) return undefined;
  }
  const bytes = encodeText(text, storage);
  if (bytes.length > MAX_SOURCE_BYTES) {
    const message = `formatted, this file would be larger than ${MAX_SOURCE_BYTES / 2 ** 20} MiB`;
    return void reporter.report('limit/file-too-large', { file: tree.file, start: 0, end: 0 }, message);
  }
  return { text, bytes, firstChangedLine: firstChangedLine(original.text, text), isClassic: false };
}

function parseWhole(file: SourceFile, reporter: Reporter): Module | undefined {
  const errors = new Reporter();
  const module = parse(file, errors);
  if (errors.errorCount === 0) return module;
  for (const diagnostic of errors.diagnostics) reporter.add(diagnostic);
  return undefined;
}

const MAX_ROUNDS = 6;

/**
 * A comment where no line may end moves to the next place where one may, and there it can call for another layout. So
 * the text is printed again until it stays as it is.
 */
function settle(original: Module, reporter: Reporter): string | undefined {
  let module = original;
  for (let round = 1; ; round++) {
    const text = printModule(module);
    if (text === module.file.text) return text;
    const next = parseWhole(new SourceFile(module.file.path, text), new Reporter());
    if (!isFaithful(original, next, reporter)) return undefined;
    if (round === MAX_ROUNDS || next.comments.length === 0) return text;
    module = next;
  }
}

function isFaithful(original: Module, printed: Module | undefined, reporter: Reporter): printed is Module {
  const place = printed ? firstDifference(original, printed) : { file: original.file, start: 0, end: 0 };
  if (!place) return true;
  const outcome = printed ? 'would change this' : 'would give a text that does not parse';
  reporter.report('internal/crash', place, `formatting ${outcome}, so the file is left as it is`);
  return false;
}

function firstChangedLine(before: string, after: string): number | undefined {
  if (before === after) return undefined;
  let line = 1;
  for (let at = 0; before[at] === after[at]; at++) if (before[at] === '\n') line++;
  return line;
}
