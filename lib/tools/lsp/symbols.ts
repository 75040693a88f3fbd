/** The outline of a file. */
import { type DocumentSymbol, type SymbolInformation, SymbolKind } from 'vscode-languageserver';
import type * as Syntax from '../../syntax/tree.ts';
import { rangeOf } from './places.ts';

const kinds = {
  class: SymbolKind.Class,
  trait: SymbolKind.Interface,
  data: SymbolKind.Enum,
  case: SymbolKind.EnumMember,
  annotation: SymbolKind.Struct,
  typedef: SymbolKind.Struct,
};

function symbolOf(
  { name, span }: Syntax.Declaration | Syntax.Field,
  kind: SymbolKind,
  children: DocumentSymbol[] = [],
): DocumentSymbol {
  const whole = { ...span, start: Math.min(span.start, name.span.start), end: Math.max(span.end, name.span.end) };
  return { name: name.text, kind, range: rangeOf(whole), selectionRange: rangeOf(name.span), children };
}

function callableSymbol(syntax: Syntax.Callable, kind: SymbolKind): DocumentSymbol {
  const helpers = syntax.helpers.map((helper) => callableSymbol(helper, SymbolKind.Function));
  return symbolOf(syntax, syntax.isConstant ? SymbolKind.Constant : kind, helpers);
}

export function symbolsOf({ declarations }: Syntax.Module): DocumentSymbol[] {
  return declarations.map((syntax) => {
    if (syntax.kind === 'function') return callableSymbol(syntax, SymbolKind.Function);
    if (syntax.kind === 'typedef') return symbolOf(syntax, kinds.typedef);
    const members = [
      ...syntax.fields.map((field) => symbolOf(field, SymbolKind.Field)),
      ...syntax.methods.map((method) =>
        callableSymbol(method, method.name.text === 'init' ? SymbolKind.Constructor : SymbolKind.Method),
      ),
    ];
    return symbolOf(
      syntax,
      syntax.isRecord ? SymbolKind.Struct : kinds[syntax.kind],
      members.sort((a, b) => a.range.start.line - b.range.start.line),
    );
  });
}

export function flatten(uri: string, symbols: readonly DocumentSymbol[], containerName?: string): SymbolInformation[] {
  return symbols.flatMap(({ name, kind, selectionRange, children = [] }) => [
    { name, kind, containerName, location: { uri, range: selectionRange } },
    ...flatten(uri, children, name),
  ]);
}

/** Whether a name has a query's letters, in their order. */
export function matches(name: string, query: string): boolean {
  const text = name.toLowerCase();
  let at = 0;
  return [...query.toLowerCase()].every((letter) => (at = text.indexOf(letter, at) + 1) > 0);
}
