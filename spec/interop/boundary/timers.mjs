// Runs actors while every timer and clock that a test framework can replace is fake. The argument says since when.
import { mock } from 'node:test';

const realTimeout = setTimeout;
const pause = (milliseconds) => new Promise((done) => realTimeout(done, milliseconds, milliseconds));
function fake() {
  mock.timers.enable();
  globalThis.queueMicrotask = process.nextTick = () => undefined;
  performance.now = () => 0;
}

const { nextTick } = process;
if (process.argv[2] === 'before') {
  // Node's loader of modules needs these two for itself.
  const { queueMicrotask } = globalThis;
  fake();
  Object.assign(process, { nextTick });
  Object.assign(globalThis, { queueMicrotask });
}
const { Desk } = await import('./desk/index.js');
mock.timers.reset();
fake();

const desk = new Desk();
const seen = [await desk.count(500_000)];
// Busy actors still let the event loop in.
await desk.spin(pause(20));
void desk.nap(60_000).then((slept) => seen.push(slept));
void desk.nap(90_000).then((slept) => seen.push(slept));
await desk.count(0);
for (const step of [59_999, 1, 30_000]) {
  mock.timers.tick(step);
  await desk.count(1);
  seen.push('tick');
}
mock.timers.reset();
Object.assign(process, { nextTick });
console.log(...seen, await desk.nap(1));
