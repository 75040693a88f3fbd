/** Sends diagnostics: at once for the file that is being edited, and for the others when the typing pauses. */
import {
  type Diagnostic as Shown,
  DiagnosticSeverity,
  DiagnosticTag,
  type PublishDiagnosticsParams,
} from 'vscode-languageserver';
import type { Diagnostic } from '../../diagnostics/diagnostic.ts';
import type { Editor } from './editor.ts';
import { rangeOf } from './places.ts';

const PAUSE_MS = 150;
/** A file that takes longer than this to check waits as long for the next key. */
const QUICK_MS = 25;
/** Not every editor reports changes on the disk, so the server looks for itself, with at most a hundredth of its time. */
const POLL_MS = 500;
/** A limit on the diagnostics that are passed on, since nobody reads more. */
const MAX_SHOWN = 500;

export function shownAs(
  editor: Editor,
  path: string,
  { severity, code, message, hint, span, notes = [] }: Diagnostic,
): Shown {
  const workspace = editor.workspaceOf(path);
  return {
    range: rangeOf(span),
    severity: severity === 'error' ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    code,
    source: 'encorec',
    message: `${message}\nhint: ${hint}`,
    ...(code === 'pattern/unreachable' && { tags: [DiagnosticTag.Unnecessary] }),
    relatedInformation: notes.map((note) => ({
      location: editor.locationOf(editor.placeOf(note.span, workspace)),
      message: note.text,
    })),
  };
}

export class Publisher {
  private readonly sent = new Map<string, string>();
  private readonly urgent = new Set<string>();
  private cancel = (): void => undefined;
  private lastMs = 0;

  constructor(
    private readonly editor: Editor,
    private readonly send: (params: Omit<PublishDiagnosticsParams, 'version'>) => void,
    private readonly fail: (error: unknown) => void,
  ) {}

  /** @param path A file whose buffer has changed. */
  changed(path?: string): void {
    if (path !== undefined) this.urgent.add(path);
    this.next(this.lastMs > QUICK_MS ? Math.min(this.lastMs, PAUSE_MS) : 0, () => {
      const start = performance.now();
      for (const each of this.urgent) {
        this.urgent.delete(each);
        if (this.editor.open.has(each)) this.publish(each, true);
      }
      this.lastMs = performance.now() - start;
      this.next(PAUSE_MS, () => this.sweep());
    });
  }

  stop(): void {
    this.cancel();
  }

  /** One step is pending at a time, so a change drops the work that it has made pointless. */
  private next(delay: number, step: () => void): void {
    const guarded = (): void => {
      try {
        step();
      } catch (error) {
        this.fail(error);
      }
    };
    this.cancel();
    if (delay > 0) this.cancel = clearTimeout.bind(undefined, setTimeout(guarded, delay));
    else this.cancel = clearImmediate.bind(undefined, setImmediate(guarded));
  }

  private sweep(): void {
    const { editor } = this;
    editor.refresh();
    const paths = new Set([...editor.open.keys(), ...editor.projectFiles()]);
    const uris = new Set([...paths].map((path) => editor.uriOf(path)));
    for (const uri of this.sent.keys()) if (!uris.has(uri)) this.update(uri, [], false);
    const rest = paths.values();
    const step = (): void => {
      const { done, value } = rest.next();
      if (done) return this.next(POLL_MS, () => this.poll());
      this.next(0, step);
      this.publish(value, false);
    };
    step();
  }

  private poll(): void {
    const start = performance.now();
    if (this.editor.refresh()) this.sweep();
    else this.next(Math.max(POLL_MS, 100 * (performance.now() - start)), () => this.poll());
  }

  private publish(path: string, isAwaited: boolean): void {
    const { editor } = this;
    const found = editor.isCopy(path) ? [] : editor.workspaceOf(path).diagnosticsOf(path);
    const shown =
      found.length > MAX_SHOWN
        ? found.toSorted((a, b) => a.severity.localeCompare(b.severity)).slice(0, MAX_SHOWN)
        : found;
    const sorted = shown.toSorted((a, b) => a.span.start - b.span.start);
    this.update(
      editor.uriOf(path),
      sorted.map((each) => shownAs(editor, path, each)),
      isAwaited,
    );
  }

  private update(uri: string, diagnostics: Shown[], isAwaited: boolean): void {
    const text = JSON.stringify(diagnostics);
    if (isAwaited || text !== (this.sent.get(uri) ?? '[]')) this.send({ uri, diagnostics });
    if (diagnostics.length > 0) this.sent.set(uri, text);
    else this.sent.delete(uri);
  }
}
