import { codes } from './compiler.js';
import { page, table } from './markdown.js';

/** The table of diagnostic codes, by area. */
export function errorsPage() {
  /** @type {[string, import('../../lib/diagnostics/codes/entry.ts').Entry][]} */
  const entries = Object.entries(codes);
  /** @param {string} code */
  const areaOf = (code) => code.split('/')[0];
  const sections = [...new Set(Object.keys(codes).map(areaOf))].flatMap((area) => [
    `## ${area}`,
    table(
      ['Code', 'Severity', 'Why', 'Hint'],
      entries
        .filter(([code]) => areaOf(code) === area)
        .map(([code, { why, hint, warning }]) => [`\`${code}\``, warning ? 'warning' : 'error', why, hint]),
    ),
  ]);
  return page('lib/diagnostics/codes/', 'Errors and warnings', [
    'An error stops compilation; a warning does not. A diagnostic shows the hint below unless it has a more exact one. ' +
      'For what goes wrong at run time, see [faults](concurrency.md#faults).',
    ...sections,
  ]);
}
