/** The first half of the pipeline: from paths to a checked program. */
import { type Diagnostic, Reporter } from '../diagnostics/diagnostic.ts';
import { parseJavaScript } from '../foreign/javascript.ts';
import type { Module } from '../resolve/module.ts';
import { checkGroup } from '../types/check.ts';
import { Environment } from '../types/environment.ts';
import { ACTOR } from '../types/modes.ts';
import type { CheckedModule, Nominal } from '../types/symbols.ts';
import { checkLoaded } from './check-loaded.ts';
import { compileEmbeddedC } from './embedded-c.ts';
import type { Host } from './host.ts';
import { load, type LoadOptions } from './load.ts';
import { startOf } from './reader.ts';
import { scriptModules } from './scripts.ts';

export interface CheckOptions extends LoadOptions {
  /** Whether each entry must be a program, with `Main.main`. */
  readonly needsMain?: boolean;
}

export interface Program {
  readonly diagnostics: readonly Diagnostic[];
  readonly hasErrors: boolean;
  readonly entries: readonly (Module | undefined)[];
  readonly modules: readonly CheckedModule[];
}

export function checkProgram(host: Host, paths: readonly string[], options: CheckOptions = {}): Program {
  const reporter = new Reporter();
  let modules: readonly CheckedModule[] = [];
  let entries: Program['entries'] = [];
  try {
    const loaded = load(host, paths, options, reporter);
    ({ entries } = loaded);
    const environment = newEnvironment(loaded.prelude, reporter, host);
    environment.foreign.scripts.expect(loaded.modules);
    modules = checkLoaded(environment, loaded, (group) => checkGroup(environment, group));
    compileEmbeddedC(host, modules, options.include ?? [], reporter);
    if (options.needsMain)
      for (const checked of modules) if (entries.includes(checked.module)) requireMain(checked, reporter);
  } catch (error) {
    reportCrash(host, reporter, paths[0] ?? '', error);
  }
  return { diagnostics: reporter.sorted(), hasErrors: reporter.errorCount > 0, entries, modules };
}

export function newEnvironment(prelude: readonly Module[], reporter: Reporter, host: Host): Environment {
  const scripts = scriptModules(host, () => environment.stringType);
  const environment: Environment = new Environment(prelude, { parseJavaScript, scripts }, reporter);
  return environment;
}

/** The first entry of a program that has no errors. */
export function entryOf({ modules, entries }: Program): CheckedModule {
  return modules.find(({ module }) => module === entries[0])!;
}

/** Turns an exception inside the compiler into a diagnostic. */
export function reportCrash(host: Host, reporter: Reporter, path: string, error: unknown): void {
  const detail = error instanceof Error ? `${error.message} (${error.stack?.split('\n')[1]?.trim()})` : String(error);
  reporter.report('internal/crash', startOf(path), `the compiler failed: ${detail}`, {
    hint: host.traceCrash?.(error),
  });
}

function mainClassOf({ nominals }: CheckedModule): Nominal | undefined {
  return nominals.find(({ name, kind }) => name === 'Main' && kind === 'class');
}

export function hasMain(checked: CheckedModule): boolean {
  const main = mainClassOf(checked);
  return main !== undefined && main.methods.has('main') && (main.modes & ACTOR) !== 0;
}

function requireMain(checked: CheckedModule, reporter: Reporter): void {
  const { syntax } = checked.module;
  const main = mainClassOf(checked);
  if (hasMain(checked) || syntax.lostNames.has(main ? 'main' : 'Main')) return;
  const problem = !main
    ? 'this file has no class `Main`'
    : main.modes & ACTOR
      ? '`Main` has no method `main`'
      : '`Main` is not active';
  reporter.report('class/no-main', main?.syntax.name.span ?? { file: syntax.file, start: 0, end: 0 }, problem);
}
