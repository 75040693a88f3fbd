/** The `package.json` of a built package. */
import { isBuiltin } from 'node:module';
import type { Host } from '../../driver/host.ts';
import { INTERFACE_FORMAT } from '../../driver/interface.ts';
import { isRecord } from '../../driver/json.ts';
import { PACKAGE_FIELD, PACKAGE_FOLDER, packageNameOf, Packages } from '../../driver/packages.ts';
import type { Project } from '../host/project.ts';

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
  'publishConfig',
  'os',
  'cpu',
  'peerDependencies',
  'peerDependenciesMeta',
  'optionalDependencies',
];

export interface Contents {
  /** The exported modules' stems, each with the name of its facade's files. The entry is first. */
  readonly facades: readonly (readonly [stem: string, file: string])[];
  readonly hasProgram: boolean;
  /** The bare specifiers that its code imports. */
  readonly imported: Iterable<string>;
  readonly files: Iterable<string>;
  /** The modules that make their annotations known when they are loaded, or import some that do. */
  readonly annotated: readonly string[];
}

export function manifestOf(
  project: Project,
  host: Host,
  { facades, hasProgram, imported, files, annotated }: Contents,
): string {
  const { name, version, manifest } = project;
  const entry = (file: string): unknown => ({
    import: { types: `./${file}.d.ts`, default: `./${file}.js` },
    require: { types: `./${file}.d.cts`, default: `./${file}.cjs` },
  });
  const dependencies = dependenciesOf(project, host, imported);
  const paths = [...files];
  const hasScripts = paths.some((path) => path.startsWith(`${PACKAGE_FOLDER}/js/`));
  const effects = [...(hasScripts ? ['js/**'] : []), ...annotated].map((path) => `./${PACKAGE_FOLDER}/${path}`);
  return `${JSON.stringify(
    {
      name,
      version,
      ...Object.fromEntries(copiedFields.map((field) => [field, manifest[field]])),
      type: 'module',
      main: './index.cjs',
      types: './index.d.cts',
      bin: hasProgram ? { [name.replace(/^.*\//, '')]: 'bin.js' } : undefined,
      exports: {
        ...Object.fromEntries(facades.map(([stem, file], index) => [index === 0 ? '.' : `./${stem}`, entry(file)])),
        [`./${PACKAGE_FOLDER}/*`]: `./${PACKAGE_FOLDER}/*`,
        './package.json': './package.json',
      },
      files: [...new Set(paths.map((path) => path.split('/')[0]))].sort(),
      sideEffects: effects.length > 0 && effects,
      engines: { node: '>=20.19', ...(isRecord(manifest.engines) && manifest.engines) },
      dependencies: Object.keys(dependencies).length > 0 ? dependencies : undefined,
      [PACKAGE_FIELD]: { format: INTERFACE_FORMAT, exports: facades.map(([stem]) => stem) },
    },
    undefined,
    2,
  )}\n`;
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
    const installed = packages.versionOf(name, '.');
    dependencies.set(name, section('devDependencies')[name] ?? (installed ? `^${installed}` : '*'));
  }
  return Object.fromEntries([...dependencies].sort(([a], [b]) => (a < b ? -1 : 1)));
}
