/**
 * Yarn's Plug'n'Play has no `node_modules`: a table says where each package's dependencies are, and Yarn lets `fs` read
 * its archives. A host that shows the table as those folders lets our search for packages, and TypeScript's, stay as they are.
 */
import Module from 'node:module';
import { join, resolve, sep } from 'node:path';
import type { Host } from '../../driver/host.ts';

/** The part of https://yarnpkg.com/advanced/pnpapi that is used here. */
export interface PnpApi {
  findPackageLocator(path: string): object | null;
  getPackageInformation(locator: object): { packageDependencies: ReadonlyMap<string, unknown> };
  resolveToUnqualified(request: string, issuer: string, options: { considerBuiltins: boolean }): string | null;
  resolveRequest(request: string, issuer: string, options: { conditions: Set<string> }): string | null;
}

/** The table that covers a path, if Yarn has started this process. */
export function pnpApiOf(path: string): PnpApi | undefined {
  return (Module as { findPnpApi?: (path: string) => PnpApi | null }).findPnpApi?.(path) ?? undefined;
}

/** The names of the dependencies of the package that a folder belongs to, each with what finds its folder. */
function dependenciesAt(folder: string): Map<string, () => string | null> {
  const issuer = join(folder, sep);
  const api = pnpApiOf(issuer);
  const locator = api?.findPackageLocator(issuer);
  const dependencies = locator ? [...api!.getPackageInformation(locator).packageDependencies] : [];
  return new Map(
    dependencies
      // A peer dependency that nobody supplies has no reference.
      .filter(([, reference]) => reference !== null)
      .map(([name]) => [name, () => api!.resolveToUnqualified(name, issuer, { considerBuiltins: false })]),
  );
}

/** A path in the last `node_modules` on its way: the folder that has that, the package or only its scope, and the rest. */
const IN_MODULES = /^(.*\/|)node_modules(?:\/((?:@[^/]+\/)?[^/]+)(.*))?$/;

export function withPlugAndPlay(root: string, host: Host): Host {
  if (!process.versions.pnp) return host;
  const real = (path: string): string => {
    const [, owner, name, rest] = IN_MODULES.exec(path) ?? [];
    // Inside an archive, a package's own files are below a real `node_modules`.
    if (name === undefined || owner!.endsWith('.zip/')) return path;
    const folder = dependenciesAt(resolve(root, real(owner!))).get(name)?.();
    return folder ? resolve(folder).replaceAll(sep, '/') + rest : path;
  };
  return {
    ...host,
    read: (path) => host.read(real(path)),
    identify: (path) => host.identify(real(path)),
    list(folder) {
      const [, owner, scope] = /^(.*\/|)node_modules(?:\/(@[^/]+))?$/.exec(folder) ?? [];
      if (owner === undefined) return host.list(real(folder));
      const names = [...dependenciesAt(resolve(root, real(owner))).keys()].map((name) => name.split('/'));
      const entries = names.flatMap(([first, second]) => (!scope ? first! : first === scope ? second! : []));
      return new Set([...host.list(folder), ...entries]);
    },
  };
}
