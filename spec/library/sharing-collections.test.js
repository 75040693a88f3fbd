// Immutable collections between actors, threads and packages.
import { mkdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { encorec, program, runSource } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';
import { folderWith } from '../support/files.js';
import { build, manifest } from '../support/projects.js';
import { runVerbose, scattered } from '../support/threads.js';

const test = concurrentSuite('sharing collections');

const exchange = `import Collections.Immutable
import Collections.Mutable.HashMap
import qualified Collections.Mutable.Map

record Seat(row : int, names : List[String])

val PRICES : Map[String, real] = Map.of(("tea", 1.5), ("jam", 2.0))

read class Badge
end

active class Clerk
  def extend(seats : Map[Seat, int], words : Set[String], badges : Map[Badge, int], badge : Badge) : (Map[Seat, int], Set[String], int)
    var found = badges.get_or(badge, 0)
    repeat n <- 2000 do
      found += if words.contains(f"w{n}") then seats.get_or(Seat(n, List.of("a")), 0) else 0 end
    end
    (seats.set(Seat(-1, List.of("a")), found), words.remove("w0").add("new"), PRICES.size())
  end

  def queue(list : List[int]) : List[int]
    var rest = list
    repeat n <- 100 do
      rest = rest.remove_front().append(n)
    end
    rest
  end
end

active class Main
  def main() : unit
    val table = new HashMap[Seat, int]
    var words = Set.empty[String]()
    var list = List.empty[int]()
    repeat n <- 2000 do
      table.set(Seat(n, List.of("a")), 1)
      words = words.add(f"w{n}")
      list = list.append(n)
    end
    val mutable : Collections.Mutable.Map.Map[Seat, int] = table
    val badge = new Badge
    repeat turn <- 3 do
      val reply = get(new Clerk ! extend(Map.from(table), words, Map.of((badge, 5), (new Badge, 50)), badge))
      val rest = get(new Clerk ! queue(list))
      println(f"{reply.0.get(Seat(-1, List.of("a")))} {reply.0.to_hash_map().size() - mutable.size()} {reply.2}")
      println(f"{reply.1.first()} {reply.1.contains("new")} {reply.1.contains("w1999")} {rest.slice(1899, 1902)}")
    end
  end
end
`;
const exchanged = 'Just(2005) 1 2\nJust("w1") true true List[1999, 0, 1]\n'.repeat(3);

test('keys are still found on another thread', async () => {
  const { stdout, stderr, notes, started } = await runVerbose(exchange, scattered());
  assert.equal([stdout, stderr, notes[0], started], [exchanged, '', '`Clerk` can move', 1]);
});

test('the sanitizer finds nothing to report', async () => {
  const { stdout, stderr } = await runSource(exchange, { flags: ['--sanitize'] });
  assert.equal([stdout, stderr], [exchanged, '']);
});

test('what a list holds pins only the actors that exchange such lists', async () => {
  const worker = (name, item) =>
    `active class ${name}\n  def take(items : List[${item}]) : int\n    items.size()\n  end\nend\n`;
  const source = program(
    `val shared = [1]
val arrays = List.of(shared)
val sizes = (new Arrays ! take(arrays), new Numbers ! take(List.of(1, 2)), new Seats ! take(List.of(Seat(1))))
arrays.nth(0)(0) = 2
println("{} {} {}", get(sizes.0), get(sizes.1), get(sizes.2))`,
    `record Seat(row : int)\n${worker('Arrays', '[int]')}${worker('Numbers', 'int')}${worker('Seats', 'Seat')}`,
  );
  const { stdout, notes } = await runVerbose(`import Collections.Immutable\n${source}`, scattered());
  assert.is(stdout, '1 2 1\n');
  assert.match(notes[0], /^`Arrays` is pinned .* an array that is written/);
  assert.equal(notes.slice(1, 3), ['`Numbers` can move', '`Seats` can move']);
});

test("keys are still found by another package's runtime, whose collections stay on their thread", async () => {
  const cwd = folderWith({
    'stock/package.json': manifest('stock', { encore: { entry: 'Stock.enc' } }),
    'stock/Stock.enc': `module Stock
import Collections.Immutable

fun restock(given : Map[String, int]) : Map[String, int]
  Map.of(("tea", 1), ("jam", 2)).merge(given).set("oil", given.get_or("rye", 0))
end
`,
    'main.enc': `import Collections.Immutable\nimport Stock\n${program(
      `val stock = restock(Map.of(("rye", 3), ("tea", 4)))
println("{} {}", Map.of(("jam", 0)).merge(stock).entries(), get(new Clerk ! tea(stock)))
println(stock == Map.from_array(stock.entries()))`,
      'active class Clerk\n  def tea(stock : Map[String, int]) : int\n    stock.get_or("tea", 0)\n  end\nend\n',
    )}`,
    'package.json': manifest('shop', { dependencies: { stock: '1.2.3' } }),
  });
  await build(join(cwd, 'stock'), 'Stock.enc', '-o', 'out');
  mkdirSync(join(cwd, 'node_modules'));
  renameSync(join(cwd, 'stock', 'out'), join(cwd, 'node_modules', 'stock'));
  const { stdout, stderr } = await encorec(['run', 'main.enc'], { cwd, env: scattered() });
  assert.equal([stdout, stderr], ['[(jam, 2), (tea, 4), (rye, 3), (oil, 3)] 4\ntrue\n', '']);
});

test('sending a mutable collection names the conversion', async () => {
  const kinds = { HashMap: 'Map', HashSet: 'Set', ArrayList: 'List', LinkedList: 'List' };
  const typeOf = (name) => `${name}[${name === 'HashMap' ? 'int, ' : ''}int]`;
  const names = Object.keys(kinds);
  const source = program(
    names.map((name) => `new Sink ! take${name}(new ${typeOf(name)})`).join('\n'),
    `active class Sink\n${names.map((name) => `  def take${name}(items : ${typeOf(name)}) : unit\n    ()\n  end\n`).join('')}end\n`,
  );
  const { stderr } = await runSource(names.map((name) => `import Collections.Mutable.${name}\n`).join('') + source);
  for (const [name, other] of Object.entries(kinds))
    assert.match(stderr, `\`${other}.from(…)\` converts the \`${name}\``);
});

test.run();
