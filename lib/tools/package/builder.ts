/** Builds a package. It makes again only what has changed since the last build into the same folder, by any process. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Diagnostic, Reporter } from '../../diagnostics/diagnostic.ts';
import { compileEmbeddedC } from '../../driver/embedded-c.ts';
import { compiledPath } from '../../driver/generate.ts';
import { folderOf } from '../../driver/host.ts';
import type { LoadOptions } from '../../driver/load.ts';
import { PACKAGE_FOLDER } from '../../driver/packages.ts';
import { checkProgram, type Program } from '../../driver/pipeline.ts';
import type { ModuleNode } from '../../driver/workspace/graph.ts';
import { type Saved, Workspace } from '../../driver/workspace/workspace.ts';
import { groupsInOrder } from '../../resolve/order.ts';
import { Cache, hashOf } from '../host/cache.ts';
import { FileTracker } from '../host/file-tracker.ts';
import { installedUrl } from '../host/node-host.ts';
import { codeOptions } from '../host/options.ts';
import { type Files, writeOutput } from '../host/output-folder.ts';
import type { Project } from '../host/project.ts';
import { areIntact, stampOf, type Stamps } from '../host/stamps.ts';
import { addCommonJs, COMMONJS_FOLDER, commonJsManifest, type Copy } from './commonjs.ts';
import { contributionsOf, type Facades, makeFacades } from './facades.ts';
import { manifestOf } from './manifest.ts';
import { type Artifact, digestOf, filesOf, Modules } from './modules.ts';
import { carryScripts } from './scripts.ts';
import { linkWarnings } from './workspaces.ts';

/** What the last build has left. */
interface BuildState {
  /** A digest of the compiler, the project's settings and the options of code generation. */
  readonly setting: string;
  readonly artifacts: readonly (readonly [identity: string, artifact: Artifact, stamps: Stamps])[];
  readonly copies: readonly Copy[];
  readonly whole?: { readonly inputs: string; readonly facades: Facades; readonly stamps: Stamps };
}

const cache = new Cache<BuildState>('build1', 200);

export class PackageBuilder {
  private readonly tracker: FileTracker;
  private readonly key: string;
  private readonly codeOptions = codeOptions();
  private readonly options: LoadOptions;
  /** The exported modules, and then the program. */
  private readonly entries: readonly string[];
  private readonly saved = new Map<string, Saved>();
  private workspace: Workspace | undefined;
  private state: BuildState;
  /** What the last build has to say beside its diagnostics. */
  warnings: readonly string[] = [];

  constructor(readonly project: Project) {
    this.tracker = new FileTracker(project.root);
    this.key = hashOf(project.outDir);
    const setting = digestOf(
      JSON.stringify([project, this.codeOptions, stampOf(fileURLToPath(installedUrl('dist/cli.js')))]),
    );
    const recalled = cache.recall(this.key);
    this.state = recalled?.setting === setting ? recalled : { setting, artifacts: [], copies: [] };
    const sourceFolder = folderOf(project.entry);
    this.entries = [...new Set([project.entry, ...project.exports]), ...(project.program ? [project.program] : [])];
    this.options = {
      include: [sourceFolder, ...project.include],
      literate: project.literate,
      nameOf: (path) =>
        (sourceFolder === '.' ? path : path.replace(`${sourceFolder}/`, ''))
          .replace(/\.[^./]*$/, '')
          .replaceAll('/', '.'),
      idOf: (_, stem) => `${project.name}@${project.version}/${stem}`,
    };
  }

  checkWhole(): Program {
    return checkProgram(this.tracker.host, this.entries, this.options);
  }

  private refresh(): Workspace {
    const { edited, hasMoved, isOther } = this.tracker.refresh();
    // A new file may take the name that another's code has been given.
    if (!this.workspace || isOther || hasMoved)
      this.workspace = new Workspace(this.tracker.host, { ...this.options, digest: digestOf, saved: this.saved });
    for (const identity of edited) this.workspace.edited(identity);
    return this.workspace;
  }

  /** Gives how many modules it has compiled, or nothing if they have errors. */
  build(report: (diagnostics: readonly Diagnostic[]) => void): number | undefined {
    const intact = this.state.artifacts.filter(([, , stamps]) => areIntact(this.project.outDir, stamps));
    this.saved.clear();
    for (const [identity, { check }] of intact) if (check) this.saved.set(identity, check);
    const workspace = this.refresh();
    const entries = workspace.update(this.entries);
    const groups = groupsInOrder(entries, (node) => workspace.graph.dependenciesOf(node));
    const reporter = new Reporter();
    for (const node of groups.flat()) for (const problem of workspace.problemsOf(node)) reporter.add(problem);
    if (reporter.errorCount > 0) return void report(reporter.sorted());

    const earlier = new Map(intact.map(([identity, artifact]) => [identity, artifact]));
    const modules = new Modules(this.project, workspace, groups, earlier, this.codeOptions);
    const stale = [...modules.stale.keys()].map((node) => modules.all.get(node)!);
    compileEmbeddedC(this.tracker.host, stale, this.options.include!, reporter);
    report(reporter.sorted());
    if (reporter.errorCount > 0) return undefined;
    return this.write(workspace, entries, modules) ? stale.length : this.build(() => undefined);
  }

  /** Gives `false`, and writes nothing, if another build has replaced a file that this one meant to keep. */
  private write(workspace: Workspace, entries: readonly ModuleNode[], modules: Modules): boolean {
    const { project, state } = this;
    const files: Files = new Map();
    const artifacts = modules.compile(files);
    const signatures = entries.map((node) => workspace.signatures.digestOf(node));
    const inputsOf = (facades: Facades): string =>
      digestOf([...signatures, ...contributionsOf(modules, artifacts, facades)].join());
    const { whole: last } = state;
    const whole =
      last && last.inputs === inputsOf(last.facades) && areIntact(project.outDir, last.stamps) ? last : undefined;
    const facades =
      whole?.facades ??
      makeFacades(
        project,
        modules,
        artifacts,
        entries.map((node) => workspace.checkedOf(node)),
        files,
      );
    const stamps = new Map(state.artifacts.map(([identity, , each]) => [identity, each]));
    const kept = [
      ...[...modules.kept.keys()].flatMap(({ identity }) => stamps.get(identity)!),
      ...(whole?.stamps ?? []),
    ];
    const copies = this.addRest(
      modules,
      artifacts,
      facades,
      files,
      kept.map(([path]) => path),
    );

    const written = writeOutput(project.outDir, files, [
      ...kept,
      ...copies.flatMap(([path, , stamp]): Stamps => (stamp === undefined ? [] : [[path, stamp]])),
    ]);
    if (!written) return false;
    const stampsOf = (paths: readonly string[]): Stamps => paths.map((path) => [path, written.get(path)!]);
    for (const node of modules.stale.keys())
      stamps.set(node.identity, stampsOf(filesOf(modules.all.get(node)!.module.stem)));
    this.state = {
      setting: state.setting,
      artifacts: [...artifacts].map(([{ identity }, artifact]) => [identity, artifact, stamps.get(identity)!]),
      copies: copies.map(([path, digest, stamp]) => [path, digest, stamp ?? written.get(path)]),
      whole: whole ?? { inputs: inputsOf(facades), facades, stamps: stampsOf(facades.paths) },
    };
    if (modules.stale.size > 0 || !whole || copies.some(([path]) => files.has(path)))
      cache.remember(this.key, this.state);
    return true;
  }

  /** Adds what is only copied or converted, and the manifest. */
  private addRest(
    modules: Modules,
    artifacts: ReadonlyMap<ModuleNode, Artifact>,
    facades: Facades,
    files: Files,
    kept: readonly string[],
  ): Copy[] {
    const { project } = this;
    const makers = [...artifacts.values(), facades];
    for (const { module } of modules.all.values())
      if (module.isStandard) files.set(`${PACKAGE_FOLDER}/std/${module.stem}.js`, readFileSync(compiledPath(module)));
    if ([...artifacts.values()].some(({ embedsC }) => embedsC))
      files.set(`${PACKAGE_FOLDER}/runtime-c.js`, readFileSync(installedUrl('dist/runtime-c.js')));
    const scripts = carryScripts(
      project,
      makers.flatMap((each) => each.scripts),
      makers.flatMap((each) => each.packages),
    );
    for (const [path, content] of scripts.files) files.set(path, content);
    const copies = addCommonJs(project.outDir, files, kept, this.state.copies);
    files.set(`${COMMONJS_FOLDER}/package.json`, commonJsManifest(scripts));
    const documents = project.manifest.name ? readdirSync(project.root) : [];
    for (const name of documents.filter((each) => /^(readme|licen[cs]e|changelog)(\.\w+)?$/i.test(each)))
      files.set(name, readFileSync(join(project.root, name)));
    const contents = {
      facades: facades.names,
      hasProgram: facades.hasProgram,
      scripts,
      files: [...kept, ...files.keys()],
      annotated: [...artifacts].flatMap(([node, { isAnnotated }]) =>
        isAnnotated ? `${modules.all.get(node)!.module.stem}.js` : [],
      ),
    };
    files.set('package.json', manifestOf(project, this.tracker.host, contents));
    this.warnings = linkWarnings(project, this.tracker.host, scripts.imported);
    return copies;
  }
}
