// What JavaScript and TypeScript see of records, immutable collections, bytes and instants.
import { deepStrictEqual as same, throws } from 'node:assert/strict';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { runInNewContext } from 'node:vm';
import { compile } from 'encorec';
import { suite } from 'uvu';
import { node } from '../support/cli.js';
import { folderWith, root } from '../support/files.js';

const test = suite('records at the boundary');
let encore;
let folder;

const uses = `import { Desk, Order, relabel, same_fares, same_order, same_upload, same_words, Seat, type Tree } from './api.js';
const seat: Seat = Seat(4);
const order: Order = same_order({ 'guest-name': 'Ada', seats: [seat, { row: 5n }] });
const draft: Order.Input = { 'guest-name': 'Ada', seats: [], tip: null };
const tip: number | undefined = order.tip;
const name: string = Seat.name({ row: 1 }, '!') + Seat.FIRST.letter;
const counts: Map<string, number> = await new Desk().count([order, draft, Order('Bo', [])]);
const values: Set<string> = relabel({ label: '', values: ['a'] }).values;
const { body, at }: { body: Uint8Array; at: Date } = same_upload({ body: new ArrayBuffer(1), at: '2024-01-01' });
const tree: Tree = { children: [{ children: [] }] };
same_words(counts).get('a')?.toFixed(same_words({ a: 1n }).size);
same_fares([{ tag: 'split', with: new Set([{ tag: 'Flat', seat }]) }]);
// @ts-expect-error The row has no default.
Seat.name({ letter: 'B' });
// @ts-expect-error The field has another name.
same_order({ guest: 'Ada', seats: [] });
// @ts-expect-error A record never changes.
seat.row = 5;
// @ts-expect-error What comes out has every field.
const partial: Seat = { row: 1 };
// @ts-expect-error The items are strings.
const numbers: Set<number> = relabel({ label: '', values: ['a'] }).values;
`;

test.before(async () => {
  const { diagnostics, modules, facade } = compile(join(import.meta.dirname, 'boundary', 'Records.enc'));
  same(diagnostics, []);
  folder = folderWith({
    ...Object.fromEntries([...modules, facade].map(({ file, code }) => [file, code])),
    'package.json': '{"type":"module"}',
    'api.d.ts': facade.declarations,
    'uses.ts': uses,
  });
  encore = await import(pathToFileURL(join(folder, facade.file)).href);
});

const seat = (row) => ({ row, letter: 'A', number: 10 * row });
const order = (fields) => ({ 'guest-name': 'Ada', 'seats': [], ...fields });
const refuses = (action, message) => throws(action, { name: 'TypeError', message });

test('a record is a plain object, and its type is a function with the methods', () => {
  const { Seat } = encore;
  same([Seat(4), Seat.FIRST, Seat(2, 'C', 7)], [seat(4), seat(1), { row: 2, letter: 'C', number: 7 }]);
  same([Seat.name({ row: 3 }), Seat.name(Seat(3, 'B'), '!')], ['3A', '3B!']);
  same(encore.relabel({ label: 'old', values: [1, 1, 'a'] }), { label: 'new', values: new Set([1, 'a']) });
  same(encore.has_first({ label: '', values: [{ row: 1 }] }, [seat(2), { row: 1 }]), true);
  same(encore.row_text({ row: 2n ** 63n - 1n }), '9223372036854775807');
});

test('a missing field takes its default, and others are ignored', () => {
  const complete = order({ seats: [seat(2)], note: 'none', tip: undefined });
  same(encore.same_order(order({ seats: [{ row: 2, letter: undefined }], unknown: 1 })), complete);
  for (const note of [null, undefined]) same(encore.same_order(order({ note })).note, undefined);
  same(encore.row_text(Object.create({ row: 8 })), '8');
  same(Object.entries(encore.same_odd({})), [
    ['constructor', 1],
    ['__proto__', 2],
  ]);
  same(Object.values(encore.same_odd(JSON.parse('{"constructor": 3, "__proto__": 4}'))), [3, 4]);
});

test('an error gives the path and what was expected', () => {
  const wrong = order({ seats: [seat(1), { row: 1, letter: 7 }] });
  throws(() => encore.same_order(wrong), {
    message: 'same_order: parameter order : Order expects a string of one character at seats[1].letter, but got 7',
    path: 'seats[1].letter',
  });
  refuses(() => new encore.Desk().count([order(), {}]), /a string at \[1\]\["guest-name"\], but got undefined$/);
  refuses(() => encore.row_text({ row: 1, letter: null }), /at letter, but got null$/);
  refuses(
    () => encore.same_fares([{ tag: 'split', with: [{ tag: 'Flat', seat: {} }] }]),
    / at \[0\]\.with\[0\]\.seat\.row,/,
  );
  refuses(() => encore.same_table({ 5: [{ row: 1.5 }] }), / at \[5\]\[0\]\.row, but got 1.5$/);
  refuses(() => encore.same_table({ five: [] }), / at \.keys\(\)\[0\], but got the string "five"$/);
  for (const value of [null, [], new Map(), Promise.resolve({}), 'text'])
    refuses(() => encore.width(value), /expects an object, but got/);
});

test('depth has a limit on the way in, a cycle is refused, and sharing costs nothing', () => {
  same(encore.width(encore.tower(511)), 1);
  refuses(() => encore.width(encore.tower(20_000)), /^.{0,300}$/);
  refuses(() => encore.width(encore.tower(512)), /at most 512 levels of nesting at children\[0\]/);
  const loop = { children: [] };
  loop.children.push(loop, loop);
  refuses(() => encore.width(loop), /a value without a cycle at children\[0\]/);
  let shared = {};
  for (let level = 0; level < 100; level++) shared = { children: [shared, shared] };
  same(encore.width(shared), 2);
});

test('the collections are an array, a Map and a Set, in their order', async () => {
  const counts = await new encore.Desk().count([order({ 'guest-name': 'Zoe', 'seats': [seat(1)] }), order()]);
  same(
    [...counts],
    [
      ['Zoe', 1],
      ['Ada', 0],
    ],
  );
  const table = new Map([[7, [seat(1)]]]);
  for (const given of [table, { 7: [{ row: 1 }] }, [...table]]) same(encore.same_table(given), table);
  same(encore.same_words(runInNewContext('new Map([["a", 1]])')), new Map([['a', 1]]));
  const fare = (row) => ({ tag: 'split', with: new Set([{ tag: 'Flat', seat: seat(row) }]) });
  same([...encore.same_fares(new Set([fare(2), fare(1), fare(2)]))], [fare(2), fare(1)]);
});

test('bytes and instants are copied', () => {
  const given = Buffer.from([1, 2, 3]);
  const vault = new encore.Vault(given.subarray(1));
  given.fill(9);
  vault.bytes.fill(8);
  same(vault.bytes, Uint8Array.of(2, 3));
  const expected = { body: Uint8Array.of(0), at: new Date(0) };
  same(encore.same_upload(expected), expected);
  same(encore.same_upload({ body: new ArrayBuffer(1), at: '1970-01-01T01:00+01:00' }), expected);
  refuses(() => encore.same_upload({ ...expected, body: [0] }), /expects a Uint8Array at body/);
  for (const at of [new Date(NaN), 'today', 0]) refuses(() => encore.same_upload({ ...expected, at }), /a valid Date/);
});

test('the declarations are precise under strict TypeScript', async () => {
  const tsc = join(root, 'node_modules', 'typescript', 'bin', 'tsc');
  const flags = '--strict --noEmit --skipDefaultLibCheck --module nodenext --lib es2022'.split(' ');
  same(await node([tsc, ...flags, 'uses.ts'], { cwd: folder }), { status: 0, stdout: '', stderr: '' });
});

test.run();
