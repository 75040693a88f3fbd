import type { Diagnostic } from '../../diagnostics/diagnostic.ts';
import { render } from '../../diagnostics/render.ts';
import { count } from '../../diagnostics/wording.ts';
import { complain } from './streams.ts';

/** A limit on the diagnostics that are printed, since nobody reads more. `check --json` has them all. */
const MAX_SHOWN = 100;

export function printDiagnostics(diagnostics: readonly Diagnostic[], allowsColour = true): void {
  if (diagnostics.length === 0) return;
  const colour = allowsColour && process.stderr.isTTY && process.stderr.hasColors();
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  const shown = (diagnostics.length > MAX_SHOWN && errors.length > 0 ? errors : diagnostics).slice(0, MAX_SHOWN);
  const parts = shown.map((diagnostic) => render(diagnostic, colour));
  if (diagnostics.length > 1) {
    const total = [[errors.length, 'error'] as const, [diagnostics.length - errors.length, 'warning'] as const]
      .filter(([n]) => n > 0)
      .map(([n, noun]) => count(n, noun))
      .join(' and ');
    parts.push(`${total}${shown.length < diagnostics.length ? `, of which ${shown.length} are shown` : ''}\n`);
  }
  complain(parts.join('\n'));
}
