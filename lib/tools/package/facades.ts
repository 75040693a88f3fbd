/** The files of a package that depend on its whole program: the facades, the program's start and the plans for threads. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_FOLDER } from '../../driver/packages.ts';
import { hasMain } from '../../driver/pipeline.ts';
import { claimStem, plainName } from '../../driver/reader.ts';
import type { ModuleNode } from '../../driver/workspace/graph.ts';
import type { CheckedModule } from '../../types/symbols.ts';
import { installedUrl } from '../host/node-host.ts';
import type { Files } from '../host/output-folder.ts';
import { BuildError, type Project } from '../host/project.ts';
import { commandScript } from './command.ts';
import { commonJsEntry } from './commonjs.ts';
import { type Needs, packageLayout } from './layout.ts';
import { type Artifact, filesOf, type Modules } from './modules.ts';
import { PackageThreads } from './threads.ts';

export interface ExportedModule {
  /** What its users import it by. */
  readonly name: string;
  /** The name of its own files, and that of its facade's. Either differs from `name` if that was taken. */
  readonly stem: string;
  readonly file: string;
}

/** What making those files has given, as plain data. */
export interface Facades {
  /** The entry is first. */
  readonly names: readonly ExportedModule[];
  readonly hasProgram: boolean;
  readonly paths: readonly string[];
  readonly scripts: readonly string[];
  readonly packages: readonly string[];
  /** The specifiers of the modules that a plan names a closure of. */
  readonly withTasks: readonly string[];
}

/** What each module adds to those files. While that and the entries' signatures stay the same, so do the files. */
export function contributionsOf(
  modules: Modules,
  artifacts: ReadonlyMap<ModuleNode, Artifact>,
  { withTasks }: Facades,
): string[] {
  const placed = new Set(withTasks);
  return [...modules.all].flatMap(([node, { module }]) => {
    const artifact = artifacts.get(node);
    return [
      module.id,
      artifact?.contribution ?? modules.offerOf(node),
      placed.has(`./${module.stem}.js`) ? artifact!.positions : '',
    ];
  });
}

function namesOf(exportedModules: readonly CheckedModule[]): ExportedModule[] {
  const paths = new Map<string, string>();
  const taken = new Set(['index', 'bin']);
  return exportedModules.map(({ module }, index) => {
    const name = plainName(module.name);
    if (paths.has(name))
      throw new BuildError(`${paths.get(name)} and ${module.path} would both be exported as \`${name}\`; rename one`);
    paths.set(name, module.path);
    return { name, stem: module.stem, file: index === 0 ? 'index' : claimStem(name, taken) };
  });
}

/**
 * Adds the files to `files`, which has those of the modules that have just been compiled.
 * @param entries The exported modules, and then the program's, if that is another.
 */
export function makeFacades(
  project: Project,
  modules: Modules,
  artifacts: ReadonlyMap<ModuleNode, Artifact>,
  entries: readonly CheckedModule[],
  files: Files,
): Facades {
  const { generator, planner } = modules;
  modules.learnAll();
  const made: Files = new Map();
  const code = new Set<string>();
  // A plan lists the JavaScript that the modules import, which it finds in their code.
  for (const [node, { scripts, packages }] of artifacts) {
    const [path] = filesOf(modules.all.get(node)!.module.stem);
    const importsScripts = scripts.length + packages.length > 0;
    made.set(path, importsScripts ? (files.get(path) ?? readFileSync(join(project.outDir, path))) : '');
    code.add(path);
  }
  const program = { modules: [...modules.all.values()], entries: [], diagnostics: [], hasErrors: false };
  const threads = new PackageThreads(program, planner, project.threads, made);
  const exportedModules = project.program ? entries.slice(0, -1) : entries;
  const ending = threads.ofLibrary(exportedModules);
  const needs: Needs = { scripts: new Set(), packages: new Set() };
  const names = namesOf(exportedModules);
  names.forEach(({ file }, index) => {
    const layout = packageLayout(project, `./${PACKAGE_FOLDER}`, needs);
    const declarations = generator.declarations(exportedModules[index]!, {
      ...project,
      locate: layout.foreignSpecifier,
    });
    made.set(`${file}.js`, generator.facade(exportedModules[index]!, layout, project) + ending);
    made.set(`${file}.d.ts`, declarations);
    made.set(`${file}.cjs`, commonJsEntry(file));
    made.set(`${file}.d.cts`, declarations);
  });

  const main = entries.findLast(hasMain);
  if (project.program && main !== entries.at(-1))
    throw new BuildError(`${project.program} has no active class \`Main\` with a method \`main\``);
  if (main) made.set('bin.js', commandScript(main.module.stem, threads.ofProgram(main)));
  for (const name of main ? ['runtime', 'launch', 'worker'] : ['runtime'])
    made.set(`${PACKAGE_FOLDER}/${name}.js`, readFileSync(installedUrl(`dist/${name}.js`)));
  const paths = [...made.keys()].filter((path) => !code.has(path));
  for (const path of paths) files.set(path, made.get(path)!);
  return {
    names,
    hasProgram: main !== undefined,
    paths,
    scripts: [...needs.scripts],
    packages: [...needs.packages],
    withTasks: [...planner.withTasks],
  };
}
