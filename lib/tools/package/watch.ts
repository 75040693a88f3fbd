import { watch } from 'chokidar';
import { basename, resolve, sep } from 'node:path';
import type { Project } from '../host/project.ts';

/** An editor's save is often several events. */
const SETTLE_MS = 50;

/** Calls `rebuild` once the watcher is ready, and after each change to the project's files. */
export function watchProject({ root, outDir, include }: Project, rebuild: () => void): Promise<never> {
  const folders = [root, ...include.map((folder) => resolve(root, folder))];
  const isSkipped = (path: string): boolean =>
    !folders.includes(path) &&
    (path === outDir || path.startsWith(outDir + sep) || /^(\.|node_modules$)/.test(basename(path)));
  const watcher = watch(folders, { ignoreInitial: true, ignored: (path) => isSkipped(resolve(path)) });
  let timer: NodeJS.Timeout | undefined;
  watcher.on('ready', rebuild);
  watcher.on('all', (_, path) => {
    if (!/\.(enc|[ch]|[mc]?[jt]s|json|md)$/.test(path)) return;
    clearTimeout(timer);
    timer = setTimeout(rebuild, SETTLE_MS);
  });
  return new Promise((_, reject) => watcher.on('error', (error) => void watcher.close().then(() => reject(error))));
}
