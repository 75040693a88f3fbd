/** Makes one file of a program, the runtime and all the JavaScript that they import. */
import { build, type BuildFailure, type BuildOptions, type Plugin } from 'esbuild';
import { isBuiltin } from 'node:module';
import { relative, resolve } from 'node:path';
import { unescape } from 'node:querystring';
import { fileURLToPath } from 'node:url';
import type { Built } from '../../../rt/node/launch.ts';
import { blankModule } from '../../../rt/node/scripts.ts';
import type { Plan } from '../../driver/planner.ts';
import { installedUrl, portablePath } from '../host/node-host.ts';
import { BuildError } from '../host/project.ts';
import { builtLiteral } from '../link/program.ts';

export interface BundleOptions {
  /** Whether the source map holds the sources, for a debugger. */
  readonly keepsSources: boolean;
  readonly isCompact: boolean;
}

export interface Bundled {
  readonly text: string;
  /** The files that went into it. */
  readonly inputs: readonly string[];
}

const installed = (path: string): string => fileURLToPath(installedUrl(path));
const quoted = (path: string): string => JSON.stringify(installed(`dist/${path}`));

/**
 * Given the file itself, Node would consult the `package.json` above it, and might refuse a name such as `a.out`. To
 * JavaScript the second line is a string and a comment, so `node FILE` works too.
 */
const HEADER = `#!/bin/sh\n':' //; exec node -e '(0, eval)(require("fs").readFileSync(process.argv[1], "utf8"))' -- "$0" "$@"`;

/** The result must mean the same as a script and as a module, so it can have neither `import` nor `require`. */
function linking(modules: ReadonlyMap<string, string>, blanks: Plan['scripts'] = {}): Plugin {
  return {
    name: 'executable',
    setup(bundler) {
      bundler.onResolve({ filter: /./ }, ({ path, importer, namespace }) => {
        if (namespace === 'encore' && Object.hasOwn(blanks, path)) return { path, namespace: 'blank' };
        if (isBuiltin(path)) return { path, namespace: 'builtin' };
        if (path.startsWith('file:')) return { path: fileURLToPath(path) };
        const isOurs = namespace === 'encore' || importer === '<stdin>';
        return isOurs && modules.has(path.slice(2)) ? { path: path.slice(2), namespace: 'encore' } : undefined;
      });
      bundler.onLoad({ filter: /./, namespace: 'blank' }, ({ path }) => ({ contents: blankModule(blanks[path]!) }));
      bundler.onLoad({ filter: /./, namespace: 'builtin' }, ({ path }) => ({
        contents: `module.exports = process.getBuiltinModule(${JSON.stringify(path)});`,
      }));
      bundler.onLoad({ filter: /./, namespace: 'encore' }, ({ path }) => ({
        contents: withClassNames(modules.get(path)!),
      }));
    },
  };
}

/** The bundler renames a class whose name is taken, and the report of a deadlock would show that. */
function withClassNames(code: string): string {
  const names = [...code.matchAll(/^export class ([^\s{]+) \{$/gm)].map(([, name]) => name!);
  const renamings = names.map(
    (name) => `({}).constructor.defineProperty(${name}, "name", { value: ${JSON.stringify(name)} });`,
  );
  return [code, ...renamings].join('\n');
}

/**
 * In Node a module's namespace inherits nothing. esbuild's helper has that of CommonJS inherit from its exports'
 * prototype, whose methods, such as `process.on`, would then be called on the read-only namespace.
 */
function withBareNamespaces(code: string): string {
  return code.replace(/(?<=__create\d*\()__getProtoOf\d*\(mod\d*\)/, (call) => 'null'.padEnd(call.length));
}

async function bundle(
  entry: string,
  modules: ReadonlyMap<string, string>,
  options: BuildOptions,
): Promise<Bundled & { map?: string }> {
  try {
    const { outputFiles, metafile } = await build({
      stdin: { contents: entry, resolveDir: '.' },
      outfile: 'bundle.js',
      bundle: true,
      format: 'esm',
      platform: 'node',
      target: 'node20.19',
      // A `tsconfig.json` that happens to be near has no say.
      tsconfigRaw: {},
      // As Node has it. Naming a condition also drops `module`, which only bundlers know.
      conditions: ['module-sync'],
      supported: { 'dynamic-import': false },
      charset: 'utf8',
      logLevel: 'silent',
      plugins: [linking(modules)],
      ...options,
      write: false,
      metafile: true,
    });
    const textOf = (extension: string): string | undefined =>
      outputFiles.find(({ path }) => path.endsWith(extension))?.text;
    return {
      text: withBareNamespaces(textOf('.js')!.trimEnd()),
      map: textOf('.map'),
      inputs: Object.keys(metafile.inputs),
    };
  } catch (error) {
    const [first] = (error as Partial<BuildFailure>).errors ?? [];
    if (!first) throw error;
    const place =
      first.location && !first.location.file.startsWith('encore:')
        ? `${first.location.file}:${first.location.line}: `
        : '';
    throw new BuildError(`the program's JavaScript cannot be put in one file: ${place}${first.text}`);
  }
}

/** The paths of the compiler's own files would mean nothing where the program runs. */
function portableMap(json: string): string {
  const map = JSON.parse(json) as { sources: string[] };
  const sources = map.sources.map((source) => {
    const path = source.startsWith('file:') ? fileURLToPath(source) : resolve(unescape(source));
    const isOurs = ['std/', 'dist/'].some((folder) => path.startsWith(installed(folder)));
    return portablePath(relative(isOurs ? installed('') : '.', path))
      .split('/')
      .map(encodeURIComponent)
      .join('/');
  });
  return Buffer.from(JSON.stringify({ ...map, sources })).toString('base64');
}

/** @param modules The emitted code, by file name. The first has `Main`. */
export async function bundleExecutable(
  modules: ReadonlyMap<string, string>,
  built: Built,
  options: BundleOptions,
): Promise<Bundled> {
  const { plan } = built;
  const [main] = modules.keys();
  const meta = { url: '$file.url', filename: '$file.filename', dirname: '$file.dirname' };
  const specifiers = plan?.modules.map(({ specifier }) => specifier) ?? [];
  const entry = `import { runInPlace } from ${quoted('worker.js')}; import { Main } from ${JSON.stringify(`./${main}`)};
${specifiers.map((specifier, index) => `import * as module${index} from ${JSON.stringify(specifier)};`).join('\n')}
$file.program = { runInPlace, Main, $modules: [${specifiers.map((_, index) => `module${index}`).join()}] };`;
  const codeOf = (name: string, blanks?: Plan['scripts']): ReturnType<typeof bundle> =>
    bundle(entry, modules, {
      banner: { js: `async function ${name}($file, require) { "use strict";` },
      footer: { js: '}' },
      define: {
        ...Object.fromEntries(Object.entries(meta).map(([name, value]) => [`import.meta.${name}`, value])),
        'import.meta': '$file',
        '__filename': meta.filename,
        '__dirname': meta.dirname,
      },
      sourcemap: 'external',
      sourcesContent: options.keepsSources,
      minifyWhitespace: options.isCompact,
      plugins: [linking(modules, blanks)],
    });
  // Only the first thread may load the program's JavaScript, so the others need code without it.
  const hasScripts = plan !== undefined && Object.keys(plan.scripts).length > 0;
  const told = builtLiteral({ ...built, plan: plan && { ...plan, scripts: {} } });
  const [program, others, launcher] = await Promise.all([
    codeOf('program'),
    hasScripts ? codeOf('others', plan.scripts) : undefined,
    bundle(
      `import { launchExecutable } from ${quoted('executable.js')}; launchExecutable(${told}, [program, map]${hasScripts ? ', [others, othersMap]' : ''});`,
      modules,
      { format: 'iife', minifyWhitespace: true },
    ),
  ]);
  const parts = [
    HEADER,
    program.text,
    `const map = "${portableMap(program.map!)}";`,
    ...(others ? [others.text, `const othersMap = "${portableMap(others.map!)}";`] : []),
    launcher.text,
  ];
  return { text: `${parts.join('\n')}\n`, inputs: program.inputs };
}
