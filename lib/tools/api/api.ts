/** The compiler as a library: `import { compile, load } from 'encorec'`. */
import { PROVIDE } from '../../analyse/exports.ts';
import { toData } from '../../diagnostics/diagnostic.ts';
import { render } from '../../diagnostics/render.ts';
import { Generator } from '../../driver/generate.ts';
import { withSources } from '../../driver/host.ts';
import type { LoadOptions as SearchOptions } from '../../driver/load.ts';
import { checkProgram, entryOf, type Program } from '../../driver/pipeline.ts';
import { nodeHost, portablePath } from '../host/node-host.ts';
import { codeOptions, wantsSanitizer } from '../host/options.ts';
import { localLayout } from '../link/layout.ts';
import { isLinkFailure } from '../link/link-failure.ts';
import { Scratch } from '../link/scratch.ts';
import { annotationsOf } from './annotations.ts';
import type { Annotated, Compilation, CompileOptions, Diagnostic, LoadOptions, Reflection } from './api-types.ts';

export type * from './api-types.ts';

/** What `load` fails with if the program has errors. */
export class CompileError extends Error {
  override readonly name = 'CompileError';

  constructor(
    message: string,
    readonly diagnostics: readonly Diagnostic[],
  ) {
    super(message);
  }
}

function check(
  entry: string,
  { sources = {}, include, literate }: CompileOptions,
  idOf?: SearchOptions['idOf'],
): Program {
  if (typeof entry !== 'string')
    throw new TypeError('the entry must be the path of an Encore file; give text as `sources`');
  return checkProgram(withSources(nodeHost(), sources), [portablePath(entry)], {
    include: include?.map(portablePath),
    literate,
    idOf,
  });
}

const annotations = new WeakMap<object, readonly Annotated[]>();

function remember<T extends object>(result: T, found: readonly Annotated[]): T {
  annotations.set(result, found);
  return result;
}

/** The annotations of what `compile` or `load` has given, as `Reflect` lists them in Encore. */
export function reflect(program: object): Reflection {
  const all = annotations.get(program);
  if (!all) throw new TypeError('`reflect` takes what `compile` or `load` has given');
  return {
    annotated: (type) => all.filter(({ annotation }) => type === undefined || annotation === type),
    annotations: (target) => all.filter(({ module, name }) => name === target || `${module}.${name}` === target),
  };
}

/** Compiles a file and all that it imports. Errors in them are given as data, not thrown. */
export function compile(entry: string, options: CompileOptions = {}): Compilation {
  const program = check(entry, options);
  const refuse = (diagnostics: Program['diagnostics']): Compilation =>
    remember({ ok: false, diagnostics: diagnostics.map(toData), modules: [], facade: undefined }, []);
  try {
    return program.hasErrors ? refuse(program.diagnostics) : generate(program, options);
  } catch (error) {
    if (!isLinkFailure(error)) throw error;
    return refuse([...program.diagnostics, error.diagnostic]);
  }
}

function generate(program: Program, options: CompileOptions): Compilation {
  const diagnostics = program.diagnostics.map(toData);
  const sanitize = wantsSanitizer(options.sanitize);
  const generator = new Generator(program, { ...codeOptions({ ...options, sanitize }), isOpen: false });
  const layout = localLayout('.js', sanitize);
  const first = entryOf(program);
  const modules = [first, ...generator.sources.filter((checked) => checked !== first)].map((checked) => ({
    file: `${checked.module.stem}.js`,
    ...generator.module(checked, layout),
  }));
  const facade = {
    file: `${first.module.stem}+facade.js`,
    code: generator.facade(first, layout, options),
    declarations: generator.declarations(first, options),
  };
  return remember({ ok: true, diagnostics, modules, facade }, annotationsOf(program, options));
}

function refusal(diagnostics: Program['diagnostics']): CompileError {
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  return new CompileError(`\n${errors.map((error) => render(error)).join('\n')}`, diagnostics.map(toData));
}

let loads = 0;

/** Compiles a file, and gives what it exports, ready to be called. */
export async function load<Exports = Record<string, unknown>>(
  entry: string,
  options: LoadOptions = {},
): Promise<Exports> {
  // Two loads of one file are two programs, each with its own classes and its own host functions.
  const prefix = `load ${++loads}/`;
  const program = check(entry, options, (_, stem) => prefix + stem);
  if (program.hasErrors) throw refusal(program.diagnostics);
  const sanitize = wantsSanitizer(options.sanitize);
  const generator = new Generator(program, {
    ...codeOptions({ ...options, sanitize }),
    isOpen: false,
    deepRecursion: true,
  });
  const scratch = new Scratch(sanitize);
  try {
    scratch.writeProgram(generator, entryOf(program));
    const facade = scratch.write('+facade.mjs', generator.facade(entryOf(program), scratch.layout, options));
    const all = (await import(facade)) as Record<string, ((externs: object) => void) | undefined>;
    // Without externs, the name is free for a function of the program.
    if (generator.hostExterns().length === 0) return remember({ ...all }, annotationsOf(program, options)) as Exports;
    const { [PROVIDE]: provide, ...exports } = all;
    const { externs = {} } = options;
    const missing = generator.hostExterns().find((name) => !Object.hasOwn(externs, name));
    if (missing) throw new TypeError(`the program needs the extern function \`${missing}\`: give it in \`externs\``);
    provide?.(Object.fromEntries(generator.hostExterns().map((name) => [name, externs[name]])));
    return remember(exports, annotationsOf(program, options)) as Exports;
  } catch (error) {
    throw isLinkFailure(error) ? refusal([...program.diagnostics, error.diagnostic]) : error;
  } finally {
    scratch.remove();
  }
}
