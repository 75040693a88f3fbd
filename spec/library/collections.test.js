// The immutable collections and the queues against JavaScript's Array, Map and Set.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { compileToFolder } from '../support/compile.js';
import { settings } from '../support/properties.js';

const test = suite('collections');
let driver;

test.before(async () => {
  driver = await import(pathToFileURL(compileToFolder(join(import.meta.dirname, 'CollectionsDriver.enc'))).href);
});

const range = (length, make) => Array.from({ length }, (_, at) => make(at));
const many = (arbitrary, maxLength) => fc.array(arbitrary, { maxLength, size: 'max' });

function holds(name, arbitrary, runs, check) {
  test(name, () =>
    fc.assert(
      fc.property(arbitrary, (value) => void check(value)),
      settings(runs),
    ),
  );
}

/** Steps mostly go on from the latest version, and sometimes from an older one. Every version must stay as it was made. */
function persists(name, { empty, steps, limit, run, report, runs }) {
  const back = fc.constantFrom(0, 0, 0, 0, 1, 5);
  const step = fc.tuple(fc.constantFrom(...Object.keys(steps)), back, fc.nat(), fc.nat(limit), fc.nat(limit));
  holds(name, many(step, 40), runs, (drawn) => {
    const script = drawn.map(([operation, ago, other, a, b], at) => [
      operation,
      Math.max(at - ago, 0),
      other % (at + 1),
      a,
      b,
    ]);
    const versions = [empty];
    for (const [operation, from, other, a, b] of script)
      versions.push(steps[operation](versions[from], a, b, versions[other]));
    deepStrictEqual(run(script), versions.map(report));
  });
}

persists('every version of a List is as an Array would be', {
  empty: [],
  limit: 300,
  runs: 30,
  steps: {
    append: (list, a) => [...list, a],
    prepend: (list, a) => [a, ...list],
    insert: (list, a, b) => list.toSpliced(a % (list.length + 1), 0, b),
    set: (list, a, b) => list.map((n, at) => (at === a % list.length ? b : n)),
    update: (list, a, b) => list.map((n, at) => (at === a % list.length ? n + b : n)),
    remove: (list, a) => list.filter((n, at) => at !== a - 1),
    shift: (list) => list.slice(1),
    pop: (list) => list.slice(0, -1),
    concat: (list, a, b, other) => [...list, ...other].slice(0, 600),
    extend: (list, a, b) => [...list, ...range(a, (n) => n + b)],
    slice: (list, a, b) => list.slice(a, a + b),
    reverse: (list) => list.toReversed(),
    sort: (list) => list.toSorted((x, y) => (x % 7) - (y % 7)),
    filter: (list, a) => list.filter((n) => n % 5 !== a % 5),
    twice: (list, a, b) => list.slice(0, 100).flatMap((n) => [n, b]),
    map: (list, a) => list.map((n) => n + a),
  },
  run: (script) => driver.run_list(script),
  report: (list) => [list, list, [-1, ...list, -1]],
});

for (const kind of ['integers', 'wide integers', 'strings', 'tuples', 'objects whose hashes collide']) {
  persists(`every version of a Map of ${kind} is as a Map would be, in the same order`, {
    empty: new Map(),
    limit: 99,
    runs: 8,
    steps: {
      set: (map, a, b) => new Map(map).set(a, b),
      update: (map, a, b) => new Map(map).set(a, (map.get(a) ?? 7) + b),
      remove: (map, a) => new Map([...map].filter(([key]) => key !== a)),
      merge: (map, a, b, other) => new Map([...map, ...other]),
      sum: (map, a, b, other) =>
        new Map([...map, ...[...other].map(([key, n]) => [key, map.has(key) ? (map.get(key) + n) % 1000 : n])]),
      extend: (map, a, b) => new Map([...map, ...range(a, (n) => [(n * b) % 100, n])]),
      filter: (map, a) => new Map([...map].filter(([, n]) => n % 3 === a % 3)),
      shift: (map, a) => new Map([...map].slice(a)),
      map: (map, a) => new Map([...map].map(([key, n]) => [key, n + a])),
    },
    run: (script) => driver.run_map(kind, script),
    report: (map) => [[...map], [...map], map.size, range(100, (n) => map.get(n) ?? -1)],
  });
}

persists('every version of a Set is as a Set would be, in the same order', {
  empty: new Set(),
  limit: 99,
  runs: 15,
  steps: {
    add: (set, a) => new Set(set).add(a),
    remove: (set, a) => new Set([...set].filter((n) => n !== a)),
    extend: (set, a, b) => new Set([...set, ...range(a, (n) => (n * b) % 100)]),
    union: (set, a, b, other) => new Set([...set, ...other]),
    intersection: (set, a, b, other) => new Set([...set].filter((n) => other.has(n))),
    difference: (set, a, b, other) => new Set([...set].filter((n) => !other.has(n))),
    sort: (set) => new Set([...set].sort((a, b) => a - b)),
    map: (set) => new Set([...set].map((n) => n >> 1)),
  },
  run: (script) => driver.run_set(script),
  report: (set) => [[...set], [...set], range(100, (n) => set.has(n))],
});

holds(
  'a Deque behaves as an Array',
  many(fc.tuple(fc.constantFrom('push', 'unshift', 'pop', 'shift', 'at'), fc.nat(150)), 20),
  50,
  (script) => {
    const [queue, taken] = [[], []];
    for (const [operation, times] of script) {
      for (const result of range(times, (n) => queue[operation](n)))
        if (!['push', 'unshift'].includes(operation)) taken.push(result ?? -1);
    }
    deepStrictEqual(driver.run_deque(script), [taken, queue]);
  },
);

holds(
  'a PriorityQueue behaves as a sorted Array',
  fc.tuple(fc.boolean(), many(fc.integer({ min: -25, max: 50 }), 200)),
  50,
  ([isDescending, script]) => {
    const [queue, taken] = [[], []];
    for (const n of script) {
      if (n >= 0) queue.push(n);
      else taken.push(queue[0] ?? -1, queue.shift() ?? -1);
      queue.sort((a, b) => (isDescending ? b - a : a - b));
    }
    deepStrictEqual(driver.run_priority_queue(isDescending, script), [taken, queue]);
  },
);

/** A full node of a trie has 32 children and two numbers. A longer array would be a list of collisions. */
const WIDEST = 34;

test('keys that collide under the usual hashes are spread out', () => {
  const pieces = (n, zero, one) => range(12, (bit) => (n & (1 << bit) ? one : zero)).join('');
  const extents = [
    driver.extent_of_strings(range(4096, (n) => pieces(n, 'Aa', 'BB'))),
    driver.extent_of_strings(range(4096, (n) => `a${String.fromCharCode(n)}`)),
    driver.extent_of_integers(range(4096, (n) => n * 2 ** 32)),
    driver.extent_of_integers(range(4096, (n) => n * (2 ** 32 + 1))),
    driver.extent_of_integers(range(4096, (n) => n << 20)),
    driver.extent_of_nested(range(256, (n) => range(8, (bit) => (n & (1 << bit) ? [[1], []] : [[], [1]])).flat())),
  ];
  for (const [, widest] of extents) assert.ok(widest <= WIDEST, `a node has ${widest} items`);
});

test('a list or a map that is used as a queue keeps nothing of what has left it', () => {
  const [[depth, , listObjects], [, , mapObjects]] = driver.extents_of_queues(1000, 10_000);
  assert.ok(depth <= 10 && listObjects <= 70, `the list has ${listObjects} objects in ${depth} levels`);
  assert.ok(mapObjects <= 1100, `the map has ${mapObjects} objects`);
});

test('joining short lists fills the leaves and keeps the balance', () => {
  const [depth, , objects] = driver.extent_of_joins(6400);
  assert.ok(depth <= 13 && objects <= 410, `${objects} objects in ${depth} levels`);
});

test.run();
