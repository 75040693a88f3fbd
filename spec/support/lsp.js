// An editor, as far as the language server can tell: the protocol's own client library, over the server's stdio.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { isAbsolute, join, relative } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { createProtocolConnection } from 'vscode-languageserver-protocol/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { bin } from './cli.js';

const PATIENCE_MS = 60_000;

const upTo = (last) => ({ valueSet: Array.from({ length: last }, (_, index) => index + 1) });
/** Those of a current editor. */
export const CAPABILITIES = {
  textDocument: {
    hover: { contentFormat: ['markdown', 'plaintext'] },
    completion: { completionItem: { documentationFormat: ['markdown'] }, completionItemKind: upTo(25) },
    signatureHelp: {
      signatureInformation: { documentationFormat: ['markdown'], parameterInformation: { labelOffsetSupport: true } },
    },
    documentSymbol: { hierarchicalDocumentSymbolSupport: true, symbolKind: upTo(26) },
    codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: ['quickfix'] } }, isPreferredSupport: true },
    rename: { prepareSupport: true },
    publishDiagnostics: { relatedInformation: true, versionSupport: true, tagSupport: upTo(2) },
  },
  workspace: { symbol: { symbolKind: upTo(26) } },
};

export class Client {
  documents = new Map();
  /** The latest for each URI. */
  published = new Map();
  /** What the server has logged, which is only ever a failure. */
  logs = [];
  #waiting = new Set();

  static async start(folder, args = ['--stdio'], declared = CAPABILITIES) {
    const client = new Client();
    client.folder = folder;
    client.hasVersions = declared.textDocument?.publishDiagnostics?.versionSupport;
    client.server = spawn(process.execPath, [bin, 'lsp', ...args], { stdio: ['pipe', 'pipe', 'inherit'] });
    const connection = (client.connection = createProtocolConnection(client.server.stdout, client.server.stdin));
    connection.onNotification('textDocument/publishDiagnostics', (params) => {
      client.published.set(params.uri, params);
      for (const wake of client.#waiting) wake();
    });
    connection.onNotification('window/logMessage', ({ message }) => client.logs.push(message));
    connection.onClose(() => connection.dispose());
    connection.listen();
    const { capabilities } = await connection.sendRequest('initialize', {
      processId: process.pid,
      rootUri: null,
      workspaceFolders: [{ uri: pathToFileURL(folder).href, name: 'project' }],
      capabilities: declared,
    });
    client.capabilities = capabilities;
    await connection.sendNotification('initialized', {});
    return client;
  }

  /** Gives the server's exit status. */
  async stop() {
    await this.connection.sendRequest('shutdown');
    const closed = once(this.server, 'close');
    await this.connection.sendNotification('exit');
    return (await closed)[0];
  }

  uri(path) {
    return /^\w+:/.test(path) ? path : pathToFileURL(isAbsolute(path) ? path : join(this.folder, path)).href;
  }

  path(uri) {
    return relative(this.folder, fileURLToPath(uri));
  }

  document(path) {
    const uri = this.uri(path);
    return this.documents.get(uri) ?? TextDocument.create(uri, 'encore', 0, readFileSync(new URL(uri), 'utf8'));
  }

  /** Opens a file, or replaces its buffer's text by sending what differs. */
  set(path, text = this.document(path).getText()) {
    const uri = this.uri(path);
    const document = this.documents.get(uri);
    if (!document) {
      this.documents.set(uri, TextDocument.create(uri, 'encore', 1, text));
      this.published.delete(uri);
      return this.connection.sendNotification('textDocument/didOpen', {
        textDocument: { uri, languageId: 'encore', version: 1, text },
      });
    }
    const old = document.getText();
    let [start, kept] = [0, 0];
    while (start < old.length && old[start] === text[start]) start++;
    while (kept < Math.min(old.length, text.length) - start && old.at(-1 - kept) === text.at(-1 - kept)) kept++;
    const range = { start: document.positionAt(start), end: document.positionAt(old.length - kept) };
    const contentChanges = [old.includes('\r') ? { text } : { range, text: text.slice(start, text.length - kept) }];
    TextDocument.update(document, contentChanges, document.version + 1);
    return this.connection.sendNotification('textDocument/didChange', {
      textDocument: { uri, version: document.version },
      contentChanges,
    });
  }

  close(path) {
    this.documents.delete(this.uri(path));
    return this.connection.sendNotification('textDocument/didClose', { textDocument: { uri: this.uri(path) } });
  }

  /** The diagnostics of a file's current version, once they pass a test. */
  diagnostics(path, isAwaited = () => true) {
    const uri = this.uri(path);
    return new Promise((resolve, reject) => {
      const timer = setTimeout(
        () => reject(new Error(`${path} has ${JSON.stringify(this.published.get(uri))}`)),
        PATIENCE_MS,
      );
      const wake = () => {
        const latest = this.published.get(uri);
        const version = this.hasVersions && this.documents.get(uri)?.version;
        if (!latest || (version && latest.version !== version) || !isAwaited(latest.diagnostics)) return;
        clearTimeout(timer);
        this.#waiting.delete(wake);
        resolve(latest.diagnostics);
      };
      this.#waiting.add(wake);
      wake();
    });
  }

  request(method, path, params) {
    return this.connection.sendRequest(`textDocument/${method}`, { textDocument: { uri: this.uri(path) }, ...params });
  }

  /** @param marked A piece of the file, with `‸` for the cursor. */
  at(method, path, marked, params) {
    const document = this.document(path);
    const start = document.getText().indexOf(marked.replace('‸', ''));
    if (start < 0) throw new Error(`${path} has no ${marked}`);
    return this.request(method, path, { position: document.positionAt(start + marked.indexOf('‸')), ...params });
  }

  /** Gives a file a text, and asks about the `‸` in it. */
  typing(method, path, marked, params) {
    this.set(path, marked.replace('‸', ''));
    return this.at(method, path, marked, params);
  }

  /** A location as its file, and its line with the range in «». */
  show({ uri, range: { start, end } }) {
    const line = this.document(uri).getText().split(/\r?\n/)[start.line];
    const marked = `${line.slice(0, start.character)}«${line.slice(start.character, end.character)}»${line.slice(end.character)}`;
    return `${this.path(uri).replace(/^.*\/(?=std\/|node_modules\/)/, '')}: ${marked.trim()}`;
  }

  /** The texts that a workspace edit would give, by path. */
  edited({ changes }) {
    return Object.fromEntries(
      Object.entries(changes).map(([uri, edits]) => [
        this.path(uri),
        TextDocument.applyEdits(this.document(uri), edits),
      ]),
    );
  }
}
