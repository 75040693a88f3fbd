/** The `package.json` of a built package. */
import { isBuiltin } from 'node:module';
import type { Host } from '../../driver/host.ts';
import { INTERFACE_FORMAT } from '../../driver/interface.ts';
import { isRecord } from '../../driver/json.ts';
import { PACKAGE_FIELD, PACKAGE_FOLDER, packageNameOf, Packages } from '../../driver/packages.ts';
import type { Project } from '../host/project.ts';
import { COMMONJS_FOLDER, facadeImport } from './commonjs.ts';
import type { ExportedModule } from './facades.ts';
import { nodeRange, publishedRange } from './ranges.ts';
import { type Scripts, SCRIPTS_FOLDER } from './scripts.ts';

/** What describes the package to people and to npm, rather than the project to its tools. */
const copiedFields = [
  'description',
  'keywords',
  'homepage',
  'bugs',
  'license',
  'author',
  'contributors',
  'funding',
  'repository',
  'private',
  'os',
  'cpu',
  'peerDependenciesMeta',
];

export interface Contents {
  /** The entry is first. */
  readonly facades: readonly ExportedModule[];
  readonly hasProgram: boolean;
  readonly scripts: Scripts;
  readonly files: Iterable<string>;
  /** The modules that make their annotations known when they are loaded, or import some that do. */
  readonly annotated: readonly string[];
}

export function manifestOf(
  project: Project,
  host: Host,
  { facades, hasProgram, scripts, files, annotated }: Contents,
): string {
  const { name, version, manifest } = project;
  const entry = (file: string): unknown => ({
    import: { types: `./${file}.d.ts`, default: `./${file}.js` },
    require: { types: `./${file}.d.cts`, default: `./${file}.cjs` },
  });
  const published = (ranges: unknown): unknown => {
    const entries = Object.entries(isRecord(ranges) ? ranges : {});
    const changed = entries.map(([each, range]) => [each, publishedRange(project, host, each, range)]);
    return entries.length > 0 ? Object.fromEntries(changed) : undefined;
  };
  const engines = isRecord(manifest.engines) ? manifest.engines : {};
  const stems = facades.filter((each) => each.stem !== each.name).map((each) => [each.name, each.stem] as const);
  const modules = `${PACKAGE_FOLDER}/*`;
  const paths = [...files];
  const hasScripts = paths.some((path) => path.startsWith(`${PACKAGE_FOLDER}/js/`));
  const effects = [...(hasScripts ? ['js/**'] : []), ...annotated].map((path) => `./${PACKAGE_FOLDER}/${path}`);
  return `${JSON.stringify(
    {
      name,
      version,
      ...Object.fromEntries(copiedFields.map((field) => [field, manifest[field]])),
      publishConfig: publishConfigOf(project),
      type: 'module',
      main: './index.cjs',
      types: './index.d.cts',
      bin: hasProgram ? { [name.replace(/^.*\//, '')]: 'bin.js' } : undefined,
      exports: {
        ...Object.fromEntries(facades.map((each, index) => [index === 0 ? '.' : `./${each.name}`, entry(each.file)])),
        [`./${modules}`]: { require: `./${COMMONJS_FOLDER}/${modules}`, default: `./${modules}` },
        './package.json': './package.json',
      },
      imports: {
        ...Object.fromEntries(facades.map(({ file }) => facadeImport(file))),
        ...scripts.importsFrom(`./${SCRIPTS_FOLDER}`),
      },
      files: [...new Set(paths.map((path) => path.split('/')[0]))].sort(),
      sideEffects: effects.length > 0 && effects,
      engines: { ...engines, node: nodeRange(engines.node) },
      dependencies: published(dependenciesOf(project, host, scripts.imported)),
      peerDependencies: published(manifest.peerDependencies),
      optionalDependencies: published(manifest.optionalDependencies),
      [PACKAGE_FIELD]: {
        format: INTERFACE_FORMAT,
        exports: facades.map((each) => each.name),
        stems: stems.length > 0 ? Object.fromEntries(stems) : undefined,
      },
    },
    undefined,
    2,
  )}\n`;
}

/** Without what leads from the project to the package, which would lead astray from the package itself. */
function publishConfigOf({ manifest: { publishConfig } }: Project): unknown {
  if (!isRecord(publishConfig)) return undefined;
  const kept = Object.entries(publishConfig).filter(([key]) => key !== 'directory' && key !== 'linkDirectory');
  return kept.length > 0 ? Object.fromEntries(kept) : undefined;
}

/** Those that the project declares, but for the compiler, and any other package that the code imports. */
function dependenciesOf({ manifest }: Project, host: Host, imported: Iterable<string>): Record<string, unknown> {
  const section = (key: string): Readonly<Record<string, unknown>> => (isRecord(manifest[key]) ? manifest[key] : {});
  const dependencies = new Map(Object.entries(section('dependencies')).filter(([name]) => name !== 'encorec'));
  const packages = new Packages(host);
  for (const specifier of imported) {
    const name = isBuiltin(specifier) ? undefined : packageNameOf(specifier);
    if (
      !name ||
      dependencies.has(name) ||
      name in section('peerDependencies') ||
      name in section('optionalDependencies')
    )
      continue;
    const installed = packages.manifestOf(name, '.')?.version;
    dependencies.set(name, section('devDependencies')[name] ?? (typeof installed === 'string' ? `^${installed}` : '*'));
  }
  return Object.fromEntries([...dependencies].sort(([a], [b]) => (a < b ? -1 : 1)));
}
