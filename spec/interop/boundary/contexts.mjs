// Prints what each way of running Encore code sees of three requests' stores. The argument says when the package loads.
import { AsyncLocalStorage } from 'node:async_hooks';

const storage = new AsyncLocalStorage();
const request = () => storage.getStore() ?? 'none';
let loading;
const open = () =>
  (loading ??= import('./desk/index.js').then(({ Desk, mapped, provideExterns }) => {
    provideExterns({ request, rename: (name) => storage.enterWith(name) });
    return { desk: new Desk(), mapped };
  }));
if (process.argv[2] === 'first') await (await open()).desk.quick();
if (process.argv[2] === 'beside') void open();

async function last(items) {
  let result;
  for await (result of items);
  return result;
}

async function serve() {
  const { desk, mapped } = await open();
  const seen = new Set();
  for (const method of ['awaiting', 'quick', 'asking', 'forwarding', 'changing', 'sleeping', 'chaining', 'task'])
    seen.add(await desk[method]()).add(request());
  return [...seen.add(await last(desk.items())).add(await last(mapped(desk)))].join('+');
}

console.log(
  ...(await Promise.all([storage.run('a', serve), serve(), storage.run('b', serve), storage.run('c', serve)])),
);
