/** The runner's side of the threads that run tests. */
import { spawn } from '../../../rt/node/spawn.ts';
import { installedUrl } from '../host/node-host.ts';
import { GIVE_UP, type Job, type Notice, type Outcome } from './protocol.ts';

/** Loading a test's modules does not count towards its time, but must end too. */
const LOAD_MS = 60_000;
/** How long a thread that is out of time gets to say where it is. */
const GRACE_MS = 3000;

const stopped = (reason: string): Outcome => ({
  end: { kind: 'stopped', reason, whereabouts: '' },
  stdout: '',
  stderr: '',
});

class Thread {
  private readonly worker = spawn({ url: installedUrl('dist/test-worker.js').href });
  private death: Outcome | undefined;
  private receive: ((notice: Notice) => void) | undefined;

  constructor() {
    const die = (reason: string): void => {
      this.death ??= stopped(reason);
      this.receive?.(this.death);
    };
    this.worker.on('message', (notice: Notice) => this.receive?.(notice));
    this.worker.on('exit', () => die('its thread ended'));
    this.worker.on('error', ({ code, message }: NodeJS.ErrnoException) =>
      die(code === 'ERR_WORKER_OUT_OF_MEMORY' ? 'it ran out of memory' : message),
    );
  }

  async run(job: Job, limitMs: number): Promise<Outcome> {
    if (this.death) return this.death;
    let timer: NodeJS.Timeout | undefined;
    let session: Promise<{ disconnect(): void } | undefined> | undefined;
    const outcome = await new Promise<Outcome>((resolve) => {
      const allow = (milliseconds: number): void => {
        clearTimeout(timer);
        timer = setTimeout(() => {
          const reason = `it was still running after ${milliseconds} ms`;
          timer = setTimeout(resolve, GRACE_MS, stopped(reason));
          session = this.interrupt(reason).catch(() => undefined);
        }, milliseconds);
      };
      allow(Math.max(LOAD_MS, limitMs));
      this.receive = (notice) => (notice === 'started' ? allow(limitMs) : resolve(notice));
      this.worker.postMessage(job);
    });
    clearTimeout(timer);
    if (!session) return outcome;
    // The test may have finished at that very moment, with the interruption still pending.
    (await session)?.disconnect();
    return outcome.end.kind === 'finished' ? stopped(`it was still running after ${limitMs} ms`) : outcome;
  }

  /** Only the debugger's interface can run code in the middle of another thread's endless loop. It opens no port. */
  private async interrupt(reason: string): Promise<{ disconnect(): void }> {
    const session = new (await import('node:inspector')).Session();
    const expression = `globalThis[Symbol.for(${JSON.stringify(GIVE_UP)})]?.(${JSON.stringify(reason)})`;
    const message = JSON.stringify({ id: 1, method: 'Runtime.evaluate', params: { expression } });
    session.connect();
    // A thread that is not running a test ignores it.
    session.on('NodeWorker.attachedToWorker', ({ params: { sessionId } }) =>
      session.post('NodeWorker.sendMessageToWorker', { sessionId, message }),
    );
    session.post('NodeWorker.enable', { waitForDebuggerOnStart: false });
    return session;
  }

  end(): void {
    void this.worker.terminate();
  }
}

export class Threads {
  /** Started ahead, so that it gets ready while a file is compiled or another test runs. */
  private spare = new Thread();
  /** A thread that has been given a seed cannot go back to the usual order, so each kind of run has its own. */
  private readonly kept = new Map<'usual' | 'seeded', Thread>();

  /** @param leavesNoTrace Whether the job, if it ends well, leaves its thread as good as new. */
  async run(job: Job, limitMs: number, leavesNoTrace: boolean): Promise<Outcome> {
    const kind = job.seed === undefined ? 'usual' : 'seeded';
    let thread = this.kept.get(kind);
    this.kept.delete(kind);
    if (!thread) [thread, this.spare] = [this.spare, new Thread()];
    const outcome = await thread.run(job, limitMs);
    // On Deno a test is over only when its thread is.
    if (leavesNoTrace && outcome.end.kind === 'finished' && !process.versions.deno) this.kept.set(kind, thread);
    else thread.end();
    return outcome;
  }

  /** What one file's modules have announced to the runtime, such as their annotations, is not for the next file to see. */
  startAfresh(): void {
    for (const thread of this.kept.values()) thread.end();
    this.kept.clear();
  }

  end(): void {
    this.startAfresh();
    this.spare.end();
  }
}
