// What the language server knows of records.
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { SymbolKind } from 'vscode-languageserver';
import { folderWith } from '../support/files.js';
import { Client } from '../support/lsp.js';

const test = suite('records in the language server');

const SEATS = `-- A place on a train.
record Seat(row : int, letter : char = 'A') : Ord[Seat]

data Stat
case MkStat(words : int) : Stat

fun next(seat : Seat, stat : Stat) : Seat
  match Seat(row = stat.words) with
    case Seat(n, _) => seat.copy(row = seat.row + n)
  end
end
`;

let client;
test.before(async () => {
  client = await Client.start(folderWith({ 'Seats.enc': SEATS }));
  client.set('Seats.enc', SEATS);
});
test.after(async () => assert.is(await client.stop(), 0));

const rename = async (marked, newName) =>
  client.edited(await client.at('rename', 'Seats.enc', marked, { newName }))['Seats.enc'];

test('a rename reaches named arguments, copy, patterns and the fields of an only case', async () => {
  assert.is(await rename('copy(‸row', 'line'), SEATS.replaceAll('row', 'line'));
  assert.is(await rename('case ‸Seat', 'Place'), SEATS.replaceAll('Seat', 'Place'));
  assert.is(await rename('stat.‸words', 'count'), SEATS.replaceAll('words', 'count'));
});

test('hover, signatures, completion and the outline show a record as one', async () => {
  const { contents } = await client.at('hover', 'Seats.enc', 'match ‸Seat');
  assert.match(contents.value, "record Seat(row : int, letter : char = 'A') : Ord[Seat]");
  assert.match(contents.value, 'A place on a train.');
  const { signatures } = await client.at('signatureHelp', 'Seats.enc', 'copy(‸row');
  assert.match(signatures[0].label, 'copy(row : int, letter : char');
  const offered = await client.at('completion', 'Seats.enc', '=> seat.‸copy');
  assert.equal((offered.items ?? offered).map(({ label }) => label).sort(), ['compare', 'copy', 'letter', 'row']);
  const [{ kind, children }] = await client.request('documentSymbol', 'Seats.enc');
  assert.equal([kind, children.map(({ name }) => name)], [SymbolKind.Struct, ['row', 'letter']]);
});

test.run();
