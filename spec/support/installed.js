import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { certificates, folderWith, root, writeFiles } from './files.js';

const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

export function npm(args, cwd) {
  const flags = ['--no-audit', '--no-fund', '--no-update-notifier', '--prefer-offline', '--loglevel=error'];
  // A build by Vite sets NODE_ENV in this process, and npm would then leave out development dependencies.
  const env = { ...process.env, ...certificates, NODE_ENV: undefined };
  return execFileSync('npm', [...flags, ...args], { cwd, env, encoding: 'utf8', shell: process.platform === 'win32' });
}

/** Packs a folder, and gives the tarball's path. */
export function pack(folder) {
  const destination = folderWith();
  return join(destination, npm(['pack', '--pack-destination', destination], folder).trim().split('\n').at(-1));
}

let tarball;

/** The path of the packed compiler. */
export function packedCompiler() {
  if (tarball) return tarball;
  // Packing the checkout itself would build it again, under the feet of the tests that are running.
  const copy = folderWith({ 'package.json': JSON.stringify({ ...manifest, scripts: {} }) });
  for (const entry of manifest.files) cpSync(join(root, entry), join(copy, entry), { recursive: true });
  return (tarball = pack(copy));
}

let base;

function install() {
  const folder = folderWith({ 'package.json': '{"private":true}' });
  npm(['install', packedCompiler()], folder);
  for (const name of Object.keys(manifest.devDependencies)) {
    const link = join(folder, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    if (!existsSync(link)) symlinkSync(join(root, 'node_modules', name), link, 'junction');
  }
  return folder;
}

/** A new project outside the checkout, from which the packed `encorec` and this project's development tools can be imported. */
export function installedProject(files = {}) {
  const folder = mkdtempSync(join((base ??= install()), 'project-'));
  writeFileSync(join(folder, 'package.json'), '{"private":true,"type":"module"}');
  return writeFiles(folder, files);
}

/** The path of the installed command. */
export function installedBin() {
  return join((base ??= install()), 'node_modules', 'encorec', manifest.bin.encorec);
}
