// A preload that shows the compiler a Windows machine. `C:` is this machine's root, which has the compiler. `D:` and the
// share `\\server\share` are the folders in the variables DRIVE and SHARE. The current folder is `C:\`.
const fs = require('node:fs');
const { posix, win32 } = require('node:path');
const url = require('node:url');

const roots = Object.entries({
  'D:\\': `${process.env.DRIVE}/`,
  '\\\\server\\share\\': `${process.env.SHARE}/`,
  'C:\\': '/',
});
const resolve = (...paths) => win32.resolve('C:\\', ...paths);

function toHere(path) {
  if (typeof path !== 'string') return path;
  const full = resolve(path);
  const [root, folder] = roots.find(([each]) => full.startsWith(each)) ?? ['', '/no such root/'];
  return folder + full.slice(root.length).replaceAll('\\', '/');
}

function toThere(path) {
  const [root, folder] = roots.find(([, each]) => `${path}/`.startsWith(each));
  return root + posix.relative(folder, path).replaceAll('/', '\\');
}

const translated = Object.entries(fs).flatMap(([name, call]) =>
  name.endsWith('Sync') && call ? [[name, (path, ...rest) => call(toHere(path), ...rest)]] : [],
);
const realpathSync = (path) => toThere(fs.realpathSync(toHere(path)));
const modules = {
  'node:path': { ...win32, resolve, relative: (from, to) => win32.relative(resolve(from), resolve(to)) },
  'node:fs': {
    ...fs,
    ...Object.fromEntries(translated),
    realpathSync: Object.assign(realpathSync, { native: realpathSync }),
  },
  'node:url': {
    ...url,
    fileURLToPath: (file) => toThere(url.fileURLToPath(file)),
    pathToFileURL: (path) => url.pathToFileURL(toHere(path)),
  },
};
// The compiler's bundles get Node's modules by this function.
const { getBuiltinModule } = process;
process.getBuiltinModule = (name) => modules[name] ?? getBuiltinModule(name);
