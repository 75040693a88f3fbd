/**
 * Tells a sink of each turn, message and wait. It wraps the `run` of each kind of entry when it starts, so the scheduler
 * does nothing for it otherwise.
 */
import { Continuation } from '../actors/continuations.ts';
import { Fiber, Request } from '../actors/fiber.ts';
import { type Mailbox, type MailboxEntry, Status } from '../actors/mailbox.ts';
import { Message, spread } from '../actors/messages.ts';
import { kindOf } from '../actors/program.ts';
import { running, scheduler, type Tracer } from '../actors/scheduler.ts';
import type { Party, TraceEvent, TraceSink } from './events.ts';

type Wait = Extract<TraceEvent, { kind: 'wait' }>;

/** Each thread numbers its messages and waits from a multiple of this. */
const NUMBERS = 0x100_0000_0000;

class Recorder implements Tracer {
  private last: number;
  private readonly counts = new Map<string, number>();
  readonly names = new WeakMap<Mailbox, Party>();
  readonly numbers = new WeakMap<MailboxEntry, number>();
  private readonly methods = new WeakMap<Fiber, string>();
  private readonly waits = new WeakMap<Fiber, Wait>();
  private turn: { readonly mailbox: Mailbox; readonly method: string; fiber?: Fiber } | undefined;

  constructor(
    private readonly sink: TraceSink,
    private readonly thread: number,
  ) {
    this.last = thread * NUMBERS;
  }

  private nameOf(mailbox: Mailbox, actor: object | null): Party {
    let name = this.names.get(mailbox);
    if (name !== undefined) return name;
    const kind = kindOf(actor);
    if (mailbox.status === Status.Away) return kind;
    const count = (this.counts.get(kind) ?? 0) + 1;
    this.counts.set(kind, count);
    if (this.thread > 0) name = `${kind} #${this.thread}.${count}`;
    else name = kind === 'Main' && count === 1 ? kind : `${kind} #${count}`;
    this.names.set(mailbox, name);
    return name;
  }

  posted(mailbox: Mailbox, entry: MailboxEntry): void {
    if (!(entry instanceof Message) || this.numbers.has(entry)) return;
    this.numbers.set(entry, ++this.last);
    const sender = running();
    const from = sender ? this.names.get(sender) : undefined;
    const to = this.nameOf(mailbox, entry.target);
    this.sink.record({ kind: 'send', message: this.last, from, to, method: this.methodOf(entry) });
  }

  private methodOf(entry: MailboxEntry): string {
    if (entry instanceof Fiber) return this.methods.get(entry) ?? 'closure';
    if (!(entry instanceof Message) || entry.target === null) return 'closure';
    const { name } = entry.handler === spread ? (entry.a as () => unknown) : entry.handler;
    return name.replace(/\$blocking$/, '');
  }

  watch(entry: MailboxEntry, mailbox: Mailbox, run: MailboxEntry['run']): void {
    const outer = this.turn;
    const fiber = entry instanceof Fiber ? entry : undefined;
    if (outer?.mailbox === mailbox) {
      // A message whose method may block goes on as a fiber, in the same turn.
      if (fiber) this.methods.set((outer.fiber = fiber), outer.method);
      return run.call(entry, mailbox);
    }
    const actor = this.nameOf(mailbox, entry instanceof Message ? entry.target : (fiber?.actor ?? null));
    const turn = (this.turn = { mailbox, method: this.methodOf(entry), fiber });
    const wait = fiber && this.waits.get(fiber);
    if (wait) {
      this.waits.delete(fiber);
      this.sink.record({ kind: 'resume', wait: wait.wait, actor, how: wait.how });
    }
    this.sink.record({ kind: 'turn', actor, method: turn.method, message: this.numbers.get(entry) });
    // With no fuel and no tail sends, every message goes through its mailbox.
    const { state } = scheduler;
    const { fuel, relays } = state;
    state.fuel = state.relays = 0;
    try {
      run.call(entry, mailbox);
    } finally {
      Object.assign(state, { fuel, relays });
      this.turn = outer;
      this.sink.record({ kind: 'rest', actor });
      if (turn.fiber?.awaited) this.noteWait(turn.fiber, actor);
      if (state.first === null) this.sink.flush?.();
    }
  }

  private noteWait(fiber: Fiber, actor: Party): void {
    const { asked, awaited, site } = fiber;
    const on = awaited!.owner ? this.names.get(awaited!.owner) : undefined;
    const wait: Wait = {
      kind: 'wait',
      wait: ++this.last,
      actor,
      how: asked === Request.Await ? 'await' : 'get',
      on,
      site,
    };
    this.waits.set(fiber, wait);
    this.sink.record(wait);
  }
}

/** To be called once on each thread, before any actor runs there. Gives the function that stops it. */
export function startTracing(sink: TraceSink, thread = 0): () => void {
  const recorder = (scheduler.tracer = new Recorder(sink, thread));
  const restorers = [Message, Fiber, Continuation].map(({ prototype }) => {
    const run: MailboxEntry['run'] = prototype.run;
    prototype.run = function (this: MailboxEntry, mailbox?: Mailbox): void {
      recorder.watch(this, mailbox ?? (this as Fiber).mailbox, run);
    };
    return () => Object.assign(prototype, { run });
  });
  return () => {
    scheduler.tracer = null;
    for (const restore of restorers) restore();
  };
}
