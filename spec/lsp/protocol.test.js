// The lifecycle, and what the server sends to editors that can do more or less.
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { encorec } from '../support/cli.js';
import { folderWith } from '../support/files.js';
import { CAPABILITIES, Client } from '../support/lsp.js';

const test = suite('language server: protocol');

const SOURCE = `-- Doubles it.
fun twice(n : int, unused : bool) : int
  n * 2
end
typedef Count = int
fun f() : int
  val fixed = 1
  fixed = 2
  twice(fixed, true)
end
fun g(b : bool) : Count
  match b with
    case _ => 1
    case true => 2
  end
end
`;
const folder = folderWith({ 'a.enc': SOURCE });
const everywhere = { start: { line: 0, character: 0 }, end: { line: 15, character: 0 } };

/** What an editor with these capabilities is told. */
async function answersFor(capabilities) {
  const client = await Client.start(folder, [], capabilities);
  const { connection } = client;
  const applied = [];
  connection.onRequest('workspace/applyEdit', ({ edit }) => ({ applied: applied.push(edit) > 0 }));
  await client.set('a.enc');
  const diagnostics = await client.diagnostics('a.enc', (all) => all.length > 0);
  const fixes = (only) => client.request('codeAction', 'a.enc', { range: everywhere, context: { diagnostics, only } });
  const type = (await client.at('completion', 'a.enc', ': Co‸unt')).find(({ label }) => label === 'Count');
  const answers = {
    offered: client.capabilities,
    version: client.published.get(client.uri('a.enc')).version,
    assignment: diagnostics.find(({ range }) => range.start.line === 7),
    unreachable: diagnostics.find(({ code }) => code === 'pattern/unreachable'),
    completion: await connection.sendRequest('completionItem/resolve', type),
    hover: (await client.at('hover', 'a.enc', 'tw‸ice')).contents,
    signature: (await client.at('signatureHelp', 'a.enc', 'twice(‸fixed')).signatures[0],
    outline: (await client.request('documentSymbol', 'a.enc'))[1],
    symbol: (await connection.sendRequest('workspace/symbol', { query: 'Count' }))[0],
    rename: await client.at('rename', 'a.enc', 'fun ‸g', { newName: 'h' }),
    fixes: await fixes(),
    refactorings: await fixes(['refactor']),
  };
  if (answers.fixes[0]?.command) await connection.sendRequest('workspace/executeCommand', answers.fixes[0]);
  await client.stop();
  return { ...answers, uri: client.uri('a.enc'), applied: applied.map((edit) => client.edited(edit)) };
}

test('an editor that declares nothing gets only the oldest forms', async () => {
  const { offered, assignment, unreachable, completion, hover, signature, outline, symbol, ...rest } = await answersFor(
    {},
  );
  assert.equal([offered.renameProvider, offered.codeActionProvider, offered.positionEncoding], [true, false, 'utf-16']);
  assert.equal([rest.version, assignment.relatedInformation, unreachable.tags], [undefined, undefined, undefined]);
  assert.match(assignment.message, /\nnote: .* \(a\.enc:7\)$/);
  assert.equal([completion.kind, completion.documentation.split('\n')[0]], [7, 'typedef Count = int']);
  assert.equal(hover.kind, 'plaintext');
  assert.match(hover.value, /^fun twice\(n : int, unused : bool\) : int\n\nIn \w+\.\n\nDoubles it\.$/);
  assert.equal(signature.parameters, [{ label: 'n : int' }, { label: 'unused : bool' }]);
  assert.is(signature.documentation, 'Doubles it.');
  assert.equal([outline.kind, outline.location.uri, symbol.kind], [5, rest.uri, 5]);
  assert.equal(Object.keys(rest.rename), ['changes']);
  assert.equal(rest.fixes, []);
});

test('a current editor gets the richer forms', async () => {
  const workspace = { ...CAPABILITIES.workspace, workspaceEdit: { documentChanges: true } };
  const { offered, assignment, unreachable, completion, hover, signature, outline, symbol, ...rest } = await answersFor(
    { ...CAPABILITIES, workspace },
  );
  assert.equal(
    [offered.renameProvider, offered.codeActionProvider],
    [{ prepareProvider: true }, { codeActionKinds: ['quickfix'] }],
  );
  assert.equal([rest.version, assignment.relatedInformation.length, unreachable.tags], [1, 1, [1]]);
  for (const { kind } of [hover, completion.documentation, signature.documentation]) assert.is(kind, 'markdown');
  assert.equal(signature.parameters, [{ label: [10, 17] }, { label: [19, 32] }]);
  assert.equal([completion.kind, outline.kind, outline.children, symbol.kind], [22, 23, [], 23]);
  for (const edit of [rest.rename, rest.fixes[0].edit])
    assert.equal(
      edit.documentChanges.map(({ textDocument }) => textDocument),
      [{ uri: rest.uri, version: 1 }],
    );
  assert.equal([rest.fixes[0].isPreferred, rest.refactorings], [true, []]);
});

test('without code action literals a fix is a command, and the first format that an editor lists wins', async () => {
  const { offered, fixes, applied, hover } = await answersFor({
    workspace: { applyEdit: true },
    textDocument: { hover: { contentFormat: ['plaintext', 'markdown'] } },
  });
  assert.equal(offered.executeCommandProvider.commands, [fixes[0].command]);
  assert.equal(applied, [{ 'a.enc': SOURCE.replace('val fixed', 'var fixed') }]);
  assert.is(hover.kind, 'plaintext');
});

/** Sends everything at once and closes the input. Gives the exit status, and each request's error code or `ok`. */
async function exchange(...messages) {
  const input = messages.map(([method, params], id) => {
    const text = JSON.stringify({ jsonrpc: '2.0', method, params, ...(!/^exit|\/did/.test(method) && { id }) });
    return `Content-Length: ${Buffer.byteLength(text)}\r\n\r\n${text}`;
  });
  const { status, stdout } = await encorec(['lsp'], { input: input.join('') });
  const answers = stdout
    .split(/Content-Length: \d+\r\n\r\n/)
    .slice(1)
    .map(JSON.parse);
  return [
    status,
    ...answers
      .filter(({ method }) => !method)
      .map(({ error, result }) => error?.code ?? (result?.length === 0 ? 'empty' : 'ok')),
  ];
}

test('messages out of order are refused, and the exit status tells whether there was a shutdown', async () => {
  const start = ['initialize', { processId: null, rootUri: null, capabilities: {} }];
  const open = [
    'textDocument/didOpen',
    { textDocument: { uri: 'untitled:a', languageId: 'encore', version: 1, text: SOURCE } },
  ];
  const outline = ['textDocument/documentSymbol', { textDocument: { uri: 'untitled:a' } }];
  assert.equal(
    await Promise.all([
      exchange(
        outline,
        ['shutdown'],
        open,
        ['initialize', {}],
        start,
        outline,
        start,
        open,
        outline,
        ['shutdown'],
        outline,
        ['exit'],
      ),
      exchange(start, ['exit']),
      exchange(start, ['shutdown']),
      exchange(['exit']),
    ]),
    [[0, -32002, -32002, -32602, 'ok', 'empty', -32600, 'ok', 'ok', -32600], [1, 'ok'], [0, 'ok', 'ok'], [1]],
  );
});

test.run();
