/** Makes the hosts of several threads behave as one. */
import { Core } from '../core/threads.ts';
import { host, setHost } from '../host.ts';
import type { Router } from './router.ts';

/**
 * Puts output under the core's lock.
 * @param defersToFirst Whether to pass failures and `exit` on to the first thread.
 */
export function shareHost(router: Router, gate: Int32Array, defersToFirst: boolean): void {
  const { core, me, transport } = router;
  const { write, writeError, exit, unhandled, isProgram } = host;
  // A write that fails exits, and handlers of the exit may print, so the lock may be asked for by the thread that has it.
  let hasLock = false;
  const setLock = (isWanted: boolean): void => {
    if (isWanted && !hasLock) core.lockOutput(Core.World, me);
    if (!isWanted && hasLock) core.unlockOutput(Core.World);
    hasLock = isWanted;
  };
  const whole = (output: (text: string) => void) => (text: string) => {
    const hadLock = hasLock;
    setLock(true);
    try {
      output(text);
    } finally {
      setLock(hadLock);
    }
  };
  const here = {
    unhandled,
    exit(status: number): never {
      // The lock is never released, so no other thread prints after the exit.
      if (isProgram) setLock(true);
      return exit(status);
    },
  };
  // While these wait they run no actors, but keep the inbox from filling, so that the first thread can finish its turn.
  const deferred = {
    unhandled(error: unknown): void {
      const handled = Atomics.load(gate, me);
      router.sendControl(0, { kind: 'failure', error });
      while (isProgram && Atomics.load(gate, me) === handled) transport.pause();
    },
    exit(status: number): never {
      setLock(false);
      router.sendControl(0, { kind: 'exit', status });
      for (;;) transport.pause();
    },
  };
  setHost({ ...host, write: whole(write), writeError: whole(writeError), ...(defersToFirst ? deferred : here) });
}
