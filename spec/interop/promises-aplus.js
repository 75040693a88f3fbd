// Runs the Promises/A+ suite against the runtime's futures.
import { Future } from 'encorec/runtime';
import runSuite from 'promises-aplus-tests';

// The suite leaves rejections unhandled on purpose.
process.on('unhandledRejection', () => undefined);

function deferred() {
  const promise = new Future();
  return { promise, resolve: (value) => promise.fulfil(value), reject: (reason) => promise.fail(reason) };
}

// Its tests mostly wait for timers, so the default of 200 ms each fails on a busy machine.
runSuite({ deferred }, { reporter: 'dot', timeout: 10_000 }, (error) => process.exit(error ? 1 : 0));
