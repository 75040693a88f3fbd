/** The protocol's requests and notifications, and what answers each. */
import {
  CodeActionKind,
  type Connection,
  DocumentHighlightKind,
  type InitializeParams,
  type Location,
  type ServerCapabilities,
  type TextDocumentPositionParams,
  TextDocuments,
  TextDocumentSyncKind,
} from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { describeCrash } from '../host/crash.ts';
import { installedVersion } from '../host/node-host.ts';
import { quickFixes } from './actions.ts';
import { Completer } from './completion.ts';
import { Describer, markdownOf } from './describe.ts';
import { Editor } from './editor.ts';
import { formattingEdits } from './formatting.ts';
import type { Mention } from './mentions.ts';
import { type Place, rangeOf } from './places.ts';
import { Publisher } from './publisher.ts';
import { definitionOf, mentionAt, type References, referencesTo } from './references.ts';
import { rename, requireRenamable } from './rename.ts';
import { signatureHelp } from './signature.ts';
import { flatten, matches, symbolsOf } from './symbols.ts';

const capabilities: ServerCapabilities = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  hoverProvider: true,
  definitionProvider: true,
  implementationProvider: true,
  referencesProvider: true,
  documentHighlightProvider: true,
  renameProvider: { prepareProvider: true },
  completionProvider: { triggerCharacters: ['.', '!'], resolveProvider: true },
  signatureHelpProvider: { triggerCharacters: ['(', ','] },
  documentSymbolProvider: true,
  workspaceSymbolProvider: true,
  documentFormattingProvider: true,
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
};

const MAX_SYMBOLS = 1000;

export function serve(connection: Connection, include: readonly string[]): void {
  const editor = new Editor(include);
  const documents = new TextDocuments(TextDocument);
  const completer = new Completer(editor);
  const publisher = new Publisher(
    editor,
    (params) => void connection.sendDiagnostics({ ...params, version: documents.get(params.uri)?.version }),
    (error) => connection.console.error(describeCrash(error).trimEnd()),
  );
  let client: InitializeParams['capabilities'] = {};

  const refresh = (): void => void (editor.refresh() && publisher.changed());
  const pathOf = ({ textDocument }: Pick<TextDocumentPositionParams, 'textDocument'>): string =>
    editor.pathOf(textDocument.uri);
  const mentionOf = (params: TextDocumentPositionParams): Mention | undefined =>
    mentionAt(editor, pathOf(params), params.position);
  const locations = (places: readonly Place[] = []): Location[] => places.map((place) => editor.locationOf(place));
  const references = (params: TextDocumentPositionParams, paths?: readonly string[]): References | undefined => {
    if (!paths) refresh();
    const mention = mentionOf(params);
    return mention && referencesTo(editor, pathOf(params), mention, paths ?? editor.allFiles().paths);
  };

  connection.onInitialize((params) => {
    client = params.capabilities;
    const folders = params.workspaceFolders?.map(({ uri }) => uri) ?? (params.rootUri ? [params.rootUri] : []);
    for (const uri of folders) editor.setFolder(uri, true);
    return { capabilities, serverInfo: { name: 'encorec', version: installedVersion() } };
  });
  connection.onInitialized(() => {
    publisher.changed();
    if (!client.workspace?.workspaceFolders) return;
    connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
      for (const { uri } of removed) editor.setFolder(uri, false);
      for (const { uri } of added) editor.setFolder(uri, true);
      publisher.changed();
    });
  });

  documents.onDidOpen(refresh);
  documents.onDidSave(refresh);
  connection.onDidChangeWatchedFiles(refresh);
  documents.onDidChangeContent(({ document }) => publisher.changed(editor.setBuffer(document.uri, document.getText())));
  documents.onDidClose(({ document }) => {
    refresh();
    publisher.changed(editor.setBuffer(document.uri, undefined));
  });

  connection.onHover((params) => {
    const mention = mentionOf(params);
    if (!mention) return null;
    const isClassic = editor.workspaceOf(pathOf(params)).syntaxOf(pathOf(params))?.isClassic === true;
    const value = markdownOf(new Describer(isClassic).describe(mention.meaning));
    return { contents: { kind: 'markdown', value }, range: rangeOf(mention.span) };
  });
  connection.onDefinition((params) => {
    const mention = mentionOf(params);
    const place = mention && definitionOf(editor, pathOf(params), mention);
    return place ? editor.locationOf(place) : null;
  });
  connection.onImplementation((params) => locations(references(params)?.implementations));
  connection.onReferences((params) => {
    const { declarations = [], uses = [] } = references(params) ?? {};
    return locations(params.context.includeDeclaration ? [...declarations, ...uses] : uses);
  });
  connection.onDocumentHighlight((params) => {
    const { declarations = [], uses = [] } = references(params, [pathOf(params)]) ?? {};
    return [...declarations, ...uses]
      .filter(({ path }) => path === pathOf(params))
      .map(({ range }) => ({ range, kind: DocumentHighlightKind.Text }));
  });
  connection.onPrepareRename((params) => {
    const mention = mentionOf(params);
    requireRenamable(editor, pathOf(params), mention);
    return rangeOf(mention.span);
  });
  connection.onRenameRequest((params) => {
    refresh();
    const edits = rename(editor, pathOf(params), mentionOf(params), params.newName);
    return { changes: Object.fromEntries([...edits].map(([path, list]) => [editor.uriOf(path), list])) };
  });

  connection.onCompletion((params) => completer.complete(pathOf(params), params.position));
  connection.onCompletionResolve((item) => completer.resolve(item));
  connection.onSignatureHelp((params) => signatureHelp(editor, pathOf(params), params.position));
  connection.onCodeAction((params) => quickFixes(editor, pathOf(params), params.range));
  connection.onDocumentFormatting((params) =>
    formattingEdits(pathOf(params), documents.get(params.textDocument.uri)?.getText() ?? ''),
  );

  const symbolsIn = (path: string): ReturnType<typeof symbolsOf> => {
    const syntax = editor.workspaceOf(path).syntaxOf(path);
    return syntax ? symbolsOf(syntax) : [];
  };
  connection.onDocumentSymbol((params) => {
    const symbols = symbolsIn(pathOf(params));
    return client.textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport
      ? symbols
      : flatten(params.textDocument.uri, symbols);
  });
  connection.onWorkspaceSymbol(({ query }) => {
    refresh();
    const all = editor.allFiles().paths.flatMap((path) => flatten(editor.uriOf(path), symbolsIn(path)));
    const found = all.filter(({ name }) => matches(name, query));
    return found.sort((a, b) => a.name.length - b.name.length).slice(0, MAX_SYMBOLS);
  });

  documents.listen(connection);
  connection.listen();
}
