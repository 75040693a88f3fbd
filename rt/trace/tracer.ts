/**
 * Tells a sink of each turn, message and wait. It wraps the `run` of each kind of letter when it starts, so the scheduler
 * does nothing for it otherwise.
 */
import { Continuation } from '../actors/closures.ts';
import { Message, spread } from '../actors/messages.ts';
import { kindOf } from '../actors/program.ts';
import { type Letter, type Mailbox, running, scheduler, Status, type Tracer } from '../actors/scheduler.ts';
import { Request, Strand } from '../actors/fiber.ts';
import type { Party, TraceEvent, TraceSink } from './events.ts';

type Wait = Extract<TraceEvent, { kind: 'wait' }>;

/** Each thread numbers its messages and waits from a multiple of this. */
const NUMBERS = 2 ** 40;

class Recorder implements Tracer {
  private last: number;
  private readonly counts = new Map<string, number>();
  readonly names = new WeakMap<Mailbox, Party>();
  readonly numbers = new WeakMap<Letter, number>();
  private readonly methods = new WeakMap<Strand, string>();
  private readonly waits = new WeakMap<Strand, Wait>();
  private turn: { readonly mailbox: Mailbox; readonly method: string; strand?: Strand } | undefined;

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

  posted(mailbox: Mailbox, letter: Letter): void {
    if (!(letter instanceof Message) || this.numbers.has(letter)) return;
    this.numbers.set(letter, ++this.last);
    const sender = running();
    const from = sender ? this.names.get(sender) : undefined;
    const to = this.nameOf(mailbox, letter.target);
    this.sink.record({ kind: 'send', message: this.last, from, to, method: this.methodOf(letter) });
  }

  private methodOf(letter: Letter): string {
    if (letter instanceof Strand) return this.methods.get(letter) ?? 'closure';
    if (!(letter instanceof Message) || letter.target === null) return 'closure';
    const { name } = letter.handler === spread ? (letter.a as () => unknown) : letter.handler;
    return name.replace(/\$blocking$/, '');
  }

  watch(letter: Letter, mailbox: Mailbox, run: Letter['run']): void {
    const outer = this.turn;
    const strand = letter instanceof Strand ? letter : undefined;
    if (outer?.mailbox === mailbox) {
      // A message whose method may block goes on as a strand, in the same turn.
      if (strand) this.methods.set((outer.strand = strand), outer.method);
      return run.call(letter, mailbox);
    }
    const actor = this.nameOf(mailbox, letter instanceof Message ? letter.target : (strand?.actor ?? null));
    const turn = (this.turn = { mailbox, method: this.methodOf(letter), strand });
    const wait = strand && this.waits.get(strand);
    if (wait) {
      this.waits.delete(strand);
      this.sink.record({ kind: 'resume', wait: wait.wait, actor, how: wait.how });
    }
    this.sink.record({ kind: 'turn', actor, method: turn.method, message: this.numbers.get(letter) });
    // Without these, every message goes through its mailbox.
    const { state } = scheduler;
    const { fuel, relays } = state;
    state.fuel = state.relays = 0;
    try {
      run.call(letter, mailbox);
    } finally {
      Object.assign(state, { fuel, relays });
      this.turn = outer;
      this.sink.record({ kind: 'rest', actor });
      if (turn.strand?.awaited) this.noteWait(turn.strand, actor);
      if (state.first === null) this.sink.flush?.();
    }
  }

  private noteWait(strand: Strand, actor: Party): void {
    const { asked, awaited, site } = strand;
    const on = awaited!.owner ? this.names.get(awaited!.owner) : undefined;
    const wait: Wait = {
      kind: 'wait',
      wait: ++this.last,
      actor,
      how: asked === Request.Await ? 'await' : 'get',
      on,
      site,
    };
    this.waits.set(strand, wait);
    this.sink.record(wait);
  }
}

/** To be called once on each thread, before any actor runs there. Gives the function that stops it. */
export function startTracing(sink: TraceSink, thread = 0): () => void {
  const recorder = (scheduler.tracer = new Recorder(sink, thread));
  const restorers = [Message, Strand, Continuation].map(({ prototype }) => {
    const run: Letter['run'] = prototype.run;
    prototype.run = function (this: Letter, mailbox?: Mailbox): void {
      recorder.watch(this, mailbox ?? (this as Strand).mailbox, run);
    };
    return () => Object.assign(prototype, { run });
  });
  return () => {
    scheduler.tracer = null;
    for (const restore of restorers) restore();
  };
}
