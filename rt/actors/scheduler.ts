/**
 * The run queue and the loop that runs turns. The order of turns depends only on counts, so it is the same on every
 * run; the clock decides only when to let the event loop in between two turns.
 *
 * Every copy of the runtime works on this state, so format 1 fixes the property names of `scheduler`, `State`,
 * `Threads` and `Tracer`, even where the functions have other words: `visited` is the target of an inline ask, `relays`
 * counts tail sends, and `steer` is the hook that runs a turn.
 */
import { flush } from '../host.ts';
import { shared } from '../shared.ts';
import { contexts, detached, noticeWaker } from './async-context.ts';
import { clock, later, soon } from './event-loop.ts';
import { type Mailbox, type MailboxEntry, Status } from './mailbox.ts';

/** What the scheduler asks of the code that works with other threads. */
export interface Threads {
  /** A mailbox that is away has been given its first entry, or is wanted next. */
  reach(mailbox: Mailbox): void;
  /** Between batches of turns: takes in what has come, and tells whether to go on. */
  exchange(hasMore: boolean): boolean;
}

/** What the scheduler and the code that works with other threads tell a trace, and carry for it. */
export interface Tracer {
  readonly names: WeakMap<Mailbox, string>;
  readonly numbers: WeakMap<MailboxEntry, number>;
  posted(mailbox: Mailbox, entry: MailboxEntry): void;
}

const enum Limit {
  /** How many turns may run out of order before the actor at the head of the queue gets one. */
  Fuel = 1024,
  /** How many turns from the head of the queue make a round. */
  Round = 1000,
  SliceMs = 4,
  TurnsPerClock = 256,
  /** Ends a slice even if the clock stands still, as a page's fake one may. */
  BatchesPerSlice = 1024,
}

/**
 * Storing a young object in an old one is the dearest thing that a turn does, since the collector has to record it. So the
 * state that every turn writes is one object, which `drain` keeps young by replacing it with a copy.
 */
export const scheduler = /* @__PURE__ */ shared('scheduler', () => ({
  state: initialState(),
  turnsPerClock: 1,
  /** Takes over the running of each turn, and may change what runs next. */
  steer: null as ((mailbox: Mailbox, entry: MailboxEntry) => void) | null,
  /** Turns inline sends off, for a scheduling policy that has to see every message in a mailbox. */
  queuesAll: false,
  threads: null as Threads | null,
  /** Set during a turn that may be long: it is told whenever another actor gets work. */
  onWork: null as (() => void) | null,
  /** The engine takes a field that has never changed for a constant, so testing it costs nothing. */
  tracer: null as Tracer | null,
}));

function initialState(): State {
  return {
    first: null,
    last: null,
    current: null,
    favoured: null,
    visited: null,
    relays: 0,
    fuel: 0,
    untilClock: 0,
    untilRound: 0,
    isAwake: false,
    onRound: null,
  };
}

interface State {
  first: Mailbox | null;
  last: Mailbox | null;
  current: Mailbox | null;
  /** The actor that runs next, ahead of the queue, while there is fuel. */
  favoured: Mailbox | null;
  /** The actor whose method the current one is calling inline: see `tryInlineAsk`. */
  visited: Mailbox | null;
  /** How many more turns the current one may run by `tryTailSend`. */
  relays: number;
  /** How many more turns may run ahead of the queue. */
  fuel: number;
  /** How many turns are left until the clock is read, and until `onRound` is called. */
  untilClock: number;
  untilRound: number;
  /** Whether `drain` is running or scheduled. */
  isAwake: boolean;
  onRound: ((isIdle: boolean) => void) | null;
}

function renewState(): void {
  const { first, last, current, favoured, visited, relays, fuel, untilClock, untilRound, isAwake, onRound } =
    scheduler.state;
  scheduler.state = { first, last, current, favoured, visited, relays, fuel, untilClock, untilRound, isAwake, onRound };
}

export function enqueue(mailbox: Mailbox): void {
  const { last } = scheduler.state;
  scheduler.state.last = mailbox;
  if (last !== null) {
    last.after = mailbox;
    mailbox.before = last;
  } else {
    scheduler.state.first = mailbox;
    if (scheduler.state.isAwake === false) wake();
  }
}

export function dequeue(mailbox: Mailbox): void {
  const { before, after } = mailbox;
  if (before !== null) before.after = after;
  else scheduler.state.first = after;
  if (after !== null) after.before = before;
  else scheduler.state.last = before;
  mailbox.before = null;
  mailbox.after = null;
}

export function wake(): void {
  scheduler.state.isAwake = true;
  noticeWaker();
  soon(drain);
}

export function post(mailbox: Mailbox, entry: MailboxEntry): void {
  if (scheduler.tracer !== null) scheduler.tracer.posted(mailbox, entry);
  const { last } = mailbox;
  mailbox.last = entry;
  if (last !== null) last.next = entry;
  else {
    mailbox.first = entry;
    if (mailbox.status === Status.Free) {
      enqueue(mailbox);
      if (scheduler.onWork !== null) scheduler.onWork();
    } else if (mailbox.status === Status.Away) scheduler.threads!.reach(mailbox);
  }
}

/** Keeps the running actor's other entries waiting, until `unblock`. */
export function block(mailbox: Mailbox): void {
  mailbox.status = Status.Blocked;
}

export function pushFront(mailbox: Mailbox, entry: MailboxEntry): void {
  entry.next = mailbox.first;
  mailbox.first = entry;
  mailbox.last ??= entry;
}

/** Makes an entry its actor's next, and queues the actor. */
export function putBack(mailbox: Mailbox, entry: MailboxEntry): void {
  pushFront(mailbox, entry);
  mailbox.status = Status.Free;
  enqueue(mailbox);
}

export function unblock(mailbox: Mailbox, entry: MailboxEntry): void {
  putBack(mailbox, entry);
  scheduler.state.favoured = mailbox;
}

/**
 * Lets an actor run next, if it is ready to. Following requests and their answers this way goes through a tree of actors
 * depth first, so that few of them are alive at once.
 */
export function favour(mailbox: Mailbox): void {
  if (mailbox.status === Status.Away) scheduler.threads!.reach(mailbox);
  if (mailbox.status === Status.Free && mailbox.first !== null) scheduler.state.favoured = mailbox;
}

/** Gives a new actor its first turn in the middle of the current one. */
export function runNested(mailbox: Mailbox, entry: MailboxEntry): void {
  const { state } = scheduler;
  const { current, visited, relays } = state;
  state.current = mailbox;
  state.visited = null;
  state.relays = 0;
  mailbox.status = Status.Running;
  entry.run(mailbox);
  if (mailbox.status === Status.Running) {
    mailbox.status = Status.Free;
    if (mailbox.first !== null) enqueue(mailbox);
  }
  state.current = current;
  state.visited = visited;
  state.relays = relays;
}

/**
 * Gives an actor a turn ahead of its entries, and tells whether it could. It cannot in the middle of another turn,
 * which includes a fiber whose `get` has been answered but which has not resumed yet.
 */
export function runAtOnce(mailbox: Mailbox, entry: MailboxEntry): boolean {
  // An `init` that awaits has left its actor free, although its guard may have blocked the mailbox.
  (mailbox.first as { rouse?(): void } | null)?.rouse?.();
  if (mailbox.status !== Status.Free || (mailbox.first !== null && 'steps' in mailbox.first)) return false;
  if (mailbox.first !== null) dequeue(mailbox);
  runNested(mailbox, entry);
  return true;
}

/** The mailbox of the actor whose code is running. */
export function running(): Mailbox | null {
  return scheduler.state.visited ?? scheduler.state.current;
}

/** Whether no actor is ready to run. */
export function isAtRest(): boolean {
  return scheduler.state.first === null;
}

/**
 * Frees the actors of the running turn, and gives them. For when the engine has thrown away the stack, so that the turn
 * will never end.
 */
export function abandonTurn(): Mailbox[] {
  const state = scheduler.state;
  const stopped = [state.current, state.visited].filter(
    (mailbox): mailbox is Mailbox => mailbox?.status === Status.Running,
  );
  state.current = state.visited = state.favoured = null;
  wake();
  for (const mailbox of stopped) {
    mailbox.status = Status.Free;
    if (mailbox.first !== null) enqueue(mailbox);
  }
  return stopped;
}

/** Asks to be called now and then while actors are busy, and whenever they have all come to rest. */
export function watchRounds(listener: (isIdle: boolean) => void): void {
  scheduler.state.onRound = listener;
}

/** Runs turns until the clock is due, and tells whether there may be more. */
function runTurns(): boolean {
  const { state, steer } = scheduler;
  do {
    let mailbox = state.favoured;
    if (mailbox === null || --state.fuel < 0) {
      if (--state.untilRound < 0 || state.first === null) {
        state.untilRound = Limit.Round;
        state.onRound?.(state.first === null);
      }
      mailbox = state.first;
      if (mailbox === null) return false;
      state.fuel = Limit.Fuel;
    }
    dequeue(mailbox);
    const entry = mailbox.first!;
    const { next } = entry;
    mailbox.first = next;
    if (next === null) mailbox.last = null;
    else entry.next = null;
    mailbox.status = Status.Running;
    state.favoured = null;
    state.current = mailbox;
    // Each turn that a tail send runs counts as one from the head of the queue, which starts with full fuel.
    const mayRelay = state.first === null && entry.reply === null && state.fuel === Limit.Fuel;
    const relays = (state.relays = mayRelay ? Math.min(state.untilRound, state.untilClock - 1) : 0);
    if (steer === null) entry.run(mailbox);
    else steer(mailbox, entry);
    if (mayRelay) {
      state.untilRound -= relays - state.relays;
      state.untilClock -= relays - state.relays;
    }
    // After a `tryTailSend`, it is another actor's turn that has ended.
    mailbox = state.current;
    if (mailbox.status === Status.Running) {
      mailbox.status = Status.Free;
      if (mailbox.first !== null) {
        enqueue(mailbox);
        state.favoured ??= mailbox;
      }
    }
  } while (--state.untilClock > 0);
  return true;
}

function runBatch(): boolean {
  const hasMore = runTurns();
  return scheduler.threads === null ? hasMore : scheduler.threads.exchange(hasMore);
}

function drain(): void {
  let now = clock();
  let batches = 0;
  const deadline = now + Limit.SliceMs;
  let hasMore: boolean;
  do {
    renewState();
    scheduler.state.untilClock = scheduler.turnsPerClock;
    hasMore = contexts.isTracked ? detached(runBatch) : runBatch();
    const before = now;
    now = clock();
    // The clock is read less often while turns are short.
    scheduler.turnsPerClock =
      now - before < Limit.SliceMs / 16 ? Math.min(scheduler.turnsPerClock * 2, Limit.TurnsPerClock) : 1;
  } while (hasMore && now < deadline && ++batches < Limit.BatchesPerSlice);
  scheduler.state.current = null;
  scheduler.state.isAwake = hasMore;
  flush();
  if (hasMore) later(drain);
  else scheduler.turnsPerClock = 1;
}
