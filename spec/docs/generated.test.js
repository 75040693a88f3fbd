import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { libraryPages, readLibrary, undocumented } from '../../docs/generate/library.js';
import { library, pages } from '../../docs/generate/pages.js';
import { folderWith, root } from '../support/files.js';

const test = suite('generated docs');

test('the pages are up to date', () => {
  const present = ['errors.md', ...readdirSync(join(root, 'docs', 'library')).map((name) => `library/${name}`)];
  const stale = [...new Set([...present, ...Object.keys(pages)])].filter(
    (path) =>
      !present.includes(path) || readFileSync(join(root, 'docs', path), 'utf8').replace(/\r\n/g, '\n') !== pages[path],
  );
  assert.equal(stale, [], 'run `npm run docs`');
});

test('every public function and method of the library has a comment', () => {
  assert.equal(undocumented(library), []);
});

const sample = readLibrary(
  folderWith({
    'Geo/Flat/Shape.enc': `-- Shapes. All are flat.
module Shape(Box, scale, bare)

-- Makes a scaler
-- for |sizes|.
fun scale(
  factor : int, -- above 0
  label : String = "("
) : (int -> int)
  fun (size : int) => size * factor
end

-- Too far above to count.

fun bare() : unit
end

fun internal() : unit
end

local class Box[t : Ord[t]]
  def private secret() : unit
  end

  def open() : unit
  end
end
`,
  }),
);

test('a nested module is on the page of its group, with only what it exports', () => {
  const { 'README.md': index, 'Geo.md': page } = libraryPages(sample);
  assert.match(index, '| [`Geo.Flat.Shape`](Geo.md#geoflatshape) | Shapes. |');
  assert.match(
    page,
    '| `fun scale(factor : int, label : String = "(") : (int -> int)` | Makes a scaler for \\|sizes\\|. |',
  );
  assert.match(page, '`local class Box[t : Ord[t]]`');
  assert.not.match(page, /internal|secret/);
});

test('a missing comment is found', () => {
  assert.equal(undocumented(sample), ['std/Geo/Flat/Shape.enc:15:1: bare', 'std/Geo/Flat/Shape.enc:25:3: open']);
});

test('the index goes from what a new program uses to what old ones need, and has each module once', () => {
  const listed = [...pages['library/README.md'].matchAll(/^\| \[`(.+?)`/gm)].map(([, name]) => name);
  assert.equal(
    listed.toSorted(),
    library.map(({ name }) => name),
  );
  const some = ['JSON', 'Collections.Immutable', 'Collections.Mutable.HashMap', 'Hash.Key', 'JSON.Decode', 'Proto.Id'];
  assert.equal(
    listed.filter((name) => some.includes(name)),
    some,
  );
});

test('a record is shown with its fields and methods', () => {
  const source = `-- A place.
record Seat[t](row : t, letter : char = ')')
  -- Its name.
  def name() : String
    "seat"
  end
end

record Row(
  -- From the front.
  number : int,
  seats : (int, int),
)
`;
  const page = libraryPages(readLibrary(folderWith({ 'Hall.enc': source })))['Hall.md'];
  assert.match(page, "### record Seat\n\n`record Seat[t](row : t, letter : char = ')')`\n\nA place.");
  assert.match(page, '| `def name() : String` | Its name. |');
  assert.match(page, '`record Row(number : int, seats : (int, int))`');
  assert.match(page, '| `number : int` | From the front. |');
});

test.run();
