/** Why a test failed, as text. */
import { structuredPatch } from 'diff';
import { relative } from 'node:path';
import type { SourceFile } from '../../diagnostics/source.ts';
import { count } from '../../diagnostics/wording.ts';
import type { Program } from '../../driver/pipeline.ts';
import { portablePath } from '../host/node-host.ts';
import type { End, Failure } from './protocol.ts';

export type Paint = (colour: 'red' | 'green' | 'yellow' | 'blue', text: string) => string;

const MAX_LINES = 60;
const MAX_WIDTH = 200;
/** Finding a diff takes time in proportion to the square of its size. */
const MAX_EDITS = 1000;
const FRAME = /^ +at .*\.enc:\d+.*\n/gm;

/** A test's text must not be able to steer the terminal, and a difference must not be invisible. */
export function visible(text: string): string {
  return text.replace(/(?![\t\n])[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, (char) =>
    char === '\r' ? '\\r' : `\\u{${char.codePointAt(0)!.toString(16)}}`,
  );
}

function clipped(line: string, from = 0): string {
  const end = from + MAX_WIDTH;
  return `${from > 0 ? '…' : ''}${visible(line.slice(from, end))}${line.length > end ? '…' : ''}`;
}

function sharedStart<T>(a: ArrayLike<T>, b: ArrayLike<T>): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length += 1;
  return length;
}

/** The lines of a diff, marked `-` for what was expected and `+` for what came. */
function changes(expected: string, actual: string): string[] {
  const patch = structuredPatch('', '', expected, actual, '', '', { context: 3, maxEditLength: MAX_EDITS });
  if (patch)
    return patch.hunks.flatMap(({ oldStart, lines }) => [...(oldStart > 1 ? [`@ line ${oldStart}`] : []), ...lines]);
  const [wanted, got] = [expected.split('\n'), actual.split('\n')];
  const first = sharedStart(wanted, got);
  const some = (mark: string, lines: string[]): string[] => lines.slice(first, first + 10).map((line) => mark + line);
  return [`@ line ${first + 1}`, ...some('-', wanted), ...some('+', got), '\\ And many more differences'];
}

export function diff(expected: string, actual: string, paint: Paint): string {
  const lines = changes(expected, actual);
  // Very long lines are shown from just before the first difference.
  const [removed = '', added = ''] = ['-', '+'].map((mark) => lines.find((line) => line[0] === mark)?.slice(1));
  const column = sharedStart(removed, added);
  const shown = lines.slice(0, MAX_LINES).map((line) => {
    const [mark, text] = [line[0], line.slice(1)];
    if (mark === '@' || mark === '\\') return paint('blue', line);
    if (mark === ' ') return `  ${clipped(text)}`.trimEnd();
    const from = column > MAX_WIDTH - 40 && text.length >= column ? column - 40 : 0;
    const marked = clipped(text, from).replace(/(?<! ) +$/, (spaces) => '·'.repeat(spaces.length));
    return paint(mark === '-' ? 'red' : 'green', `${mark} ${marked}`.trimEnd());
  });
  const rest = lines.length > MAX_LINES ? [`and ${count(lines.length - MAX_LINES, 'more line')}`] : [];
  return [`(${paint('red', '- expected')}, ${paint('green', '+ actual')})`, ...shown, ...rest, ''].join('\n');
}

/** The end of what a test has printed. */
export function transcript(heading: string, text: string): string {
  if (!text) return '';
  const lines = text.replace(/\n$/, '').split('\n');
  const cut = lines.length > MAX_LINES ? `, after ${count(lines.length - MAX_LINES, 'more line')}` : '';
  const shown = lines.slice(-MAX_LINES).map((line) => `  ${clipped(line)}`.trimEnd());
  return `${heading}${cut}:\n${shown.join('\n')}\n`;
}

/** The first line of the user's own code that a report names. */
function excerpt(report: string, { modules }: Program, paint: Paint): string {
  const files = modules.filter(({ module }) => !module.isStandard && !module.compiled).map(({ module }) => module);
  const mentions = (path: string, file: SourceFile): { at: number; file: SourceFile; place: string[] }[] => {
    const at = ['(', ' '].map((before) => report.indexOf(`${before}${path}:`)).filter((index) => index >= 0);
    return at.map((index) => ({ at: index, file, place: report.slice(index + path.length + 2).split(/\D/, 2) }));
  };
  const [first] = files
    .flatMap(({ path, syntax: { file } }) =>
      [file.path, portablePath(relative('.', path))].flatMap((spelling) => mentions(spelling, file)),
    )
    .sort((a, b) => a.at - b.at);
  const [line, column] = first?.place.map(Number) ?? [];
  if (!first || !line || !column) return '';
  const text = first.file.lineText(line);
  const gutter = ' '.repeat(String(line).length);
  const indent = clipped(text.slice(0, column - 1)).replace(/[^\t]/gu, ' ');
  return [
    `${gutter} ${paint('blue', '┌─')} ${visible(first.file.path)}:${line}:${column}`,
    `${paint('blue', `${line} │`)} ${clipped(text)}`,
    `${gutter} ${paint('blue', '│')} ${indent}${paint('red', '^')}`,
    '',
  ].join('\n');
}

/** The frames inside the assertions are no concern of the test's author. */
const withoutAssertions = (report: string): string => report.replace(/^ +at .*\bstd[/\\]Test\.enc:.*\n/gm, '');

function describeFailure({ report, values }: Failure, paint: Paint): string {
  if (!values) return visible(report);
  const frames = report.match(FRAME)?.join('') ?? '';
  const [expected, actual] = [values.expected, values.actual].map((text) => text.replace(/@0x[\da-f]+/g, ''));
  const hint =
    expected === actual
      ? 'hint: objects are compared by `eq`, or else by identity; `Show` says how to print them\n'
      : '';
  return `the values differ ${diff(`${values.expected}\n`, `${values.actual}\n`, paint)}${hint}${visible(frames)}`;
}

export function describeEnd(end: End, program: Program, paint: Paint): string {
  if (end.kind === 'finished') return 'it ended normally\n';
  if (end.kind === 'exited') return `it exited with status ${end.status}\n`;
  const text = withoutAssertions(
    end.kind === 'stopped' ? `stopped: ${end.reason}\n${visible(end.whereabouts)}` : describeFailure(end, paint),
  );
  // Of a call that it has interrupted, the engine knows only a place nearby.
  const isExact = end.kind !== 'stopped' || !/^ +at /.test(end.whereabouts);
  const source = isExact ? excerpt(text, program, paint) : '';
  // A stack of one call says no more than the excerpt does.
  return (source && text.match(FRAME)?.length === 1 ? text.replace(FRAME, '') : text) + source;
}
