import { type Code, codes } from './codes.ts';
import type { Advice } from './fix.ts';
import { type Span, spelledAt } from './source.ts';

/** A second place that helps to explain a diagnostic. */
export interface Note {
  readonly span: Span;
  readonly text: string;
}

export interface Details extends Advice {
  /** A few words under the marker. */
  readonly label?: string;

  readonly notes?: readonly Note[];
}

export interface Diagnostic extends Details {
  readonly severity: 'error' | 'warning';
  readonly code: Code;
  readonly message: string;
  readonly span: Span;
  readonly hint: string;
}

const FLOOD = 100;

/** Collects the diagnostics of one compilation. The same complaint about the same place is kept once. */
export class Reporter {
  readonly diagnostics: Diagnostic[] = [];
  errorCount = 0;
  readonly #seen = new Set<string>();
  readonly #counts = new Map<string, number>();

  report(code: Code, span: Span, message: string, details: Details = {}): void {
    const entry = codes[code];
    const severity = 'warning' in entry ? 'warning' : 'error';
    this.add(withQuotationsSpelled({ ...details, severity, code, message, span, hint: details.hint ?? entry.hint }));
  }

  add(diagnostic: Diagnostic): void {
    const { code, span, message } = diagnostic;
    const key = `${span.file.path}\0${span.start}\0${code}\0${message}`;
    if (this.#seen.has(key)) return;
    this.#seen.add(key);
    this.#counts.set(span.file.path, (this.#counts.get(span.file.path) ?? 0) + 1);
    this.diagnostics.push(diagnostic);
    if (diagnostic.severity === 'error') this.errorCount += 1;
  }

  /** Clears what was reported, for a compilation such as the REPL's, in which each step has its own diagnostics. */
  clear(): void {
    this.diagnostics.length = this.errorCount = 0;
    this.#seen.clear();
    this.#counts.clear();
  }

  /** Whether a file has so many diagnostics that nobody will read more hints, which are then not worth a search. */
  isFlooded({ file }: Span): boolean {
    return (this.#counts.get(file.path) ?? 0) > FLOOD;
  }

  /** The diagnostics, ordered by file and then by position. */
  sorted(): Diagnostic[] {
    return this.diagnostics.toSorted(({ span: a }, { span: b }) => {
      if (a.file.path === b.file.path) return a.start - b.start;
      return a.file.path < b.file.path ? -1 : 1;
    });
  }
}

/** Messages quote code in the modern syntax, between backticks. A classic file gets those quotations in its own. */
function withQuotationsSpelled(diagnostic: Diagnostic): Diagnostic {
  const { span, message, hint, label, notes } = diagnostic;
  if (!span.file.spell) return diagnostic;
  const spell = (text: string): string =>
    text.replace(/`([^`]+)`/g, (_, code: string) => `\`${spelledAt(span, code)}\``);
  return {
    ...diagnostic,
    message: spell(message),
    hint: spell(hint),
    label: label && spell(label),
    notes: notes?.map((note) => ({ ...note, text: spell(note.text) })),
  };
}

interface SpanData {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
}

/** A diagnostic as `check --json` prints it. */
export interface DiagnosticData extends SpanData {
  readonly severity: 'error' | 'warning';
  readonly code: string;
  readonly message: string;
  readonly hint: string;
  readonly fix?: { readonly title: string; readonly edits: readonly (SpanData & { readonly text: string })[] };
}

function spanData({ file, start, end }: Span): SpanData {
  const [from, to] = [file.position(start), file.position(end)];
  return { file: file.path, line: from.line, column: from.column, endLine: to.line, endColumn: to.column };
}

export function toData({ severity, code, message, span, hint, fix }: Diagnostic): DiagnosticData {
  const data = { severity, code, message, ...spanData(span), hint };
  if (!fix) return data;
  const edits = fix.edits.map((edit) => ({ ...spanData(edit.span), text: edit.text }));
  return { ...data, fix: { title: fix.title, edits } };
}
