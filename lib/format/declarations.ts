/** A module and what it declares. */
import type {
  Annotation,
  Callable,
  Declaration,
  Field,
  Import,
  Module,
  Name,
  Nominal,
  Type,
  Typedef,
} from '../syntax/tree.ts';
import { endOf, givesNothing, printParams, printToEnd, printUpTo } from './control.ts';
import {
  cat,
  choice,
  type Doc,
  group,
  hardLine,
  indent,
  layOut,
  leadOf,
  line,
  reluctant,
  sequence,
  verbatim,
  widthOf,
} from './doc.ts';
import { printArguments, printValue } from './expressions.ts';
import { type Entry, list, nothingElse, spanOf, stack } from './lists.ts';
import { Source } from './source.ts';
import { printAnnotation, printBreakableType, printPath, printSimpleType, printTypeParams } from './types.ts';

/** The text of a tree that has no errors. */
export function printModule(module: Module): string {
  const { name, exports, imports, embeds, declarations } = module;
  const source = new Source(module);
  const entries: Entry[] = [
    ...imports.map((each) => ({ start: each.span.start, family: 'import', print: () => printImport(source, each) })),
    ...embeds.map(({ file, start, end }) => ({
      start,
      family: undefined,
      print: () => verbatim(file.text.slice(start, end)),
    })),
    ...declarations.map((each) => ({
      start: each.span.start,
      family: familyOf(each),
      print: () => printDeclaration(source, each),
    })),
  ];
  if (name) {
    const print = (): Doc => cat('module ', source.name(name), exports ? printNames(source, exports) : '');
    entries.push({ start: source.tokenAt(0).start, family: undefined, print });
  }
  // A document takes much more memory than its text, so only one declaration's is kept at a time.
  const texts = stack(source, entries, layOut) as string[];
  const text = [...texts, layOut(source.closing(Infinity, 'kept'))].join('').trimStart();
  return text && `${text}\n`;
}

/** Consecutive one-line declarations of the same family need no blank line between them. */
function familyOf(declaration: Declaration): string | undefined {
  switch (declaration.kind) {
    case 'function':
      if (declaration.annotations) return undefined;
      return declaration.body && !declaration.isConstant ? undefined : 'header';
    case 'typedef':
    case 'annotation':
      return declaration.kind;
    case 'data':
    case 'case':
      return declaration.methods.length > 0 ? undefined : 'data';
    case 'class':
      return declaration.isRecord && declaration.methods.length === 0 && !declaration.annotations
        ? 'record'
        : undefined;
    case 'trait':
      return undefined;
  }
}

function printNames(source: Source, names: readonly Name[]): Doc {
  return list(source, '()', names, { print: (name) => source.name(name), extent: spanOf, layout: 'filled' });
}

function printImport(source: Source, syntax: Import): Doc {
  const { qualified, name, isPackage, isJavaScript, only, hiding, alias, span, ...rest } = syntax;
  rest satisfies Record<Exclude<keyof typeof rest, 'isTransitive' | 'isForMethods'>, never>;
  return cat(
    qualified ? 'import qualified ' : isJavaScript ? 'import js ' : 'import ',
    source.around(name.span, () => (isPackage ? span.file.text.slice(name.span.start, name.span.end) : name.text)),
    only ? cat(isPackage ? ' ' : '', printNames(source, only)) : '',
    hiding.length > 0 ? cat(' hiding ', printNames(source, hiding)) : '',
    alias ? cat(' as ', source.name(alias)) : '',
  );
}

function printDeclaration(source: Source, declaration: Declaration): Doc {
  switch (declaration.kind) {
    case 'function':
      return printCallable(source, declaration, declaration.extern ? 'extern fun' : 'fun');
    case 'typedef':
      return printTypedef(source, declaration);
    case 'class':
    case 'trait':
    case 'data':
    case 'case':
    case 'annotation':
      return printNominal(source, declaration);
  }
}

function printTypedef(source: Source, { kind, name, typeParams, type, span, ...rest }: Typedef): Doc {
  nothingElse(rest);
  return source.around(span, () => {
    const head = cat(`${kind} `, source.name(name), reluctant(printTypeParams(source, typeParams)), ' =');
    return cat(head, group(indent(source.gap(type.span.start, line), printBreakableType(source, type))));
  });
}

function printOneAnnotation(source: Source, annotation: Annotation): Doc {
  const { path, args, span } = annotation;
  return source.around(span, () =>
    cat(`@${printPath(path)}`, args.length > 0 ? printArguments(source, args, annotation) : ''),
  );
}

/** Each annotation has a line of its own. */
function printAnnotations(source: Source, annotations: readonly Annotation[] = []): Doc {
  const print = (annotation: Annotation): Doc =>
    cat(printOneAnnotation(source, annotation), source.gap(source.tokenAt(annotation.span.end).start, hardLine));
  return sequence(annotations.map(print));
}

function printCallable(source: Source, callable: Callable, word: string): Doc {
  const opener = (callable.isStatic ? 'static ' : '') + (callable.isConstant ? 'val' : word);
  const {
    name,
    typeParams,
    params,
    result,
    body,
    helpers,
    isPrivate,
    isExtractor,
    extern,
    annotations,
    span,
    ...rest
  } = callable;
  rest satisfies Record<Exclude<keyof typeof rest, 'kind' | 'isStream' | 'isStatic' | 'isConstant'>, never>;
  const header = cat(
    printAnnotations(source, annotations),
    source
      .inlineBefore(span.start)
      .map((text) => `${text} `)
      .join(''),
    `${opener} ${isPrivate ? 'private ' : ''}${isExtractor ? 'match ' : ''}`,
    source.name(name),
    reluctant(printTypeParams(source, typeParams)),
    callable.isConstant ? '' : printParams(source, params, result.span.start),
    printAnnotation(source, result),
  );
  if (extern?.specifier !== undefined) return cat(header, printOrigin(source, callable));
  if (!body) return header;
  if (callable.isConstant) return cat(header, printValue(source, '=', body));
  const place = { isStatement: callable.isStream || givesNothing(result) };
  if (helpers.length === 0) return cat(header, printToEnd(source, body, span.end, place));
  const keyword = source.find('where', endOf(body, result.span.end), helpers[0]!.span.start);
  const statements = printUpTo(source, body, keyword, place);
  const entries = helpers.map((helper) => ({
    start: helper.span.start,
    family: undefined,
    print: () => printCallable(source, helper, 'fun'),
  }));
  return cat(header, statements, 'where', printEntries(source, entries, span.end));
}

/** `from "…" as "…"`. The tree has the values of the strings; their spelling is in the source. */
function printOrigin(source: Source, { result, span }: Callable): Doc {
  const start = source.find('from', result.span.end, span.end);
  const words: string[] = [];
  for (let token = source.tokenAt(start); token.text && token.start < span.end; token = source.tokenAt(token.end))
    words.push(token.text);
  return group(indent(source.gap(start, line), words.join(' ')));
}

function printEntries(source: Source, entries: readonly Entry[], end: number): Doc {
  const stacked = sequence(stack(source, entries));
  return cat(
    indent(stacked, source.closing(source.endOfBlock(end), entries.length > 0 ? 'kept' : 'none')),
    hardLine,
    'end',
  );
}

function printNominal(source: Source, nominal: Nominal): Doc {
  const { kind, mode, name, typeParams, includes, fields, methods, annotations, isRecord, span, ...rest } = nominal;
  nothingElse(rest);
  const listsFields = isRecord || kind === 'case';
  const header = cat(
    printAnnotations(source, annotations),
    source
      .inlineBefore(span.start)
      .map((text) => `${text} `)
      .join(''),
    isRecord ? 'record ' : mode ? `${mode} ${kind} ` : `${kind} `,
    source.name(name),
    reluctant(printTypeParams(source, typeParams)),
    listsFields || (kind === 'annotation' && fields.length > 0) ? printListedFields(source, fields) : '',
    includes ? printIncludes(source, kind, includes) : '',
  );
  if ((isRecord || (kind !== 'class' && kind !== 'trait')) && methods.length === 0) return header;
  const entries: Entry[] = [
    ...(listsFields ? [] : fields).map((field) => ({
      start: startOfMember(source, nominal, field),
      family: field.annotations ? undefined : 'header',
      print: () => printField(source, field, kind === 'trait'),
    })),
    ...methods.map((method) => ({
      start: startOfMember(source, nominal, method),
      family: familyOf(method),
      print: () =>
        printCallable(source, method, (method.body ? '' : 'require ') + (method.isStream ? 'stream' : 'def')),
    })),
  ];
  return cat(header, printEntries(source, entries, span.end));
}

/** The span of a required member leaves out `require`. */
function startOfMember(source: Source, { kind }: Nominal, member: Field | Callable): number {
  const isRequired = 'body' in member ? !member.body : kind === 'trait';
  return isRequired ? source.wordBefore('require', member.span.start) : member.span.start;
}

/** The fields in parentheses after a name. Annotations stay on the line of their field. */
function printListedFields(source: Source, fields: readonly Field[]): Doc {
  const print = ({ annotations = [], mutable, name, type, initial }: Field): Doc =>
    cat(
      sequence(annotations.map((each) => cat(printOneAnnotation(source, each), ' '))),
      source.around(name.span, () => (mutable ? `var ${name.text}` : name.text)),
      printAnnotation(source, type),
      initial ? printValue(source, '=', initial) : '',
    );
  return list(source, '()', fields, {
    print,
    extent: ({ span, type, initial }) => ({ start: span.start, end: (initial ?? type).span.end }),
  });
}

/** Traits that do not fit get a line each, unless breaking the last one's list of members is enough. */
function printIncludes(source: Source, kind: Nominal['kind'], includes: Type): Doc {
  if (kind === 'case') return cat(' : ', printSimpleType(source, includes));
  const { operator, parts } = includes.kind === 'composite' ? includes : { operator: '', parts: [includes] };
  const traits = parts.map((part, index) => ({
    gap: source.gap(part.span.start, line),
    doc: cat(index === 0 ? ': ' : `${operator} `, printSimpleType(source, part, printBreakableType)),
  }));
  const spread = group(indent(indent(sequence(traits.flatMap(({ gap, doc }) => [gap, doc])))));
  if (traits.some(({ gap }) => gap !== line)) return spread;
  const inLine = traits.map(({ doc }) => cat(' ', doc));
  const needs = widthOf(sequence(inLine.slice(0, -1))) + leadOf(inLine.at(-1)!);
  const last = parts.at(-1)!;
  return last.kind === 'named' && last.extensions.length > 0 ? choice(sequence(inLine), spread, { needs }) : spread;
}

function printField(source: Source, field: Field, isRequired: boolean): Doc {
  const { mutable, name, type, initial, annotations, span, ...rest } = field;
  nothingElse(rest);
  return source.around(span, () =>
    cat(
      printAnnotations(source, annotations),
      `${isRequired ? 'require ' : ''}${mutable ? 'var' : 'val'} `,
      source.name(name),
      printAnnotation(source, type),
      initial ? printValue(source, '=', initial) : '',
    ),
  );
}
