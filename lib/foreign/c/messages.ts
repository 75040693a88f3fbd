/** Turns what clang has printed into diagnostics that point into the program. */
import type { Note, Reporter } from '../../diagnostics/diagnostic.ts';
import type { Span } from '../../diagnostics/source.ts';
import type { CUnit } from './unit.ts';

const MESSAGE = /^(?:\.\/)?([^\s|]+):(\d+):(\d+): (fatal error|error|warning|note): (.*?)(?: \[-[\w,=+#-]+\])?$/;
const LINKER_MESSAGE = /^(?:wasm-ld|clang): (error|warning): (?:\S+\.o: )?(.*)$/;
const UNKNOWN =
  /(?:undeclared (?:identifier|function)|unknown type name|incomplete type|definition of type) '(?:struct )?(\w+)|'(.*)' file not found/;
/** The names and headers of the original's runtime, and those that its compiler generated. */
const ORIGINAL = new RegExp(
  [
    /^(_?ctx$|_enc_|(encore|ENCORE|pony|PONY|ponyint|scons)_|pony\/)/,
    /^(array|closure|future|option|party|range|stream|task|tuple)_(t|type|mk|[gs]et\w*|size|call|fulfil|trace|put|close|eos)$/,
    /^(array|closure|dtrace_\w+|encore|future|header|option|party|pony|range|stream|task|tuple)\.h$/,
  ]
    .map(({ source }) => source)
    .join('|'),
);
const INCLUDED = /^In file included from (?:\.\/)?(\S+):(\d+):$/;

interface Message {
  readonly severity: string;
  readonly text: string;
  /** For a place in a header of the system, that of its `#include`. */
  readonly span: Span | undefined;
  /** Whether the place is in what the programmer wrote. */
  readonly isCopy: boolean;
  readonly notes: Note[];
}

function parse(unit: CUnit, output: string): Message[] {
  const messages: Message[] = [];
  let inclusion: Span | undefined;
  for (const printed of output.split('\n')) {
    const [, includer = '', includedAt] = INCLUDED.exec(printed) ?? [];
    inclusion = unit.texts.get(includer)?.originOf(Number(includedAt), 1).span ?? inclusion;
    const [, name, line, column, severity, text] = MESSAGE.exec(printed) ?? [];
    if (name === undefined) {
      const [, severity, text] = LINKER_MESSAGE.exec(printed) ?? [];
      const span = unit.mentions.get(/: (\w+)$/.exec(text ?? '')?.[1] ?? '');
      if (severity) messages.push({ severity, text: text!, span, isCopy: true, notes: [] });
      continue;
    }
    const { span = inclusion, isCopy = false } = unit.texts.get(name)?.originOf(Number(line), Number(column)) ?? {};
    if (severity !== 'note') messages.push({ severity: severity!, text: text!, span, isCopy, notes: [] });
    else if (span && isCopy) messages.at(-1)?.notes.push({ span, text: quote(text!) });
  }
  return messages;
}

/** Changes clang's quotes to backticks, as in our messages, and drops the `typeof` that generated code adds. */
function quote(text: string): string {
  return text.replace(/(?<!\w)'([^']+)'(?!\w)/g, '`$1`').replace(/typeof ?\(([^()]*)\)/g, '$1');
}

function reportOriginal(reporter: Reporter, span: Span, name: string): void {
  reporter.report(
    'c/original-runtime',
    span,
    `\`${name}\` belongs to the original compiler's runtime, which is not here`,
  );
}

/** An error in an expression leaves it without a value, of which clang then complains at its start. */
function followsErrorWithin(previous: Message | undefined, { file, start }: Span): boolean {
  return previous?.severity === 'error' && previous.span?.file === file && previous.span.start > start;
}

/** Reports clang's messages, and returns whether any was an error. */
export function reportMessages(reporter: Reporter, unit: CUnit, output: string): boolean {
  const messages = parse(unit, output);
  const hasErrors = messages.some(({ severity }) => severity !== 'warning');
  // Clang would notice it only later, and complain of the code that we have written around it.
  if (hasErrors && unit.unbalanced) {
    const { span, text } = unit.unbalanced;
    reporter.report('c/invalid', span, text, { hint: 'the brackets of each piece of C have to match' });
    return true;
  }
  const originalName = ({ text }: Message): string | undefined =>
    UNKNOWN.exec(text)
      ?.slice(1)
      .find((name) => name && ORIGINAL.test(name));
  // Whatever else is said about such code follows from what is missing.
  const reachesOriginal = messages.some(originalName);
  for (const [index, message] of messages.entries()) {
    const { severity, text, isCopy, notes } = message;
    const span = message.span ?? notes[0]?.span ?? unit.home;
    const name = originalName(message);
    if (name) reportOriginal(reporter, span, name);
    else if (/^member reference base type '(void|char)\b/.test(text) && span.file.text[span.start - 1] === '}')
      reporter.report(
        'c/original-runtime',
        span,
        "C cannot look inside this value as it could in the original's runtime",
      );
    else if (reachesOriginal || (!isCopy && followsErrorWithin(messages[index - 1], span))) continue;
    else if (severity === 'warning') reporter.report('c/warning', span, quote(text), { notes });
    else if (!isCopy && /from incompatible type 'void'/.test(text))
      reporter.report('c/invalid', span, 'this C gives no value', {
        hint: 'end it with an expression and `;`, or state the type `unit`',
      });
    else if (/ file not found/.test(text))
      reporter.report('c/invalid', span, quote(text), {
        hint: 'a header in quotes is looked for beside the file and in the `-I` folders; there are no native libraries',
      });
    else if (text === 'read-only variable is not assignable')
      reporter.report('c/invalid', span, 'C cannot assign this', {
        hint: 'of Encore it can assign a field, and a variable that no closure has captured; through a macro, only a `var`',
      });
    else reporter.report('c/invalid', span, quote(text.replace(/; ISO C99 and later .*/, '')), { notes });
  }
  return hasErrors;
}

export function reportMissing(reporter: Reporter, unit: CUnit, name: string): void {
  const span = unit.mentions.get(name) ?? unit.home;
  if (ORIGINAL.test(name)) reportOriginal(reporter, span, name);
  else reporter.report('c/undefined-symbol', span, `\`${name}\` is declared, but nothing defines it`);
}
