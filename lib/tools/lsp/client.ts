/** Puts each answer in a form that the editor has said it understands. What it has not declared, it is taken to lack. */
import {
  type ClientCapabilities,
  type CodeAction,
  Command,
  type CompletionItem,
  CompletionItemKind,
  type Diagnostic,
  type DocumentSymbol,
  type MarkupContent,
  MarkupKind,
  type PublishDiagnosticsParams,
  type SignatureHelp,
  type SymbolInformation,
  SymbolKind,
  type TextEdit,
  type WorkspaceEdit,
} from 'vscode-languageserver';
import { type Description, markdownOf, plainTextOf } from './describe.ts';
import type { Signature } from './signature.ts';
import { flatten } from './symbols.ts';

/** For an editor whose code actions can only be commands. Its argument is the edit. */
export const APPLY_FIX = 'encore.applyFix';

/** For the kinds that came after the protocol's first version, the nearest of that version. */
const olderSymbolKinds: Partial<Record<SymbolKind, SymbolKind>> = {
  [SymbolKind.EnumMember]: SymbolKind.Constructor,
  [SymbolKind.Struct]: SymbolKind.Class,
};
const olderCompletionKinds: Partial<Record<CompletionItemKind, CompletionItemKind>> = {
  [CompletionItemKind.EnumMember]: CompletionItemKind.Constructor,
  [CompletionItemKind.Constant]: CompletionItemKind.Value,
  [CompletionItemKind.Struct]: CompletionItemKind.Class,
  [CompletionItemKind.TypeParameter]: CompletionItemKind.Class,
};

function knownKind<Kind extends number>(
  kind: Kind,
  known: readonly Kind[] | undefined,
  older: Partial<Record<Kind, Kind>>,
): Kind {
  return known?.includes(kind) ? kind : (older[kind] ?? kind);
}

/** @param formats In the order of the editor's preference. */
function prefersMarkdown(formats: readonly string[] | undefined): boolean {
  return formats?.find(MarkupKind.is) === MarkupKind.Markdown;
}

export class Client {
  /** @param versionOf The version of a document, if it is open. */
  constructor(
    readonly capabilities: ClientCapabilities,
    private readonly versionOf: (uri: string) => number | undefined,
  ) {}

  get fixForm(): 'literal' | 'command' | undefined {
    const { textDocument, workspace } = this.capabilities;
    return textDocument?.codeAction?.codeActionLiteralSupport
      ? 'literal'
      : workspace?.applyEdit
        ? 'command'
        : undefined;
  }

  hover(description: Description): MarkupContent {
    return prefersMarkdown(this.capabilities.textDocument?.hover?.contentFormat)
      ? { kind: MarkupKind.Markdown, value: markdownOf(description) }
      : { kind: MarkupKind.PlainText, value: plainTextOf(description) };
  }

  completion(item: CompletionItem): CompletionItem {
    const known = this.capabilities.textDocument?.completion?.completionItemKind?.valueSet;
    return { ...item, kind: item.kind && knownKind(item.kind, known, olderCompletionKinds) };
  }

  resolvedCompletion(item: CompletionItem, description: Description): CompletionItem {
    const documentation = prefersMarkdown(
      this.capabilities.textDocument?.completion?.completionItem?.documentationFormat,
    )
      ? { kind: MarkupKind.Markdown, value: markdownOf(description) }
      : plainTextOf(description);
    return { ...item, detail: description.code, documentation };
  }

  signatureHelp({ label, parameters, doc, activeParameter }: Signature): SignatureHelp {
    const { documentationFormat, parameterInformation } =
      this.capabilities.textDocument?.signatureHelp?.signatureInformation ?? {};
    const signature = {
      label,
      parameters: parameters.map((range) => ({
        label: parameterInformation?.labelOffsetSupport ? range : label.slice(...range),
      })),
      ...(doc && {
        documentation: prefersMarkdown(documentationFormat) ? { kind: MarkupKind.Markdown, value: doc } : doc,
      }),
    };
    return { signatures: [signature], activeSignature: 0, activeParameter };
  }

  outline(uri: string, symbols: readonly DocumentSymbol[]): DocumentSymbol[] | SymbolInformation[] {
    const { symbolKind, hierarchicalDocumentSymbolSupport } = this.capabilities.textDocument?.documentSymbol ?? {};
    const adapt = (symbol: DocumentSymbol): DocumentSymbol => ({
      ...symbol,
      kind: knownKind(symbol.kind, symbolKind?.valueSet, olderSymbolKinds),
      children: symbol.children?.map(adapt),
    });
    return hierarchicalDocumentSymbolSupport ? symbols.map(adapt) : flatten(uri, symbols.map(adapt));
  }

  workspaceSymbol(symbol: SymbolInformation): SymbolInformation {
    const known = this.capabilities.workspace?.symbol?.symbolKind?.valueSet;
    return { ...symbol, kind: knownKind(symbol.kind, known, olderSymbolKinds) };
  }

  diagnostics({ uri, diagnostics }: PublishDiagnosticsParams): PublishDiagnosticsParams {
    const version = this.capabilities.textDocument?.publishDiagnostics?.versionSupport
      ? this.versionOf(uri)
      : undefined;
    return { uri, version, diagnostics: diagnostics.map((each) => this.diagnostic(each)) };
  }

  /** With versions, an editor can refuse an edit for a text that has changed since. */
  edit(changes: Record<string, TextEdit[]>): WorkspaceEdit {
    if (!this.capabilities.workspace?.workspaceEdit?.documentChanges) return { changes };
    const documentChanges = Object.entries(changes).map(([uri, edits]) => ({
      textDocument: { uri, version: this.versionOf(uri) ?? null },
      edits,
    }));
    return { documentChanges };
  }

  fix({ title, kind, diagnostics, isPreferred, edit: plain }: CodeAction): CodeAction | Command {
    const edit = this.edit(plain?.changes ?? {});
    if (this.fixForm !== 'literal') return Command.create(title, APPLY_FIX, edit);
    return {
      title,
      kind,
      diagnostics: diagnostics?.map((each) => this.diagnostic(each)),
      ...(this.capabilities.textDocument?.codeAction?.isPreferredSupport && { isPreferred }),
      edit,
    };
  }

  private diagnostic({ relatedInformation = [], tags, ...diagnostic }: Diagnostic): Diagnostic {
    const support = this.capabilities.textDocument?.publishDiagnostics;
    const known = tags?.filter((tag) => support?.tagSupport?.valueSet?.includes(tag));
    const tagged = known?.length ? { ...diagnostic, tags: known } : diagnostic;
    if (support?.relatedInformation) return { ...tagged, relatedInformation };
    const notes = relatedInformation.map(({ location: { uri, range }, message }) => {
      const name = decodeURIComponent(uri.slice(uri.lastIndexOf('/') + 1));
      return `note: ${message} (${name}:${range.start.line + 1})`;
    });
    return { ...tagged, message: [diagnostic.message as string, ...notes].join('\n') };
  }
}
