/** The protocol's requests and notifications, and what answers each. */
import { pathToFileURL } from 'node:url';
import {
  CodeActionKind,
  type Connection,
  DocumentHighlightKind,
  ErrorCodes,
  type Location,
  LSPErrorCodes,
  PositionEncodingKind,
  ResponseError,
  type ServerCapabilities,
  type TextDocumentPositionParams,
  TextDocuments,
  TextDocumentSyncKind,
  WorkspaceEdit,
} from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { describeCrash } from '../host/crash.ts';
import { installedVersion } from '../host/node-host.ts';
import { quickFixes } from './actions.ts';
import { APPLY_FIX, Client } from './client.ts';
import { Completer } from './completion.ts';
import { Describer } from './describe.ts';
import { Editor } from './editor.ts';
import { formattingEdits } from './formatting.ts';
import type { Mention } from './mentions.ts';
import { type Place, rangeOf } from './places.ts';
import { Publisher } from './publisher.ts';
import { definitionOf, mentionAt, type References, referencesTo } from './references.ts';
import { rename, requireRenamable } from './rename.ts';
import { signatureAt } from './signature.ts';
import { flatten, matches, symbolsOf } from './symbols.ts';

function capabilitiesFor({ capabilities, fixForm }: Client): ServerCapabilities {
  return {
    // Every client has to understand this one.
    positionEncoding: PositionEncodingKind.UTF16,
    textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
    hoverProvider: true,
    definitionProvider: true,
    implementationProvider: true,
    referencesProvider: true,
    documentHighlightProvider: true,
    renameProvider: capabilities.textDocument?.rename?.prepareSupport ? { prepareProvider: true } : true,
    completionProvider: { triggerCharacters: ['.', '!'], resolveProvider: true },
    signatureHelpProvider: { triggerCharacters: ['(', ','] },
    documentSymbolProvider: true,
    workspaceSymbolProvider: true,
    documentFormattingProvider: true,
    codeActionProvider: fixForm === 'literal' ? { codeActionKinds: [CodeActionKind.QuickFix] } : fixForm === 'command',
    ...(fixForm === 'command' && { executeCommandProvider: { commands: [APPLY_FIX] } }),
    workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
  };
}

const MAX_SYMBOLS = 1000;

export function serve(connection: Connection, include: readonly string[]): void {
  const editor = new Editor(include);
  const documents = new TextDocuments(TextDocument);
  const completer = new Completer(editor);
  const publisher = new Publisher(
    editor,
    (params) => void connection.sendDiagnostics(client.diagnostics(params)),
    (error) => connection.console.error(describeCrash(error).trimEnd()),
  );
  const versionOf = (uri: string): number | undefined => documents.get(uri)?.version;
  let client = new Client({}, versionOf);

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
    client = new Client(params.capabilities, versionOf);
    const root = params.rootUri ?? (params.rootPath && pathToFileURL(params.rootPath).href);
    const folders = params.workspaceFolders?.map(({ uri }) => uri) ?? (root ? [root] : []);
    for (const uri of folders) editor.setFolder(uri, true);
    return { capabilities: capabilitiesFor(client), serverInfo: { name: 'encorec', version: installedVersion() } };
  });
  connection.onInitialized(() => {
    publisher.changed();
    if (!client.capabilities.workspace?.workspaceFolders) return;
    connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
      for (const { uri } of removed) editor.setFolder(uri, false);
      for (const { uri } of added) editor.setFolder(uri, true);
      publisher.changed();
    });
  });
  connection.onShutdown(() => publisher.stop());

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
    const contents = client.hover(new Describer(isClassic).describe(mention.meaning));
    return { contents, range: rangeOf(mention.span) };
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
    return client.edit(Object.fromEntries([...edits].map(([path, list]) => [editor.uriOf(path), list])));
  });

  connection.onCompletion((params) =>
    completer.complete(pathOf(params), params.position).map((item) => client.completion(item)),
  );
  connection.onCompletionResolve((item) => {
    const description = completer.describe(item);
    return description ? client.resolvedCompletion(item, description) : item;
  });
  connection.onSignatureHelp((params) => {
    const signature = signatureAt(editor, pathOf(params), params.position);
    return signature && client.signatureHelp(signature);
  });
  connection.onCodeAction((params) => {
    const isWanted =
      params.context?.only?.some((kind) => kind === CodeActionKind.Empty || kind === CodeActionKind.QuickFix) ?? true;
    return client.fixForm && isWanted
      ? quickFixes(editor, pathOf(params), params.range).map((fix) => client.fix(fix))
      : [];
  });
  connection.onExecuteCommand(async (params) => {
    const edit: unknown = params.arguments?.[0];
    if (params.command !== APPLY_FIX || client.fixForm !== 'command' || !WorkspaceEdit.is(edit))
      throw new ResponseError(
        ErrorCodes.InvalidParams,
        `\`${params.command}\` is not a command that this server has offered`,
      );
    const { applied, failureReason } = await connection.workspace.applyEdit({ edit });
    if (!applied)
      throw new ResponseError(LSPErrorCodes.RequestFailed, failureReason ?? 'the editor did not apply the fix');
    return null;
  });
  connection.onDocumentFormatting((params) =>
    formattingEdits(pathOf(params), documents.get(params.textDocument.uri)?.getText() ?? ''),
  );

  const symbolsIn = (path: string): ReturnType<typeof symbolsOf> => {
    const syntax = editor.workspaceOf(path).syntaxOf(path);
    return syntax ? symbolsOf(syntax) : [];
  };
  connection.onDocumentSymbol((params) => client.outline(params.textDocument.uri, symbolsIn(pathOf(params))));
  connection.onWorkspaceSymbol(({ query }) => {
    refresh();
    const all = editor.allFiles().paths.flatMap((path) => flatten(editor.uriOf(path), symbolsIn(path)));
    const found = all.filter(({ name }) => matches(name, query));
    return found
      .sort((a, b) => a.name.length - b.name.length)
      .slice(0, MAX_SYMBOLS)
      .map((symbol) => client.workspaceSymbol(symbol));
  });

  documents.listen(connection);
  connection.listen();
}
