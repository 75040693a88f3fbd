// One interface to the five bundlers, each with the plugin of the installed package.
import { EventEmitter, on } from 'node:events';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execFileSync } from 'node:child_process';
import { folderWith, root, writeFiles } from './files.js';
import { installedBin, installedProject } from './installed.js';

let ledger;

/** A project with the files of spec/bundlers/project, and the Encore package that they import. */
export function shopProject(files = {}) {
  if (!ledger) {
    const cwd = folderWith({
      'Ledger.enc': 'fun line(n : int) : String\n  "{} left".format([string_from_int(n)])\nend\n',
    });
    execFileSync(process.execPath, [installedBin(), 'build', 'Ledger.enc'], { cwd, stdio: 'pipe' });
    ledger = join(cwd, 'dist');
  }
  const project = installedProject();
  cpSync(join(root, 'spec', 'bundlers', 'project'), project, { recursive: true });
  cpSync(ledger, join(project, 'node_modules', 'ledger'), { recursive: true });
  return writeFiles(project, files);
}

export async function pluginFor(name, project, options) {
  const path = createRequire(join(project, 'package.json')).resolve(`encorec/${name}`);
  const { default: encore } = await import(pathToFileURL(path));
  // Rollup's root is the current folder.
  const before = process.cwd();
  process.chdir(project);
  try {
    return encore(options);
  } finally {
    process.chdir(before);
  }
}

/** What the bundler's own fields say: `FILE:LINE:COLUMN text`, with the column from 0. */
const problem = (project, file, { line, column } = {}, text) =>
  `${file ? relative(project, resolve(project, file)) : ''}:${line}:${column} ${text}`;

function rollupLike(start) {
  return async ({ project, report, ...rest }) => {
    const of = ({ loc, message, frame }) => problem(project, loc?.file, loc, `${message}\n${frame}`);
    let warnings = [];
    const finish = (error) => {
      report({ errors: error ? (error.errors ?? [error]).map(of) : [], warnings });
      warnings = [];
    };
    const watcher = await start({ project, onwarn: (log) => warnings.push(of(log)), ...rest }).catch(finish);
    if (!watcher?.on) return void finish();
    watcher.on('event', ({ code, error, result }) => {
      void result?.close();
      if (code === 'BUNDLE_END' || code === 'ERROR') finish(error);
    });
    return () => watcher.close();
  };
}

function webpackLike(name, firstColumn) {
  return async ({ project, input, output, plugin, minify, watch, report }) => {
    const { default: webpack } = await import(name);
    const compiler = webpack({
      context: project,
      entry: input,
      mode: watch ? 'development' : 'production',
      target: 'node20',
      devtool: 'source-map',
      optimization: { minimize: minify },
      output: { path: dirname(output), filename: basename(output), module: true },
      experiments: { outputModule: true },
      plugins: [plugin],
    });
    const of = ({ file, loc = '', message }) => {
      const [line, column] = loc.split(/[:-]/);
      return problem(project, file, { line, column: column - firstColumn }, message);
    };
    const finish = (error, stats) => {
      const { errors, warnings } = stats?.toJson('errors-warnings') ?? { errors: [error], warnings: [] };
      report({ errors: errors.map(of), warnings: warnings.map(of) });
    };
    const running = watch ? compiler.watch({}, finish) : (compiler.run(finish), compiler);
    return () => new Promise((done) => running.close(done));
  };
}

const starters = {
  vite: rollupLike(async ({ project, input, output, plugin, minify, watch, onwarn }) =>
    (await import('vite')).build({
      root: project,
      configFile: false,
      logLevel: 'silent',
      plugins: [plugin],
      build: {
        outDir: dirname(output),
        sourcemap: true,
        minify,
        watch: watch ? {} : null,
        // Rolldown's comments name each module from `cwd`, and from the checkout that could spell out the project's path.
        rolldownOptions: {
          cwd: project,
          input: join(project, input),
          onwarn,
          output: { entryFileNames: basename(output) },
        },
      },
    }),
  ),
  rollup: rollupLike(async ({ project, input, output: file, plugin, watch, onwarn }) => {
    const tool = await import('rollup');
    const options = { input: join(project, input), plugins: [plugin], onwarn, output: { file, sourcemap: true } };
    return watch ? tool.watch(options) : (await tool.rollup(options)).write(options.output);
  }),
  async esbuild({ project, input, output, plugin, minify, watch, report }) {
    const of = ({ location, text }) => problem(project, location?.file, location ?? {}, text);
    const reporter = {
      name: 'reporter',
      setup: (build) => build.onEnd((end) => report({ errors: end.errors.map(of), warnings: end.warnings.map(of) })),
    };
    const context = await (
      await import('esbuild')
    ).context({
      absWorkingDir: project,
      entryPoints: [input],
      outfile: output,
      bundle: true,
      format: 'esm',
      sourcemap: true,
      minify,
      logLevel: 'silent',
      plugins: [plugin, reporter],
    });
    await (watch ? context.watch() : context.rebuild().catch(() => undefined));
    return () => context.dispose();
  },
  webpack: webpackLike('webpack', 0),
  rspack: webpackLike('@rspack/core', 1),
};

export const bundlers = Object.keys(starters);

const TIMEOUT_MS = 90_000;

/** `next()` gives the `{ errors, warnings }` of each build in turn. */
export async function startBundler(name, project, input, { minify = false, watch = false, options } = {}) {
  const output = join(project, `out-${name}`, 'bundle.mjs');
  const events = new EventEmitter();
  const builds = on(events, 'built', { signal: AbortSignal.timeout(TIMEOUT_MS) });
  const report = (outcome) => void events.emit('built', outcome);
  const plugin = await pluginFor(name, project, options);
  const close = await starters[name]({ project, input, output, plugin, minify, watch, report });
  return { output, next: async () => (await builds.next()).value[0], close: async () => close?.() };
}

export async function bundle(name, project, input, settings) {
  const { output, next, close } = await startBundler(name, project, input, settings);
  const outcome = await next();
  await close();
  return { ...outcome, output };
}

export function edit(path, before, after) {
  writeFileSync(path, readFileSync(path, 'utf8').replace(before, after));
}
