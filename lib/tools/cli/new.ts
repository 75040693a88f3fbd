import { mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { DEFAULT_OUT_DIR } from '../../driver/packages.ts';
import { installedUrl, portablePath } from '../host/node-host.ts';
import { isPackageName, SETTINGS_FORMAT } from '../host/project.ts';
import { complain } from '../host/streams.ts';
import { forwardingExports } from '../package/workspaces.ts';
import { UsageError } from './arguments.ts';

export function newProject(words: readonly string[]): number {
  const [folder, extra] = words;
  if (folder === undefined || folder.startsWith('-') || extra !== undefined)
    throw new UsageError('new takes the name of a project');
  const name = /^@[^/]+\/[^/]+$/.test(folder) ? folder : basename(resolve(folder));
  const target = name === folder ? name.replace(/^.*\//, '') : folder;
  if (!isPackageName(name))
    throw new UsageError(`npm does not accept \`${name}\` as a name: use lower-case letters, digits and \`-\``);
  const stats = statSync(target, { throwIfNoEntry: false });
  if (stats && (!stats.isDirectory() || readdirSync(target).some((entry) => entry !== '.git'))) {
    complain(`encorec: ${target} already exists, and is not an empty folder\n`);
    return 1;
  }
  for (const [path, text] of Object.entries(template(name))) {
    mkdirSync(dirname(join(target, path)), { recursive: true });
    writeFileSync(join(target, path), text, { flag: 'wx' });
  }
  complain(`made ${target}; in it, run \`npm install\`, and then \`npm start\` or \`npm test\`\n`);
  return 0;
}

function template(name: string): Record<string, string> {
  const manifest = {
    name,
    version: '0.1.0',
    type: 'module',
    scripts: {
      start: 'encorec run src/Main.enc',
      test: 'encorec test',
      build: 'encorec build',
      // This folder has the sources and the tools, which the package's users do not need.
      prepublishOnly: 'echo The package is in dist: run npm publish ./dist && exit 1',
    },
    exports: forwardingExports(DEFAULT_OUT_DIR),
    encore: { format: SETTINGS_FORMAT, entry: 'src/Counter.enc', program: 'src/Main.enc' },
    // No registry has the compiler, so the project links to this copy of it.
    devDependencies: { encorec: `file:${portablePath(resolve(fileURLToPath(installedUrl(''))))}` },
  };
  return {
    'package.json': `${JSON.stringify(manifest, undefined, 2)}\n`,
    '.gitignore': 'node_modules\ndist\n',
    'README.md': `# ${name}

- \`npm start\` runs \`src/Main.enc\`.
- \`npm test\` runs the tests in \`test/\`.
- \`npm run build\` writes the package to \`dist/\`, and \`npm publish ./dist\` publishes it.
`,
    'src/Counter.enc': `module Counter(Counter)

-- A count that many callers can share.
active class Counter
  var count : int

  -- Adds to the count, and gives the new one.
  def add(amount : int) : int
    this.count += amount
    this.count
  end
end
`,
    'src/Main.enc': `import Counter

active class Main
  def main() : unit
    val counter = new Counter
    counter ! add(40)
    val count = counter ! add(2)
    println(f"The count is {count.await}")
  end
end
`,
    'test/counting.enc': `import Counter
import Test

@Test
fun adds_up() : unit
  val counter = new Counter
  counter ! add(40)
  val count = counter ! add(2)
  assertEqual(count.await, 42)
end
`,
  };
}
