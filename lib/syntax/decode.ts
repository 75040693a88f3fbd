import type { Reporter } from '../diagnostics/diagnostic.ts';
import { SourceFile } from '../diagnostics/source.ts';

export const MAX_SOURCE_BYTES = 16 * 1024 * 1024;

/**
 * The one place where bytes become source text: it settles the encoding, the byte-order mark, line ends and literate
 * prose. A file that cannot be read as text is reported and gives `undefined`.
 */
export function decodeSource(
  path: string,
  content: Uint8Array | string,
  literate: boolean,
  reporter: Reporter,
): SourceFile | undefined {
  const text = decodeText(path, content, reporter)?.text;
  if (text === undefined) return undefined;
  // Emptying the prose lets the code keep its line numbers.
  return new SourceFile(path, literate || isLiterate(text) ? replaceProse(text, () => '') : text);
}

type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

/** How a text was stored. */
export interface Storage {
  readonly encoding: Encoding;
  readonly hasMark: boolean;
  /** The line end of the text's first line. */
  readonly lineEnd: '\n' | '\r\n';
}

export function decodeText(
  path: string,
  content: Uint8Array | string,
  reporter: Reporter,
): { text: string; storage: Storage } | undefined {
  if (content.length > MAX_SOURCE_BYTES) {
    const span = { file: new SourceFile(path, ''), start: 0, end: 0 };
    reporter.report('limit/file-too-large', span, `this file is larger than ${MAX_SOURCE_BYTES / 2 ** 20} MiB`);
    return undefined;
  }
  const decoded = typeof content === 'string' ? content : decodeBytes(path, content, reporter);
  if (decoded === undefined) return undefined;
  const storage: Storage = {
    encoding: typeof content === 'string' ? 'utf-8' : encodingOf(content),
    hasMark: decoded.startsWith('\ufeff'),
    lineEnd: decoded[decoded.indexOf('\n') - 1] === '\r' ? '\r\n' : '\n',
  };
  return { text: normalise(decoded), storage };
}

export function encodeText(text: string, { encoding, hasMark, lineEnd }: Storage): Uint8Array {
  const stored = (hasMark ? '\ufeff' : '') + text.replaceAll('\n', lineEnd);
  if (encoding === 'utf-8') return new TextEncoder().encode(stored);
  const view = new DataView(new ArrayBuffer(2 * stored.length));
  for (let at = 0; at < stored.length; at++) view.setUint16(2 * at, stored.charCodeAt(at), encoding === 'utf-16le');
  return new Uint8Array(view.buffer);
}

function normalise(text: string): string {
  return text.replace(/^\ufeff+/, '').replace(/\r\n?/g, '\n');
}

function decodeBytes(path: string, bytes: Uint8Array, reporter: Reporter): string | undefined {
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    const file = new SourceFile(path, normalise(new TextDecoder(encoding).decode(bytes)));
    const start = Math.max(0, file.text.indexOf('\ufffd'));
    const message = `this file is not valid ${encoding === 'utf-8' ? 'UTF-8' : 'UTF-16'}`;
    reporter.report('syntax/encoding', { file, start, end: start + 1 }, message, {
      label: 'these bytes are no character',
    });
    return undefined;
  }
}

/** Without a mark, UTF-16 shows by the zero byte in its first character, which in a program is ASCII. */
function encodingOf([first, second]: Uint8Array): Encoding {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return 'utf-8';
}

export function isLiterate(text: string): boolean {
  return /^#\+literate[ \t]*(\n|$)/.test(text);
}

/** Replaces each line outside the Encore blocks of a literate file. */
export function replaceProse(text: string, replace: (line: string) => string): string {
  let inside = false;
  return text
    .split('\n')
    .map((line) => {
      if (/^\s*#\+end_src\b/i.test(line)) inside = false;
      const kept = inside ? line : replace(line);
      if (/^\s*#\+begin_src\s+encore\b/i.test(line)) inside = true;
      return kept;
    })
    .join('\n');
}
