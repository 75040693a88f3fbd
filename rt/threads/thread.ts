/**
 * Connects one thread's scheduler to the other threads. It owns this folder's other parts, polls the inbox between
 * turns, and puts the thread to sleep. On the first thread it also keeps the offer: the moves that are made before any
 * other thread has started, and are rolled back if the turn ends soon.
 */
import { showObject } from '../actors/closures.ts';
import { Future, unobserved } from '../actors/future.ts';
import { type Mailbox, Status } from '../actors/mailbox.ts';
import { spread } from '../actors/messages.ts';
import { Later, Par, parallel, Splice } from '../actors/par.ts';
import { terminationHook } from '../actors/program.ts';
import { scheduler, type Threads, wake } from '../actors/scheduler.ts';
import { timers } from '../actors/timers.ts';
import { Core, type Memory, newMemory, whenChanged } from '../core/threads.ts';
import { exit, host } from '../host.ts';
import { Range } from '../values/arrays.ts';
import { addresses, showPlain, showReal, showUnit } from '../values/show.ts';
import { startWatchdog, watchdog } from '../watchdog.ts';
import { Balancer, MoveResult } from './balance.ts';
import { CodeRegistry } from './code-registry.ts';
import { DeadlockDetector } from './deadlocks.ts';
import { DistributedCollector, type Heap } from './distributed-gc.ts';
import { Gate, gateState, moveGate, waitAtGate } from './gate.ts';
import { type DeferredEffect, TOO_LARGE } from './pack.ts';
import { type MapperContext, ParallelMapper } from './parallel.ts';
import { closures, confinement, type Namespace, type Plan } from './plan.ts';
import { type ControlMessage, Router, type RouterListener } from './router.ts';
import { Scatterer } from './scatter.ts';
import { shareHost } from './shared-host.ts';
import { handleThreadDeaths, takeSnapshot, Termination, type ThreadSnapshot } from './termination.ts';

export interface ThreadOptions {
  readonly plan: Plan;
  /** The exports of the plan's modules. */
  readonly namespaces: readonly Namespace[];
  readonly threads: number;
  readonly scatter: 'once' | 'restless' | undefined;
  readonly heap: Heap;
  readonly gate: Int32Array;
  /** For any thread but the first. */
  readonly secondary?: {
    readonly me: number;
    readonly memory: Memory;
    /** Whether failures and `exit` are passed to the first thread, because JavaScript there has handlers for them. */
    readonly defersToFirst: boolean;
  };
  /** For the first thread: hands the memory to a supervisor, once there is any. It throws if there can be none. */
  readonly onMemory?: (memory: Memory) => void;
}

/** Each thread numbers its objects from a multiple of this. */
const ADDRESSES = 0x1000_0000_0000;
const LONGEST_TIMEOUT = 0x7fffffff;

class Thread implements Threads, MapperContext, RouterListener {
  readonly me: number;
  threads: number;
  hasBegun = false;
  private readonly registry: CodeRegistry;
  private readonly policy: Balancer | Scatterer;
  private readonly mapper: ParallelMapper;
  private router: Router | undefined;
  private collector: DistributedCollector | undefined;
  private detector: DeadlockDetector | undefined;
  private termination: Termination | undefined;
  /** The moves of the open offer, and how many words it has put in each inbox. */
  private offered: Required<DeferredEffect>[] = [];
  private offeredWords: number[] = [];
  private offers = 0;
  private isOffering = false;
  private isAsleep = false;
  /** A timer that keeps the event loop alive, which `Atomics.waitAsync` does not. */
  private keepAlive: ReturnType<typeof setInterval> | undefined;
  /** Actors that have had many messages from another thread, each with that thread. */
  private toColocate: [Mailbox, number][] = [];

  constructor(private readonly options: ThreadOptions) {
    const { plan, namespaces, threads, scatter, secondary } = options;
    this.me = secondary?.me ?? 0;
    this.threads = threads;
    this.registry = new CodeRegistry(plan, namespaces);
    this.mapper = new ParallelMapper(this, scatter !== undefined);
    // The runtime's own functions that can appear in a message.
    for (const code of [this.mapper.help, spread, showObject, showPlain, showReal, showUnit])
      this.registry.functions.add(code);
    for (const { prototype } of [Object, Range, Par, Splice, Later]) this.registry.prototypes.add(prototype);
    this.policy = scatter ? new Scatterer(this, scatter === 'restless') : new Balancer(this);
  }

  install(): void {
    const { secondary } = this.options;
    closures.mayTravel = true;
    scheduler.steer = this.policy.steer;
    scheduler.threads = this;
    if (this.policy instanceof Scatterer) scheduler.queuesAll = true;
    parallel.map = this.mapper.map;
    if (!secondary) return;
    addresses.last += secondary.me * ADDRESSES;
    this.open(secondary.memory);
    this.join();
    if (host.isProgram) startWatchdog(() => this.options.heap.collect());
  }

  private open(memory: Memory): void {
    this.router = new Router(memory, this.me, this.threads, this.registry, this);
    // An offer may be accepted in the middle of a turn, so this cannot wait until `join`.
    shareHost(this.router, this.options.gate, this.options.secondary?.defersToFirst ?? false);
  }

  /** Shared memory takes much address space, which may be refused, as may threads. The program then stays on one. */
  private isOpen(): boolean {
    if (this.router || this.threads === 1) return this.threads > 1;
    try {
      const memory = newMemory();
      this.open(memory);
      this.options.onMemory!(memory);
    } catch {
      this.threads = 1;
    }
    return this.threads > 1;
  }

  /** Starts what is needed only once other threads are running. */
  private join(): void {
    const { heap, scatter } = this.options;
    this.hasBegun = true;
    this.collector = new DistributedCollector(
      this.router!,
      this,
      heap,
      scatter && { once: Infinity, restless: 0 }[scatter],
    );
    watchdog.peers = this.detector = new DeadlockDetector(this.router!);
    this.keepAlive = setInterval(() => undefined, LONGEST_TIMEOUT);
    if (this.me === 0) {
      const ending = (this.termination = new Termination(this.router!));
      terminationHook.end = () => ending.end();
    }
    if (!scheduler.state.isAwake) wake();
  }

  begin(mayWait = true): void {
    const { gate } = this.options;
    if (!this.hasBegun && this.isOpen()) moveGate(gate, Gate.Shut, Gate.Opening);
    if (mayWait) waitAtGate(gate);
    if (gateState(gate) === Gate.Barred) this.threads = 1;
    if (gateState(gate) !== Gate.Open) return;
    this.closeOffer();
    if (this.hasBegun) return;
    this.router!.core.acceptOffer(Core.World, Core.NoOffer);
    this.join();
  }

  move(mailbox: Mailbox, to: number, limit: number): MoveResult {
    if (confinement.isConfined) return MoveResult.Never;
    this.noticeAcceptance();
    if (!this.isOpen() || this.router!.dead & (1 << to)) return MoveResult.NotNow;
    const router = this.router!;
    // No thread reads its inbox before the offer is accepted, so the whole offer must fit in the ring.
    const room = this.hasBegun ? Infinity : router.core.ringSize() / 2 - (this.offeredWords[to] ?? 0);
    let move: Required<DeferredEffect> | undefined;
    try {
      move = router.move(mailbox, to, Math.min(limit, room));
    } catch (error) {
      if (error !== TOO_LARGE) return MoveResult.Never;
      if (limit <= room) return MoveResult.TooLarge;
      if (this.offered.length > 0) return MoveResult.NotNow;
      this.begin();
      return this.move(mailbox, to, limit);
    }
    if (!move) return MoveResult.NotNow;
    if (this.hasBegun) move.commit();
    else {
      this.offered.push(move);
      this.offeredWords[to] = (this.offeredWords[to] ?? 0) + router.transport.lastSize;
    }
    return MoveResult.Yes;
  }

  publishMoves(): void {
    // What is added to an open offer is accepted or withdrawn with it.
    if (this.offered.length > 0 && !this.isOffering) this.router!.core.openOffer(Core.World, ++this.offers);
    this.isOffering = this.offered.length > 0;
  }

  /** An offer that is withdrawn leaves no trace, not even in the order of turns. */
  closeOffer(): void {
    const { offered } = this;
    if (offered.length === 0) return;
    this.publishMoves();
    this.offered = [];
    this.offeredWords = [];
    this.isOffering = false;
    const isWithdrawn = this.router!.core.withdrawOffer(Core.World, this.offers);
    if (!isWithdrawn) this.join();
    for (const move of offered) move[isWithdrawn ? 'rollback' : 'commit']();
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

  pollInbox(mayWait: boolean): void {
    this.noticeAcceptance();
    if (this.hasBegun && !this.router!.pollInTurn() && mayWait) this.router!.transport.waitForMessage();
  }

  isDead(thread: number): boolean {
    return Boolean(this.router!.core.deadThreads(Core.World) & (1 << thread));
  }

  recordDelay(ms: number): void {
    if (this.policy instanceof Balancer) this.policy.recordDelay(ms);
  }

  loadOf(thread: number): number {
    const { router } = this;
    if (!router) return 0;
    return router.dead & (1 << thread)
      ? Infinity
      : router.transport.words[router.core.loadAt(Core.World, thread) >> 2]!;
  }

  /** A plain store, which may race with another thread's. The load is only a hint: see `Inbox` in world.h. */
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
    if (mailbox.status === Status.Away && mailbox.first !== null) this.router!.sendRemote(mailbox);
  }

  exchange(hasMore: boolean): boolean {
    if (!this.hasBegun) return hasMore;
    const router = this.router!;
    const { core, me } = router;
    this.termination?.onActivity();
    scheduler.state.current = null;
    if (!hasMore) router.transport.backOff();
    // The dead are read before the inbox, so all that a thread sent is delivered before its death is handled. The load
    // pairs with `markDead` in termination.h.
    const dead = core.deadThreads(Core.World);
    const hadMail = router.poll(true);
    if (this.toColocate.length > 0) this.colocate();
    this.collector!.runHousekeeping();
    if (hadMail) return true;
    if (dead !== router.dead) {
      const unreported = handleThreadDeaths(router, dead);
      if (unreported && me === 0) new Future().fail(unreported);
      return true;
    }
    if (hasMore || scheduler.state.first !== null) return true;
    this.setLoad(me, 0);
    return router.transport.spinForMessage() || !this.prepareToSleep(router);
  }

  private prepareToSleep({ core, me, transport, dead }: Router): boolean {
    if (!core.prepareToSleep(Core.World, me, timers.pending === 0, dead)) return false;
    if (me === 0) this.keepAlive![core.areOthersDone(Core.World) ? 'unref' : 'ref']();
    if (this.isAsleep) return true;
    this.isAsleep = true;
    // The core has cleared `isAwake`, and `wakeReader` or `uncount` in termination.h sets it.
    whenChanged(transport.words, core.awakeAt(Core.World, me), 0, () => {
      this.isAsleep = false;
      if (!scheduler.state.isAwake) wake();
    });
    return true;
  }

  private colocate(): void {
    for (const [mailbox, from] of this.toColocate.splice(0))
      if (mailbox.status === Status.Free && this.policy instanceof Balancer) this.policy.colocate(mailbox, from);
  }

  beforeSending(): void {
    this.closeOffer();
  }

  onArrival(mailbox: Mailbox): void {
    if (this.policy instanceof Scatterer) this.policy.placed.add(mailbox);
  }

  onTraffic(mailbox: Mailbox, from: number): void {
    this.toColocate.push([mailbox, from]);
  }

  onControl(from: number, control: ControlMessage): void {
    switch (control.kind) {
      case 'collect':
        return this.collector!.onRequest();
      case 'snapshotRequest':
        return this.router!.sendControl(0, { kind: 'snapshot', snapshot: takeSnapshot(this.router!) });
      case 'snapshot':
        return this.termination!.onAnswer(from, control.snapshot as ThreadSnapshot);
      case 'waits':
        return this.detector!.onPart(from, control.part);
      case 'relieve':
        return this.detector!.relieve();
      case 'failure':
        host.unhandled(control.error);
        return void Atomics.add(this.options.gate, from, 1);
      case 'reported':
        return void unobserved.delete([...unobserved][0]!);
      case 'exit':
        return exit(control.status);
    }
  }
}

/** Lets this thread's actors work with those of others. It starts nothing, and makes no shared memory until that is needed. */
export function startThread(options: ThreadOptions): void {
  if (scheduler.threads === null) new Thread(options).install();
}
