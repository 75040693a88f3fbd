/** The part of the core that threads share. The files that threads.c includes say what each function does. */
import { instantiate, sharedMemory, type WithMemory } from './instantiate.ts';
import code from './threads.c';

/** Each takes the address of the world first. WebAssembly gives a `bool` as 0 or 1. */
export interface ThreadsCore {
  ringSize(): number;
  pieceSize(): number;
  stagedAt(world: number, me: number): number;
  batchAt(world: number, me: number, which: number): number;
  awakeAt(world: number, me: number): number;
  loadAt(world: number, me: number): number;
  dueAt(world: number, me: number): number;
  signalAt(world: number): number;
  wantedThreads(world: number): number;
  unreadBy(world: number, thread: number): number;
  deadThreads(world: number): number;
  push(world: number, me: number, to: number, header: number): number;
  take(world: number, me: number, which: number): number;
  waitFor(world: number, me: number, other: number): number;
  stopWaiting(world: number, me: number): void;
  spinForRecord(world: number, me: number, spins: number): number;
  prepareToSleep(world: number, me: number, isDone: boolean, knownDead: number): number;
  areOthersDone(world: number): number;
  markDead(world: number, thread: number): void;
  lockOutput(world: number, me: number): void;
  unlockOutput(world: number): void;
  currentOffer(world: number): number;
  openOffer(world: number, number: number): void;
  acceptOffer(world: number, number: number): number;
  withdrawOffer(world: number, number: number): number;
  issueTicket(world: number, me: number, lane: number, serial: number): void;
  claimTicket(world: number, owner: number, lane: number, serial: number): number;
  newSlot(world: number, me: number): number;
  retain(world: number, slot: number): void;
  releaseUnlessLast(world: number, slot: number): number;
  release(world: number, slot: number): void;
  freeIfUnused(world: number, me: number, slot: number): number;
  acquireRoute(world: number, slot: number): number;
  releaseRoute(world: number, slot: number, count: number): void;
  beginMove(world: number, me: number, slot: number): number;
  endMove(world: number, slot: number, thread: number): void;
  tryLockCells(world: number, me: number): number;
  unlockCells(world: number): void;
  openCell(world: number, cell: number, holders: number, home: number): number;
  shareCell(world: number, cell: number, version: number): number;
  sealCell(world: number, cell: number, hasLock: boolean): number;
  isCellShared(world: number, cell: number): number;
  holdersOf(world: number, cell: number): number;
  setHolders(world: number, cell: number, holders: number): void;
  homeOf(world: number, cell: number): number;
  setHome(world: number, cell: number, home: number): void;
  endMulticast(world: number): void;
  multicasts(world: number): number;
}

export type Memory = WithMemory['memory'];

export const enum Core {
  /** The world starts at the second page, above what the linker has laid out. */
  World = 65536,
  /** As build.js has it. Only the pages that are touched take up room. */
  Pages = 2688,
  LengthShift = 6,
  Moving = 0x80,
  VersionMask = 0x3ffffff,
  NoThread = 32,
  NoOffer = 0,
  Begun = -1,
}

export const newMemory = (): Memory => sharedMemory(Core.Pages);

export function threadsCore(memory: Memory): ThreadsCore {
  return instantiate<ThreadsCore>(code, { env: { memory } });
}

interface AsyncAtomics {
  waitAsync(words: Int32Array, index: number, seen: number): { readonly value: string | Promise<string> };
}

/**
 * Calls back once a word may have changed from `seen`. The wait does not keep the thread alive.
 *
 * `waitAsync` compares the word and starts to wait in one seq_cst step. The core stores before it notifies, so a
 * change that comes first ends the wait at once, and no wake-up is lost.
 */
export function whenChanged(words: Int32Array, address: number, seen: number, then: () => void): void {
  void Promise.resolve((Atomics as unknown as AsyncAtomics).waitAsync(words, address >> 2, seen).value).then(then);
}
