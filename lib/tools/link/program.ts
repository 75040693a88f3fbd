/** The modules of a whole program that is run where it was compiled, with its plan for threads. */
import type { Built } from '../../../rt/node/launch.ts';
import { Generator, RUNTIME } from '../../driver/generate.ts';
import { entryOf, type Program } from '../../driver/pipeline.ts';
import { type Plan, Planner } from '../../driver/planner.ts';
import { codeOptions } from '../host/options.ts';
import { localLayout } from './layout.ts';
import { withInlineMap } from './source-maps.ts';

export interface Threaded {
  /** By file name. The first has `Main`. */
  readonly modules: Map<string, string>;
  readonly plan: Plan | undefined;
  readonly notes: readonly string[];
  /** Says which loops are compiled to WebAssembly, and why the others are not. */
  readonly kernelNotes: () => string[];
}

/**
 * @param wanted When a plan is of use: if something that can move may take long, if anything can move, or never.
 * @param hasSmallStack Whether it will run on the main thread.
 */
export function generateThreaded(
  program: Program,
  wanted: 'canGain' | 'canMove' | undefined,
  hasSmallStack: boolean,
  sanitize = false,
): Threaded {
  const entry = entryOf(program);
  const layout = localLayout('.mjs', sanitize);
  const planner = new Planner(program);
  const affinities = wanted && planner.ofProgram(entry);
  const inUse = affinities?.[wanted!] ? planner : undefined;
  const generator = new Generator(program, {
    ...codeOptions({ sanitize }),
    isOpen: false,
    planner: inUse,
    deepRecursion: hasSmallStack,
  });
  const modules = new Map(
    [...new Set([entry, ...generator.sources])].map((checked) => [
      `${checked.module.stem}.mjs`,
      withInlineMap(generator.module(checked, layout)),
    ]),
  );
  const plan = inUse?.plan(
    affinities!,
    (module) => layout.moduleSpecifier(module, entry.module),
    modules.values(),
    layout.foreignSpecifier(RUNTIME, entry.module),
  );
  return { modules, plan, notes: affinities?.notes ?? [], kernelNotes: () => generator.kernelNotes() };
}

/** JavaScript for what a build tells `launch`. As an object literal, a key `__proto__` would not be a key. */
export function builtLiteral(built: Built): string {
  return `JSON.parse(${JSON.stringify(JSON.stringify(built))})`;
}
