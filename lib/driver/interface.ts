/** An interface file: all that is needed to compile against a module that has been compiled already. */
import type { Implication } from '../analyse/blocking/effects.ts';
import type { BodyFacts } from '../resolve/module.ts';
import { classicOutline } from '../syntax/classic/outline.ts';
import type * as Syntax from '../syntax/tree.ts';
import { factsOf } from '../types/facts.ts';
import type { CheckedModule } from '../types/symbols.ts';
import { publishedTemplates } from '../types/templates.ts';
import { isRecord, isTexts, parseRecord } from './json.ts';

/** The version of the file's layout, and of what compiled modules assume of each other and of the runtime. */
export const INTERFACE_FORMAT = 1;

/** Where an import led when the module was compiled: to the standard library, its own package (`.`), `npm:NAME`, or `js`. */
export interface ImportTarget {
  readonly in: string;
  readonly name: string;
}

export interface Interface {
  readonly format: number;
  readonly id: string;
  /** The path that messages show for the source. */
  readonly path: string;
  /** The source with its bodies emptied, but for those of templates. What is left keeps its lines and columns. */
  readonly source: string;
  /** One for each import in `source`, and then the modules of the library whose methods the bodies use. */
  readonly imports: readonly ImportTarget[];
  readonly facts: BodyFacts;
  readonly implications: readonly Implication[];
  /** JSON, which is parsed only if the module's code is reached: see `planner.ts`. */
  readonly flows?: string;
}

export function writeInterface(checked: CheckedModule, implications: readonly Implication[], flows?: string): string {
  const { id, syntax } = checked.module;
  const distinct = [...new Map(implications.map((implication) => [implication.join('\n'), implication])).values()];
  const imports = syntax.imports.map((each): ImportTarget => {
    if (each.isJavaScript) return { in: 'js', name: each.name.text };
    const { isStandard, compiled, stem } = checked.module.imports.get(each)!;
    return { in: isStandard ? 'std' : compiled?.package ? `npm:${compiled.package}` : '.', name: stem };
  });
  const file: Interface = {
    format: INTERFACE_FORMAT,
    id,
    path: syntax.file.path,
    source: syntax.isClassic
      ? classicOutline(syntax)
      : withoutBodies(syntax, new Set(publishedTemplates(checked).map((each) => each.syntax))),
    imports,
    facts: factsOf(checked),
    implications: distinct,
    flows,
  };
  return `${JSON.stringify(file)}\n`;
}

function withoutBodies({ file: { text }, declarations }: Syntax.Module, kept: ReadonlySet<object>): string {
  const callables = declarations
    .filter((each) => !kept.has(each))
    .flatMap((each) => (each.kind === 'function' ? [each] : each.kind === 'typedef' ? [] : each.methods));
  let source = '';
  let copied = 0;
  for (const { body, result, span, isConstant } of callables) {
    if (!body || isConstant) continue;
    // Closing parentheses may stand between the result type and the end of its line.
    const start = result.span.end + /^[\s)]*\)|^/.exec(text.slice(result.span.end, body.span.start))![0].length;
    const closing = Math.max(start, text.lastIndexOf('\n', span.end - 1));
    const end = span.end - 'end'.length;
    source += `${text.slice(copied, start)}${text.slice(start, closing).replace(/[^\n]+/g, '')}\n${' '.repeat(Math.max(0, end - closing - 1))}`;
    copied = end;
  }
  return source + text.slice(copied);
}

/** Gives the interface, the number of a format other than ours, or `undefined` for a damaged file. */
export function readInterface(text: string): Interface | number | undefined {
  const file = parseRecord(text);
  if (file?.format !== INTERFACE_FORMAT) return typeof file?.format === 'number' ? file.format : undefined;
  const { id, path, source, imports, facts, implications } = file;
  const isSound =
    [id, path, source].every((value) => typeof value === 'string') &&
    Array.isArray(imports) &&
    imports.every((each) => isRecord(each) && isTexts([each.in, each.name])) &&
    isRecord(facts) &&
    [facts.needsZero, facts.hidden, facts.onlyCalled, facts.templates, facts.moves].every(isTexts) &&
    [facts.compared ?? [], facts.keepsZero ?? [], facts.displayed ?? []].every(isTexts) &&
    Array.isArray(implications) &&
    implications.every((pair) => isTexts(pair) && pair.length === 2);
  return isSound ? (file as unknown as Interface) : undefined;
}
