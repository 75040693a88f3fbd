/**
 * The plan: what the compiler has found out about which of a program's code may move. Also what the runtime attaches to
 * that code. The property names of `Plan`, `ModulePlan` and `ClosureDescriptor` are part of format 1.
 */
import type { Closure } from '../actors/closures.ts';
import { shared } from '../shared.ts';

export const PLAN_FORMAT = 1;

/** The other threads begin when long turns have kept others waiting for this long, or one turn has. */
export const START_DELAY_MS = 15;

/** What is known of a method or a closure, as bits. */
export const enum CodeFlag {
  /** It may run on any thread. */
  Movable = 1,
  /** It has a loop or a recursion, so it may take long. */
  Loops = 2,
  /** It only computes, so nobody can tell when it runs. */
  Pure = 4,
}

export interface ModulePlan {
  /** How the program's main module imports it. */
  readonly specifier: string;
  /** By `Class.method`, by a function's name, or by the position of a closure in the source. */
  readonly traits: Readonly<Record<string, number>>;
  /** The classes whose objects may be compared, hashed or printed by their address. */
  readonly identified: readonly string[];
}

export interface Plan {
  readonly format: number;
  /** Whether something that can move may also take long. */
  readonly canGain: boolean;
  readonly modules: readonly ModulePlan[];
  /** The JavaScript that the modules import, with the names that they take from it. Only the first thread loads it. */
  readonly scripts: Readonly<Record<string, readonly string[]>>;
}

/** How long the turns of some code have taken on this thread. */
export class Profile {
  runs = 0;
  meanMs = 0;
  /** How many turns are to pass before one is timed again. */
  untimed = 0;
  /** For the closure of a `>>`; negative until it is known. */
  itemMs = -1;

  constructor(readonly traits = 0) {}
}

/** A function of the program. */
export interface Code {
  (...args: never[]): unknown;
  $work?: Profile;
  $made?: ClosureDescriptor;
}

/** How a closure can be made again on another thread. */
export interface ClosureDescriptor {
  readonly closure: Closure;
  readonly maker: Code;
  readonly captures: readonly unknown[];
}

/**
 * `mayTravel` is set once threads are possible, so that closures record how to make them again. Format 1 fixes the
 * name.
 */
export const closures = /* @__PURE__ */ shared('closures', () => ({ mayTravel: false }));

/** Compiled code makes each closure in a function of its own, `maker`, whose parameters are the captures. */
export function portable(closure: Closure & Code, maker: Code, captures: readonly unknown[]): Closure {
  if (!closures.mayTravel) return closure;
  const descriptor = (closure.$made = { closure, maker, captures });
  if (closure.blocking) (closure.blocking as Code).$made = descriptor;
  return closure;
}

export const confinement = /* @__PURE__ */ shared('confinement', () => ({ isConfined: false }));

/** For a library that uses another library's modules, whose plan was made without knowing of that use. */
export function confineToOneThread(): void {
  confinement.isConfined = true;
}

export type Namespace = Readonly<Record<string, unknown>>;
