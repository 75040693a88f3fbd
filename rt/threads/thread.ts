/** One of the threads of a program: what ties its scheduler to the others. */
import { showObject } from '../actors/closures.ts';
import { Future } from '../actors/future.ts';
import { spread } from '../actors/messages.ts';
import { Later, Par, parallel, Splice } from '../actors/par.ts';
import { finale } from '../actors/program.ts';
import { type Mailbox, scheduler, Status, type Threads, wake } from '../actors/scheduler.ts';
import { timers } from '../actors/timers.ts';
import { Core, type Memory, newMemory, whenChanged } from '../core/threads.ts';
import { host, setHost } from '../host.ts';
import { Range } from '../values/arrays.ts';
import { addresses, showPlain, showReal, showUnit } from '../values/show.ts';
import { Balancer, Moved } from './balance.ts';
import { type Census, Termination, mourn, takeCensus } from './termination.ts';
import { type Heap, DistributedCollector } from './distributed-gc.ts';
import { type Consequence, TOO_LARGE } from './pack.ts';
import { type Crew, Mapper } from './parallel.ts';
import { Catalogue, closures, confinement, type Namespace, type Plan } from './plan.ts';
import { Scatterer } from './scatter.ts';
import { type Listener, type Notice, Router } from './router.ts';

export interface ThreadOptions {
  readonly plan: Plan;
  /** The exports of the plan's modules. */
  readonly namespaces: readonly Namespace[];
  readonly threads: number;
  readonly scatter: 'once' | 'restless' | undefined;
  readonly heap: Heap;
  /** For any thread but the first. */
  readonly seat?: { readonly me: number; readonly memory: Memory };
  /** For the first thread: hands the memory to a supervisor, once there is any. */
  readonly onMemory?: (memory: Memory) => void;
  /** For a first thread that is its own supervisor, and so cannot wait and see: starts the threads that have work. */
  readonly startWanted?: () => void;
}

const UNSUPERVISED_MS = 10_000;
/** Each thread numbers its objects from a multiple of this. */
const ADDRESSES = 2 ** 44;
const LONGEST_TIMEOUT = 0x7fffffff;

class Thread implements Threads, Crew, Listener {
  readonly me: number;
  threads: number;
  hasBegun = false;
  private readonly catalogue: Catalogue;
  private readonly policy: Balancer | Scatterer;
  private readonly mapper: Mapper;
  private router: Router | undefined;
  private collector: DistributedCollector | undefined;
  private finale: Termination | undefined;
  /** The moves of the open offer, and how many words it has put in each inbox. */
  private offered: Required<Consequence>[] = [];
  private offeredWords: number[] = [];
  private offers = 0;
  private isOffering = false;
  private isAsleep = false;
  /** Keeps the event loop alive, which waiting for a word does not. */
  private keeper: ReturnType<typeof setInterval> | undefined;
  private talkative: [Mailbox, number][] = [];

  constructor(private readonly options: ThreadOptions) {
    const { plan, namespaces, threads, scatter, seat } = options;
    this.me = seat?.me ?? 0;
    this.threads = threads;
    this.catalogue = new Catalogue(plan, namespaces);
    this.mapper = new Mapper(this, scatter !== undefined);
    // Those of the runtime that compiled code passes as values.
    for (const code of [this.mapper.help, spread, showObject, showPlain, showReal, showUnit])
      this.catalogue.functions.add(code);
    for (const { prototype } of [Object, Range, Par, Splice, Later]) this.catalogue.prototypes.add(prototype);
    this.policy = scatter ? new Scatterer(this, scatter === 'restless') : new Balancer(this);
  }

  install(): void {
    const { seat } = this.options;
    closures.mayTravel = true;
    scheduler.steer = this.policy.steer;
    scheduler.threads = this;
    if (this.policy instanceof Scatterer) scheduler.queuesAll = true;
    parallel.map = this.mapper.map;
    if (!seat) return;
    addresses.last += seat.me * ADDRESSES;
    this.open(seat.memory);
    this.join();
  }

  private open(memory: Memory): void {
    this.router = new Router(memory, this.me, this.threads, this.catalogue, this);
    this.shareOutput(this.router);
  }

  /** Shared memory takes much address space, which may be refused. The program then stays on one thread. */
  private isOpen(): boolean {
    if (this.router || this.threads === 1) return this.threads > 1;
    let memory: Memory;
    try {
      this.open((memory = newMemory()));
    } catch {
      this.threads = 1;
      return false;
    }
    this.options.onMemory!(memory);
    return true;
  }

  /** An offer may be accepted in the middle of a turn, so this cannot wait until `join`. */
  private shareOutput(router: Router): void {
    const { core, me } = router;
    const { write, writeError, exit } = host;
    const whole = (output: (text: string) => void) => (text: string) => {
      core.lockOutput(Core.World, me);
      try {
        output(text);
      } finally {
        core.unlockOutput(Core.World);
      }
    };
    setHost({
      ...host,
      write: whole(write),
      writeError: whole(writeError),
      // A library's failures are the surrounding program's to deal with.
      unhandled: me === 0 || host.isProgram ? host.unhandled : (error) => router.notify(0, { kind: 'failure', error }),
      exit(status) {
        // It is never unlocked, so nothing is printed after this.
        if (host.isProgram) core.lockOutput(Core.World, me);
        return exit(status);
      },
    });
  }

  /** From here on, other threads run. */
  private join(): void {
    const { heap, scatter } = this.options;
    this.hasBegun = true;
    this.collector = new DistributedCollector(
      this.router!,
      this,
      heap,
      scatter && { once: Infinity, restless: 0 }[scatter],
    );
    this.keeper = setInterval(() => undefined, LONGEST_TIMEOUT);
    if (this.me === 0) {
      const ending = (this.finale = new Termination(this.router!));
      finale.end = () => ending.end();
    }
    if (!scheduler.state.isAwake) wake();
  }

  begin(): void {
    this.closeOffer();
    if (this.hasBegun || !this.isOpen()) return;
    this.router!.core.acceptOffer(Core.World, Core.NoOffer);
    this.join();
  }

  move(mailbox: Mailbox, to: number, limit: number): Moved {
    if (confinement.isConfined) return Moved.Never;
    if (this.options.startWanted) this.begin();
    this.noticeAcceptance();
    if (!this.isOpen() || this.router!.dead & (1 << to)) return Moved.NotNow;
    const router = this.router!;
    // Nobody reads an offer, so it must fit.
    const room = this.hasBegun ? Infinity : router.core.ringSize() / 2 - (this.offeredWords[to] ?? 0);
    let move: Required<Consequence> | undefined;
    try {
      move = router.move(mailbox, to, Math.min(limit, room));
    } catch (error) {
      if (error !== TOO_LARGE) return Moved.Never;
      if (limit <= room) return Moved.TooLarge;
      if (this.offered.length > 0) return Moved.NotNow;
      this.begin();
      return this.move(mailbox, to, limit);
    }
    if (!move) return Moved.NotNow;
    if (this.hasBegun) move.commit();
    else {
      this.offered.push(move);
      this.offeredWords[to] = (this.offeredWords[to] ?? 0) + router.transport.lastSize;
    }
    return Moved.Yes;
  }

  announce(): void {
    // What is added to an open offer is accepted or withdrawn with it.
    if (this.offered.length > 0 && !this.isOffering) this.router!.core.openOffer(Core.World, ++this.offers);
    this.isOffering = this.offered.length > 0;
    this.options.startWanted?.();
  }

  /** An offer that is withdrawn leaves no trace, not even in the order of turns. */
  closeOffer(): void {
    const { offered } = this;
    if (offered.length === 0) return;
    this.announce();
    this.offered = [];
    this.offeredWords = [];
    this.isOffering = false;
    const isWithdrawn = this.router!.core.withdrawOffer(Core.World, this.offers);
    if (!isWithdrawn) this.join();
    for (const move of offered) move[isWithdrawn ? 'undo' : 'commit']();
  }

  private noticeAcceptance(): void {
    if (this.isOffering && this.router!.core.currentOffer(Core.World) === Core.Begun) this.closeOffer();
  }

  issueTicket(lane: number, serial: number): void {
    if (this.isOpen()) this.router!.core.issueTicket(Core.World, this.me, lane, serial);
  }

  claimTicket(owner: number, lane: number, serial: number): boolean {
    return Boolean(this.router!.core.claimTicket(Core.World, owner, lane, serial));
  }

  listen(mayWait: boolean): void {
    this.noticeAcceptance();
    if (!this.hasBegun) return;
    const { state } = scheduler;
    const { current, visited } = state;
    // A closure that an answer sets off is no part of the running actor.
    state.current = state.visited = null;
    if (!this.router!.poll(false) && mayWait) this.router!.transport.linger();
    Object.assign(state, { current, visited });
  }

  /** A library's first thread is its own supervisor, so it cannot learn of a death while it waits. */
  isLost(thread: number, waitedMs: number): boolean {
    const isDead = this.router!.core.deadThreads(Core.World) & (1 << thread);
    return Boolean(isDead) || (this.options.startWanted !== undefined && waitedMs > UNSUPERVISED_MS);
  }

  missed(ms: number): void {
    if (this.policy instanceof Balancer) this.policy.missed(ms);
  }

  loadOf(thread: number): number {
    const { router } = this;
    if (!router) return 0;
    return router.dead & (1 << thread)
      ? Infinity
      : router.transport.words[router.core.loadAt(Core.World, thread) >> 2]!;
  }

  /** Two threads may write at once. The number is only a hint. */
  setLoad(thread: number, load: number): void {
    const { router } = this;
    if (router) router.transport.words[router.core.loadAt(Core.World, thread) >> 2] = load;
  }

  msLeftOf(thread: number): number {
    const { transport, core } = this.router!;
    return (transport.words[core.dueAt(Core.World, thread) >> 2]! - Date.now()) | 0;
  }

  setMsLeft(ms: number): void {
    const { transport, core } = this.router!;
    transport.words[core.dueAt(Core.World, this.me) >> 2] = Date.now() + ms;
  }

  reach(mailbox: Mailbox): void {
    this.closeOffer();
    if (mailbox.status === Status.Away && mailbox.first !== null) this.router!.relay(mailbox);
  }

  exchange(hasMore: boolean): boolean {
    if (!this.hasBegun) return hasMore;
    const router = this.router!;
    const { core, me } = router;
    scheduler.state.current = null;
    if (!hasMore) router.transport.holdOff();
    // What a thread sent before it died comes first.
    const dead = core.deadThreads(Core.World);
    const hadMail = router.poll(true);
    if (this.talkative.length > 0) this.gather();
    this.collector!.tend();
    if (hadMail) return true;
    if (dead !== router.dead) {
      const untold = mourn(router, dead);
      if (untold && me === 0) new Future().fail(untold);
      return true;
    }
    if (hasMore || scheduler.state.first !== null) return true;
    this.setLoad(me, 0);
    return router.transport.expect() || !this.fallAsleep(router);
  }

  private fallAsleep({ core, me, transport, dead }: Router): boolean {
    if (!core.fallAsleep(Core.World, me, timers.pending === 0, dead)) return false;
    if (me === 0) this.keeper![core.areOthersDone(Core.World) ? 'unref' : 'ref']();
    if (this.isAsleep) return true;
    this.isAsleep = true;
    whenChanged(transport.words, core.awakeAt(Core.World, me), 0, () => {
      this.isAsleep = false;
      if (!scheduler.state.isAwake) wake();
    });
    return true;
  }

  private gather(): void {
    for (const [mailbox, from] of this.talkative.splice(0))
      if (mailbox.status === Status.Free && this.policy instanceof Balancer) this.policy.gather(mailbox, from);
  }

  beforeSending(): void {
    this.closeOffer();
  }

  onArrival(mailbox: Mailbox): void {
    if (this.policy instanceof Scatterer) this.policy.placed.add(mailbox);
  }

  onTraffic(mailbox: Mailbox, from: number): void {
    this.talkative.push([mailbox, from]);
  }

  onNotice(from: number, notice: Notice): void {
    switch (notice.kind) {
      case 'collect':
        return this.collector!.onRequest();
      case 'count':
        return this.router!.notify(0, { kind: 'census', census: takeCensus(this.router!) });
      case 'census':
        return this.finale!.onAnswer(from, notice.census as Census);
      case 'failure':
        return host.unhandled(notice.error);
    }
  }
}

/** Lets this thread's actors work with those of others. It starts nothing, and makes no shared memory until that is needed. */
export function startThread(options: ThreadOptions): void {
  if (scheduler.threads === null) new Thread(options).install();
}
