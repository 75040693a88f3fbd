/** `encorec/register`: lets `import` and `require` load `.enc` files. */
import { randomUUID } from 'node:crypto';
import { realpathSync } from 'node:fs';
import Module, { type LoadHook, type ResolveHook } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { MessageChannel, type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { installedUrl } from '../host/node-host.ts';
import { NodeLoader } from './node-loader.ts';

const settings = { root: process.cwd(), folder: join(realpathSync(tmpdir()), `encorec-${randomUUID()}`) };
/** `node --watch` sees only the files that JavaScript imports, and hears of others by this message. */
const watch =
  process.env.WATCH_REPORT_DEPENDENCIES && process.send
    ? (urls: string[]): void => void process.send!({ 'watch:import': urls })
    : undefined;
const loader = new NodeLoader(settings, watch);

process.setSourceMapsEnabled(true);

Module.createRequire(import.meta.url).extensions['.enc'] = (module, path) => {
  module.exports = loader.require(path, module.id === '.');
};

/** From Node 22.15 on, hooks can run on this thread. They then see `require` as well, which needs none. */
const { registerHooks } = Module as { registerHooks?: (hooks: { resolve: ResolveHook; load: LoadHook }) => void };

if (registerHooks) {
  registerHooks({
    resolve: (specifier, context, next) => loader.resolve(specifier, context.parentURL) ?? next(specifier, context),
    load: (url, context, next) => loader.load(url) ?? next(url, context),
  });
} else {
  const port = watch && portTo(watch);
  Module.register(installedUrl('dist/register-hooks.js'), {
    data: { ...settings, port },
    transferList: port && [port],
  });
}

function portTo(listener: (urls: string[]) => void): MessagePort {
  const { port1, port2 } = new MessageChannel();
  port1.on('message', listener).unref();
  // A file with errors ends the process before its message has been delivered.
  process.on('exit', () => {
    for (let last; (last = receiveMessageOnPort(port1));) listener(last.message as string[]);
  });
  return port2;
}
