/**
 * `par >> closure` with the help of other threads, for a closure that only computes. As on one thread, the results are
 * there when it returns, so nobody can tell. Each batch that is sent has a ticket, and whoever claims that does the batch:
 * the sender takes back what no helper has started, and so only ever waits for work that is under way.
 */
import { type Closure, startTask } from '../actors/closures.ts';
import { chainAt } from '../actors/continuations.ts';
import { clock } from '../actors/event-loop.ts';
import { Future, State } from '../actors/future.ts';
import { Mailbox, Status } from '../actors/mailbox.ts';
import { Message } from '../actors/messages.ts';
import { Cursor, dismissItems, Later, mapLater, Par, parOfFuture } from '../actors/par.ts';
import { post } from '../actors/scheduler.ts';
import { type Migrator, MoveResult, profileOf, wordsWorth } from './balance.ts';
import { CodeFlag, START_DELAY_MS } from './plan.ts';

const enum Limit {
  /** A helper has a second batch waiting, so that it need not be idle between two. */
  Lanes = 2,
  /** A batch is this fraction of a thread's share of the items that are left, so the last ones are small. */
  Parts = 4,
  LeastBatchMs = 0.25,
  /** How long the sender computes before it looks for answers. */
  StepMs = 0.5,
  /** When scattering, how long a helper has to claim its batch. */
  GraceMs = 20,
}

/** What a parallel map needs from its thread. thread.ts implements it. */
export interface MapperContext extends Migrator {
  issueTicket(lane: number, serial: number): void;
  claimTicket(owner: number, lane: number, serial: number): boolean;
  /** Takes in what other threads have sent, although a turn is running. If nothing has come, it may wait a little. */
  pollInbox(mayWait: boolean): void;
  isDead(thread: number): boolean;
  /** Work that other threads could have shared has taken this long. */
  recordDelay(ms: number): void;
}

type Ticket = readonly [owner: number, lane: number, serial: number];

interface Batch {
  readonly start: number;
  readonly end: number;
  readonly thread: number;
  readonly ticket: Ticket;
  readonly mailbox: Mailbox;
  readonly reply: Future;
}

/** Whether a batch is still with its helper: it is neither answered nor part of an offer that has been withdrawn. */
const isOut = ({ reply, mailbox }: Pick<Batch, 'reply' | 'mailbox'>): boolean =>
  reply.state === State.Pending && mailbox.status === Status.Away;

class Job {
  readonly results: unknown[];
  readonly batches = new Set<Batch>();
  /** The first item that nobody has been given. */
  next = 0;
  /** The first item that has failed, or the number of items. */
  end: number;
  error: unknown;
  leastBatchMs: number = Limit.LeastBatchMs;
  /** How many items this thread has done, and in what time. */
  done = 0;
  spentMs = 0;

  /** @param itemMs How long an item has lately taken; negative if that is not known. */
  constructor(
    readonly closure: Closure,
    readonly items: readonly unknown[],
    public itemMs: number,
  ) {
    this.results = items.slice();
    this.end = items.length;
  }

  run(start: number, end: number): void {
    const { closure, items, results } = this;
    const before = clock();
    let at = start;
    try {
      for (end = Math.min(end, this.end); at < end; at++) results[at] = closure(items[at]);
    } catch (error) {
      this.end = at;
      this.error = error;
    }
    if (at === start) return;
    const ms = clock() - before;
    this.itemMs = ms / (at - start);
    this.done += at - start;
    this.spentMs += ms;
  }

  /** A batch that has failed elsewhere, or has been lost, is done again here. */
  collect(batch: Batch): void {
    const results = batch.reply.hasValue ? (batch.reply.value as unknown[] | undefined) : undefined;
    this.batches.delete(batch);
    if (!results) return this.run(batch.start, batch.end);
    results.forEach((result, at) => (this.results[batch.start + at] = result));
  }
}

export class ParallelMapper {
  /** A lane stays taken until its helper has answered, so that batches do not pile up before a busy thread. */
  private readonly lanes: (Pick<Batch, 'reply' | 'mailbox'> | undefined)[] = [];
  private serial = 0;
  private isMapping = false;

  /** @param isForced Whether to share the items however little they take. */
  constructor(
    private readonly context: MapperContext,
    private readonly isForced: boolean,
  ) {}

  /** The handler of a batch. */
  readonly help = (closure: Closure, items: readonly unknown[], ticket: Ticket): unknown[] | undefined => {
    try {
      return this.context.claimTicket(...ticket) ? items.map((item) => closure(item)) : undefined;
    } catch {
      return undefined;
    }
  };

  /** The parallel form of `>>`. Gives `undefined` if the closure has to run on this thread. */
  readonly map = (par: Par, closure: Closure): Par | undefined => {
    const needed = CodeFlag.Movable | CodeFlag.Pure | (this.isForced ? 0 : CodeFlag.Loops);
    if (this.isMapping || (profileOf(closure).traits & needed) !== needed) return undefined;
    const entries: unknown[] = [];
    for (const cursor = new Cursor(par); cursor.advance();) entries.push(cursor.entry);
    const items = entries.filter((entry) => !(entry instanceof Later));
    const results = this.applyToAll(closure, items, par);
    if (items.length === entries.length) return new Par(results);
    let next = 0;
    return new Par(entries.map((entry) => (entry instanceof Later ? mapAsTask(entry, closure) : results[next++])));
  };

  private applyToAll(closure: Closure, items: readonly unknown[], par: Par): unknown[] {
    const profile = profileOf(closure);
    const job = new Job(closure, items, profile.itemMs);
    const isShort = !this.isForced && job.itemMs >= 0 && job.itemMs * items.length < Limit.LeastBatchMs;
    if (isShort || items.length < 2) job.run(0, items.length);
    else {
      this.isMapping = true;
      try {
        this.share(job);
      } finally {
        this.isMapping = false;
      }
    }
    // The estimate falls by at most half, so that one quick job among slow ones does not make the next seem short.
    if (job.done > 0) profile.itemMs = Math.max(job.spentMs / job.done, profile.itemMs / 2);
    if (job.end === items.length) return job.results;
    dismissItems(par);
    throw job.error;
  }

  private share(job: Job): void {
    const { context } = this;
    if (this.isForced) context.begin();
    while (job.next < job.end) {
      const start = job.next;
      const step = Math.max(1, Math.min(Math.floor(Limit.StepMs / job.itemMs), job.done + 1));
      const end = (job.next = Math.min(start + step, job.end));
      context.pollInbox(false);
      for (const batch of job.batches) if (!isOut(batch)) job.collect(batch);
      this.handOut(job);
      job.run(start, end);
    }
    if (this.isForced) this.waitFor(job, () => false, Limit.GraceMs);
    const hasSent = job.batches.size > 0;
    for (const batch of [...job.batches].reverse()) if (context.claimTicket(...batch.ticket)) job.collect(batch);
    if (hasSent) context.closeOffer();
    this.waitFor(job, (batch) => batch.start >= job.end, Infinity);
    if (job.spentMs > 2 * Limit.LeastBatchMs) context.recordDelay(job.spentMs);
  }

  private waitFor(job: Job, isNeedless: (batch: Batch) => boolean, longestMs: number): void {
    const start = clock();
    for (let waitedMs = 0; job.batches.size > 0 && waitedMs < longestMs; waitedMs = clock() - start) {
      this.context.pollInbox(true);
      for (const batch of job.batches)
        if (!isOut(batch) || isNeedless(batch) || this.context.isDead(batch.thread)) job.collect(batch);
    }
  }

  private handOut(job: Job): void {
    const { context } = this;
    for (let lane = 0; lane < Limit.Lanes * context.threads; lane++) {
      const earlier = this.lanes[lane];
      if (lane % context.threads === context.me || (earlier && isOut(earlier))) continue;
      const size = this.batchSize(job);
      if (size === 0) break;
      this.send(job, lane, size);
    }
    context.publishMoves();
  }

  private batchSize({ next, end, itemMs, leastBatchMs }: Job): number {
    const { threads, hasBegun } = this.context;
    const left = end - next;
    if (left <= 0 || leastBatchMs === Infinity) return 0;
    const part = Math.ceil(left / (threads * Limit.Parts));
    if (this.isForced) return part;
    if (itemMs < 0) return 1;
    if (left * itemMs < (hasBegun ? leastBatchMs : Math.max(leastBatchMs, START_DELAY_MS / 4))) return 0;
    return Math.min(Math.max(part, Math.ceil(leastBatchMs / itemMs)), Math.ceil(left / 2));
  }

  private send(job: Job, lane: number, size: number): void {
    const { context } = this;
    const [start, thread, mailbox] = [job.next, lane % context.threads, new Mailbox()];
    const ticket: Ticket = [context.me, lane, (this.serial = (this.serial % 0x3fffffff) + 1)];
    const reply = new Future(mailbox);
    // This keeps the mailbox out of the run queue, so that a batch that cannot be sent is just dropped.
    mailbox.status = Status.Running;
    const items = job.items.slice(start, start + size);
    post(mailbox, new Message(null, this.help, reply, job.closure, items, ticket));
    context.issueTicket(lane, ticket[2]);
    // With many untimed items, only a small copy is risked, since the first item will soon give a time.
    const isFew = job.items.length <= context.threads * Limit.Parts;
    const ms = job.itemMs >= 0 ? size * job.itemMs : isFew ? undefined : Limit.StepMs;
    const moved = context.move(mailbox, thread, this.isForced ? Infinity : wordsWorth(ms));
    if (moved === MoveResult.Never) job.leastBatchMs = Infinity;
    if (moved === MoveResult.TooLarge) job.leastBatchMs = 4 * Math.max(job.leastBatchMs, ms ?? Infinity);
    if (moved !== MoveResult.Yes) return;
    job.next += size;
    job.batches.add({ start, end: job.next, thread, ticket, mailbox, reply });
    this.lanes[lane] = { mailbox, reply };
  }
}

/** Maps an item that is not there yet in a task, which the balancer can move like any other. */
function mapAsTask(later: Later, closure: Closure): Later {
  if (later.isSplice) return mapLater(later, closure, null);
  const start: Closure = (item) => parOfFuture(startTask(closure, item));
  return new Later(chainAt(later.future, start, null), true);
}
