// Loans across the edge of a built package: one of today's, and one from before loans were marked at run time.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compile } from 'encorec';
import * as assert from 'uvu/assert';
import { encorec } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';
import { folderWith, writeFiles } from '../support/files.js';

const test = concurrentSuite('loans and packages');

const PACKAGE = `module Depot
linear class Crate
  var n : int
  def add(k : int) : unit
    this.n += k
  end
end
read trait Meter
  require def read() : int
end
local class Dock
  var incoming : Crate = new Crate
  var outgoing : Crate = new Crate
  def fill(amount : local (() -> int)) : unit
    this.incoming.add(amount())
  end
  def ship() : int
    consume this.outgoing
    1
  end
end
active class Scale
  var crate : Crate
  def weigh(amount : () -> int, meter : Meter) : unit
    this.crate.add(amount() + meter.read())
  end
  def ship() : unit
    consume this.crate
  end
end
fun pause() : int
  suspend()
  1
end
`;

/** Gives a folder whose programs can import the package. */
async function install() {
  const cwd = folderWith({ 'Depot.enc': PACKAGE, 'user/package.json': '{"dependencies":{"depot":"*"}}' });
  assert.is((await encorec(['build', 'Depot.enc', '-o', 'user/node_modules/depot'], { cwd })).status, 0);
  return join(cwd, 'user');
}

/** The same, with the facts that the first release gives the package, and without the check that its `consume` lacks. */
async function installUnmarked() {
  const cwd = await install();
  const folder = join(cwd, 'node_modules', 'depot', 'encore');
  const described = JSON.parse(readFileSync(join(folder, 'Depot.json'), 'utf8'));
  const fields = ['holds Dock.incoming', 'takes Dock.outgoing', 'takes Scale.crate'];
  described.facts.moves = [
    ...fields.map((fact) => `${fact} ${described.id}`),
    'trusts closures',
    'trusts methods',
    'waits',
  ];
  writeFileSync(join(folder, 'Depot.json'), JSON.stringify(described));
  const check = /^ *\$checkNotLent\(.*$/gm;
  const files = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.js'));
  const [code] = files.map((name) => join(folder, name)).filter((path) => readFileSync(path, 'utf8').match(check));
  writeFileSync(code, readFileSync(code, 'utf8').replace(check, ''));
  return cwd;
}

async function run(cwd, statements) {
  const attempts = statements.map(
    (each) => `try\n  ${each}\n  println("ran")\ncatch e : DataRace\n  println(e.message())\nend`,
  );
  const main = `active class Main\n  def main() : unit\n    val dock = new Dock\n${attempts.join('\n').replace(/^/gm, '    ')}\n  end\nend`;
  writeFiles(cwd, { 'main.enc': `import Depot\n${main}\n` });
  const { status, stdout, stderr } = await encorec(['run', 'main.enc'], { cwd });
  assert.is(status, 0, stderr);
  return stdout
    .replace(/:\d+:\d+/g, '')
    .trimEnd()
    .split('\n');
}

test("a package and its importer see each other's marks", async () => {
  const statements = ['dock.outgoing.add(dock.ship())', 'dock.fill(fun () => do consume dock.incoming; 1 end)'];
  const [there, here, afterwards] = await run(await install(), [...statements, 'dock.ship()']);
  assert.match(there, /^`outgoing` .* in use at main.enc \(.*Depot.enc\)$/);
  assert.match(here, /^`incoming` .* in use at .*Depot.enc \(main.enc\)$/);
  assert.is(afterwards, 'ran');
});

const IMPORTER = `import Depot
fun take(dock : Dock) : Crate
  consume dock.incoming -- error
end
fun weigh(scale : Scale, meter : Meter) : unit
  scale ! weigh(fun () => 1, meter)
  scale ! weigh(fun () => pause(), meter) -- error
end
read class Quick : Meter
  def read() : int
    get(async(1))
  end
end
read class Slow : Meter
  def read() : int
    await(async(1)) -- error
    1
  end
end
`;

test('what a package without marks counts on is refused, and what it consumes is guarded', async () => {
  const cwd = await installUnmarked();
  const path = join(cwd, 'importer.enc');
  const { diagnostics } = compile(path, { sources: { [path]: IMPORTER } });
  assert.equal(
    diagnostics.map(({ line, code }) => `${line} ${code}`),
    IMPORTER.split('\n').flatMap((text, index) => (text.endsWith('error') ? `${index + 1} capability/bad-borrow` : [])),
  );
  assert.equal(await run(cwd, ['dock.outgoing.add(dock.ship())', 'dock.outgoing.add(1)', 'dock.ship()']), [
    '`outgoing` cannot be consumed while it is in use at main.enc',
    'ran',
    'ran',
  ]);
});

test.run();
