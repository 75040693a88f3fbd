/** The reading thread's side of the thread that runs the code. */
import type { Worker } from 'node:worker_threads';
import { spawn } from '../../../rt/node/spawn.ts';
import { installedUrl } from '../host/node-host.ts';
import { type Job, type Notice, type Order, type Outcome, Slot, Stop, type Stream } from './protocol.ts';

export const WORKER = installedUrl('dist/repl-worker.js');

/** Actors that are still busy this long after Ctrl-C has stopped one turn are stopped too. */
const GRACE_MS = 200;
/** A thread that shows no life for this long after Ctrl-C is inside JavaScript that has no polls. */
const STUCK_MS = 1500;

export interface Output {
  write(stream: Stream, text: string, onWritten?: () => void): void;
}

/** The status that the code has asked for, or why the thread has died. */
export type End = { readonly status: number } | { readonly failure: string };

export class Runner {
  readonly ended: Promise<End>;
  private readonly signals = new Int32Array(new SharedArrayBuffer(Slot.Count * Int32Array.BYTES_PER_ELEMENT));
  private readonly worker: Worker;
  private onDone: ((outcome: Outcome | undefined) => void) | undefined;
  private onStopped: ((wasBusy: boolean) => void) | undefined;
  private stopping: Promise<boolean> | undefined;
  private hasEnded = false;

  constructor(private readonly output: Output) {
    // Node would take a stack that has been thrown away for corruption, and abort.
    this.worker = spawn({ url: WORKER.href }, this.signals, ['--no-force-async-hooks-checks']);
    this.worker.on('message', (notice: Notice) => this.receive(notice));
    this.ended = new Promise<End>((resolve) => {
      this.worker.on('exit', (status) => resolve({ status }));
      this.worker.on('error', ({ code, message }: NodeJS.ErrnoException) =>
        resolve({ failure: code === 'ERR_WORKER_OUT_OF_MEMORY' ? 'the session ran out of memory' : message }),
      );
    }).finally(() => {
      this.hasEnded = true;
      this.onDone?.(undefined);
      this.onStopped?.(true);
    });
  }

  private receive(notice: Notice): void {
    if (notice.kind === 'done') return this.onDone?.(notice.outcome);
    if (notice.kind === 'stopped') return this.onStopped?.(notice.wasBusy);
    this.output.write(notice.stream, notice.text, () => {
      Atomics.sub(this.signals, Slot.Unwritten, 1);
      Atomics.notify(this.signals, Slot.Unwritten);
    });
  }

  send(order: Order): void {
    this.worker.postMessage(order);
  }

  /** Gives `undefined` if the thread ends first. */
  async run(job: Job): Promise<Outcome | undefined> {
    await this.stopping;
    if (this.hasEnded) return undefined;
    this.send({ kind: 'run', job });
    const outcome = await new Promise<Outcome | undefined>((resolve) => {
      this.onDone = resolve;
    });
    await this.stopping;
    return outcome;
  }

  /** Stops the running input and all actors that keep computing, by ever stronger means. Tells whether there were any. */
  interrupt(): Promise<boolean> {
    if (this.hasEnded) return Promise.resolve(false);
    return (this.stopping ??= new Promise((resolve) => {
      const { signals } = this;
      Atomics.store(signals, Slot.Stop, Stop.OneTurn);
      this.send({ kind: 'interrupt' });
      const grace = setTimeout(() => Atomics.store(signals, Slot.Stop, Stop.EveryTurn), GRACE_MS);
      let pulse = Atomics.load(signals, Slot.Pulse);
      let isForcing = false;
      const watch = setInterval(() => {
        const before = pulse;
        pulse = Atomics.load(signals, Slot.Pulse);
        if (pulse !== before || isForcing) return;
        isForcing = true;
        this.discardStack().then(
          () => {
            isForcing = false;
          },
          () => this.output.write('stderr', 'this Node cannot stop JavaScript code; Ctrl-\\ quits\n'),
        );
      }, STUCK_MS);
      this.onStopped = (wasBusy) => {
        clearTimeout(grace);
        clearInterval(watch);
        Atomics.store(signals, Slot.Stop, Stop.None);
        this.stopping = this.onStopped = undefined;
        resolve(wasBusy);
      };
    }));
  }

  /** Only the debugger's interface can end another thread's JavaScript and leave the thread alive. It opens no port. */
  private async discardStack(): Promise<void> {
    const session = new (await import('node:inspector')).Session();
    session.connect();
    await new Promise((resolve, reject) => {
      session.on('NodeWorker.attachedToWorker', ({ params: { sessionId, workerInfo } }) => {
        const message = JSON.stringify({ id: 1, method: 'Runtime.terminateExecution' });
        if (workerInfo.url === WORKER.href) session.post('NodeWorker.sendMessageToWorker', { sessionId, message });
      });
      session.on('NodeWorker.receivedMessageFromWorker', resolve);
      session.post('NodeWorker.enable', { waitForDebuggerOnStart: false }, (error) => error && reject(error));
    });
    session.disconnect();
    this.send({ kind: 'recover' });
  }
}
