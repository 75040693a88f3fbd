/** A fix is the edit that a hint describes, as data. The code that reports a diagnostic attaches it. */
import { type Span, spelledAt } from './source.ts';
import { closestName } from './wording.ts';

/** Replaces the text of a span. An empty span makes it an insertion. */
export interface Edit {
  readonly span: Span;
  readonly text: string;
}

export interface Fix {
  readonly title: string;
  /** They do not overlap, and all their spans refer to the text before any of them is applied. */
  readonly edits: readonly Edit[];
}

/** What to do about a diagnostic. */
export interface Advice {
  /** For where something more exact than the code's own hint can be said. */
  readonly hint?: string;
  readonly fix?: Fix;
}

export function insertAt({ file }: Span, offset: number, text: string): Edit {
  return { span: { file, start: offset, end: offset }, text };
}

/** Gives no fix unless all of its edits could be made. */
export function fixOf(title: string, ...edits: (Edit | undefined)[]): Fix | undefined {
  return edits.every((edit) => edit !== undefined) ? { title, edits } : undefined;
}

/** @param code In the modern syntax. A classic file gets its own spelling of it, as in a hint. */
export function replaceWith(span: Span, code: string): Fix {
  const text = spelledAt(span, code);
  return { title: `Write \`${text}\``, edits: [{ span, text }] };
}

/** Advises the candidate closest to a misspelt name, if one is close. */
export function suggestName(
  { text, span }: { readonly text: string; readonly span: Span },
  candidates: Iterable<string>,
): Advice | undefined {
  const name = closestName(text, candidates);
  return name === undefined ? undefined : { hint: `did you mean \`${name}\`?`, fix: replaceWith(span, name) };
}
