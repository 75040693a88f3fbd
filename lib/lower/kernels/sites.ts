/** Finds the loops and functions of a module that get a kernel, and says why the other loops get none. */
import { allocationSize, type Size } from '../../analyse/allocation-size.ts';
import { directCallee } from '../../analyse/dispatch.ts';
import { functionName } from '../../analyse/mangle.ts';
import { placeOf } from '../../diagnostics/source.ts';
import * as k from '../../ir/kernel.ts';
import { isLoop } from '../../types/expression-kinds.ts';
import { type Callable, callablesOf, type CheckedModule, visibleTypeParams } from '../../types/symbols.ts';
import { childrenOf, type Expr, someExpr, walk, withoutConversion } from '../../types/tree.ts';
import { Callees, type Sources } from './callees.ts';
import { type Entry, functionEntry, hasStep, loopEntry } from './entries.ts';
import { widener } from './heap.ts';
import { endsEarly, isOverArray, type Loop } from './loops.ts';
import { Refusal, type Unit } from './scope.ts';
import { constantTrips, halves, HALVINGS, isRepeatedOften } from './trips.ts';

/**
 * How JavaScript learns that a kernel may be worth its call: see `rt/kernels/kernel.ts`. A `flat` loop knows its work before
 * it starts, and so does a `call` of a function without loops. An `open` loop counts its iterations, a `nest` the work of the
 * loops in it, and a `recursion` its calls. A `countedNest` also knows how many iterations are left.
 */
export type Trigger = 'flat' | 'open' | 'nest' | 'countedNest' | 'call' | 'recursion';

/** A kernel as its JavaScript sees it. The IR is not kept, since that would make collecting garbage slow. */
export interface Site extends Omit<Entry, 'unit'>, Pick<Unit, 'inputs' | 'layouts' | 'loops'> {
  /** The name of the constant that holds the kernel. */
  readonly name: string;
  readonly trigger: Trigger;
  /** Set for a function that makes its own arrays, which a kernel then need not copy. It is `flat` in that many items. */
  readonly size?: Size;
  readonly code: string;
}

export interface KernelOptions extends Sources {
  /** Whether all that can be a kernel is one, whatever it gains. */
  readonly isForced: boolean;
  /** The later phases, from the IR to the text of a module. */
  readonly compile: (kernel: k.Kernel) => string;
}

export interface Kernels {
  readonly sites: ReadonlyMap<Expr | Callable, Site>;
  /** The loops whose work a `nest` has to know of, with the gain of an iteration. */
  readonly metered: ReadonlyMap<Expr, number>;
  /** What `--verbose` says. */
  notes(): string[];
}

/** The cost of copying an item in, or out, in the units of `Gain`. */
const COPY = 4;
/** The gain that pays for calling a kernel, and the least gain of an iteration that is worth any code. */
const CALL = 300;
const LEAST_GAIN = 2;
/** The work that JavaScript does before it first asks a kernel, and that before the runtime compiles one. */
const PATIENCE = 4000;
const START = 8_000_000;
/** What is expected of each item of an array that a function makes, and then presumably fills and reads. */
const OWN_ITEM = 24;

function attempt(build: () => Entry): Entry | Refusal {
  try {
    return build();
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}

/** What an iteration of a loop that holds no other has to copy at least: an item of each array that its counter indexes. */
function copiedPerIteration(loop: Loop): number {
  const arrays = new Map<unknown, number>(isOverArray(loop) ? [[loop, COPY]] : []);
  const note = (expr: Expr, cost: number): void => {
    if (expr.kind !== 'index' || loop.kind === 'while') return;
    const [index, { array }] = [withoutConversion(expr.index), expr];
    const key = array.kind === 'variable' ? array.variable : array.kind === 'field' ? array.field : loop.body;
    if (index.kind === 'variable' && index.variable === loop.variable)
      arrays.set(key, Math.max(cost, arrays.get(key) ?? 0));
  };
  walk(loop.body, (expr) => {
    note(expr.kind === 'assign' ? expr.target : expr, expr.kind === 'assign' ? 3 * COPY : COPY);
    return true;
  });
  return [...arrays.values()].reduce((sum, cost) => sum + cost, 0);
}

const hasKnownLength = (loop: Loop): boolean => loop.kind !== 'while' && !hasStep(loop) && !endsEarly(loop.body);

/** A loop of unknown length needs its own kernel, which is what counts its work for the outer one. */
const isLeftTo = (outer: Loop, loop: Loop): boolean =>
  hasKnownLength(loop) && !hasStep(outer) && isRepeatedOften(loop, outer);

function triggerOf(loop: Loop, { unit }: Entry): Trigger {
  const isCounted = hasKnownLength(loop);
  const nests = unit.recurses || [...unit.loops].some((each) => each !== loop);
  return nests ? (isCounted ? 'countedNest' : 'nest') : isCounted ? 'flat' : 'open';
}

/** A generous estimate of the work of one run of a loop. It is infinite unless all its lengths are constants. */
function mostWork(loop: Loop, { unit, gain }: Entry): number {
  const inner = [...unit.loops].filter((each) => each !== loop) as Loop[];
  const trips = [loop, ...inner].reduce((all, each) => all * Math.max(constantTrips(each) ?? Infinity, 1), 1);
  return unit.recurses ? Infinity : trips * inner.reduce((sum, each) => sum + unit.loopGains.get(each)!, gain);
}

/**
 * Why a loop that could be a kernel would gain nothing from it.
 * @param runs How often the program may start the loop.
 */
function objectionTo(loop: Loop, entry: Entry, trigger: Trigger, runs: number): string | undefined {
  const { gain } = entry;
  const work = runs * mostWork(loop, entry);
  if (work > 0 && work < START) return 'does too little in the whole program to pay for the start';
  if (trigger === 'nest' || trigger === 'countedNest') return undefined;
  const trips = constantTrips(loop);
  if (trips !== undefined && trips * gain < 4 * CALL) return 'is too short to pay for a call';
  if (HALVINGS * gain < PATIENCE && halves(loop)) return 'halves its range, so it ends too soon to pay for a call';
  if (gain < LEAST_GAIN) return 'does nothing that JavaScript is slow at';
  return gain <= copiedPerIteration(loop) ? 'does less with each item than copying it would cost' : undefined;
}

/** Whether one call of a function may lead to several more, so that there is much work and little depth. */
function branches(callees: Callees, callable: Callable): boolean {
  const weigh = (expr: Expr): number => {
    const callee = directCallee(expr);
    const own = callee && callees.reachedFrom(callee).has(callable) ? 1 : 0;
    const parts = childrenOf(expr).map(weigh);
    if (expr.kind === 'if' || expr.kind === 'match') return parts.reduce((most, each) => Math.max(most, each), 0);
    return (isLoop(expr) ? 2 : 1) * parts.reduce((sum, each) => sum + each, own);
  };
  return weigh(callable.body!) > 1;
}

/** A quick test that a function may work on integers beyond 2^53. */
function looksWide(expr: Expr): boolean {
  if (expr.kind === 'constant') return typeof expr.value === 'bigint' && expr.value >= 2n ** 30n;
  return (expr.kind === 'binary' || expr.kind === 'assign') && (expr.operator as string) === '<<';
}

const isPlainParam = ({ type }: { readonly type: Expr['type'] }): boolean =>
  ['int', 'uint', 'real', 'bool', 'char', 'array', 'object', 'borrowed', 'unit'].includes(type.kind);

export function findKernels(checked: CheckedModule, options: KernelOptions): Kernels {
  const { isForced, compile } = options;
  const callees = new Callees(options);
  const sites = new Map<Expr | Callable, Site>();
  const gains = new Map<Expr, number>();
  const outcomes = new Map<Expr | Callable, Refusal | string | undefined>();
  const add = (callable: Callable, key: Expr | Callable, entry: Entry & Pick<Site, 'size'>, trigger: Trigger): void => {
    const hint = callable.owner ? callable.name.replaceAll("'", '') : functionName(callable, 'plain');
    outcomes.set(key, undefined);
    const { unit, ...rest } = entry;
    const { inputs, layouts, loops } = unit;
    const code = compile(kernelOf(unit, entry.size !== undefined));
    sites.set(key, { ...rest, inputs, layouts, loops, name: `${hint}$${sites.size}$kernel`, trigger, code });
  };
  /** Gives the loop's kernel, if it gets one. */
  const visitLoop = (callable: Callable, loop: Loop, runs: number): Unit | undefined => {
    const entry = attempt(() => loopEntry(callees, loop));
    if (entry instanceof Refusal) return void outcomes.set(loop, entry);
    const trigger = triggerOf(loop, entry);
    const gainless = isForced ? undefined : objectionTo(loop, entry, trigger, runs);
    const objection = callees.checksRaces(callable) ? 'is checked for races' : gainless;
    gains.set(loop, entry.gain);
    if (objection) return void outcomes.set(loop, objection);
    add(callable, loop, entry, trigger);
    return entry.unit;
  };
  /** @param outer The nearest loop around the expression, if that has a kernel. */
  const visitLoops = (
    callable: Callable,
    body: Expr,
    runs: number,
    outer?: { readonly loop: Loop; readonly unit: Unit },
  ): void =>
    walk(body, (loop) => {
      if (loop.kind === 'closure') {
        for (const child of childrenOf(loop)) visitLoops(callable, child, Infinity);
        return false;
      }
      if (loop.kind !== 'while' && loop.kind !== 'repeat' && loop.kind !== 'for') return true;
      const gain = outer?.unit.loopGains.get(loop);
      // The outer kernel takes over after its first iteration. With bigints, even that one may take too long.
      if (outer && gain !== undefined && !isForced && !outer.unit.isWide && isLeftTo(outer.loop, loop)) {
        gains.set(loop, gain);
        outcomes.set(loop, 'is left to the loop around it');
        return false;
      }
      const unit = visitLoop(callable, loop, runs);
      const turns = runs * Math.max(constantTrips(loop) ?? Infinity, 1);
      for (const child of childrenOf(loop)) visitLoops(callable, child, turns, unit && { loop, unit });
      return false;
    });

  const visitFunction = (callable: Callable, hasLoops: boolean): void => {
    const { owner, syntax, params, result } = callable;
    if (syntax.isConstant || syntax.isStream || callable === owner?.init || (owner && owner.kind !== 'class')) return;
    if (visibleTypeParams(callable).length > 0 || ![...params, { type: result }].every(isPlainParam)) return;
    const isWide = !hasLoops && someExpr(callable.body!, looksWide);
    const recurses = callees.isRecursive(callable) && branches(callees, callable);
    const size =
      recurses || !['int', 'uint', 'real', 'bool', 'char', 'unit'].includes(result.kind)
        ? undefined
        : allocationSize(callable);
    if (!recurses && !isWide && size === undefined) return;

    const entry = attempt(() => functionEntry(callees, callable));
    if (entry instanceof Refusal) return void (recurses && outcomes.set(callable, entry));
    const { unit, gain } = entry;
    const pays = unit.loops.size === 0 && !unit.recurses && unit.isWide && (isForced || gain >= 2 * CALL);
    const isSized = size !== undefined && unit.loops.size > 0 && !callees.isRecursive(callable);
    if (!(recurses || pays || isSized) || callees.checksRaces(callable)) return;
    if (isSized) add(callable, callable, { ...entry, size, gain: OWN_ITEM }, 'flat');
    else add(callable, callable, entry, recurses ? 'recursion' : 'call');
  };

  for (const callable of callablesOf(checked)) {
    if (!callable.body || callable.syntax.extern) continue;
    visitFunction(callable, someExpr(callable.body, isLoop));
    const isMain = callable.name === 'main' && callable.owner?.name === 'Main';
    visitLoops(callable, callable.body, isMain ? 1 : Infinity);
  }
  const metered = new Map<Expr, number>();
  for (const [key, { loops, trigger }] of sites)
    if (trigger === 'nest' || trigger === 'countedNest')
      for (const loop of loops) if (loop !== key && gains.has(loop)) metered.set(loop, gains.get(loop)!);
  return { sites, metered, notes: () => [...outcomes].map(([key, outcome]) => noteOn(key, outcome, sites)) };
}

function kernelOf({ functions, layouts }: Unit, isOneCall: boolean): k.Kernel {
  const hasIntegers = layouts.some((each) => each.kind === 'array' && k.typeOf(each.items.shape) === 'i64');
  return { functions: hasIntegers ? [...functions, widener()] : functions, isOneCall };
}

const placeOfSite = (key: Expr | Callable): string => placeOf('syntax' in key ? key.syntax.name.span : key.span);

/** @param outcome Why it has no kernel of its own, if it has none. */
function noteOn(key: Expr | Callable, outcome: Refusal | string | undefined, sites: Kernels['sites']): string {
  const subject = `${placeOfSite(key)}: ${'syntax' in key ? `\`${key.name}\`` : 'the loop'}`;
  if (outcome === undefined) return `${subject} is compiled to WebAssembly`;
  const [outer] = [...sites].find(([, { loops }]) => !('syntax' in key) && loops.has(key)) ?? [];
  if (outer) return `${subject} is part of the kernel at ${placeOfSite(outer)}`;
  const reason = typeof outcome === 'string' ? outcome : `${outcome.reason()} (${placeOf(outcome.span)})`;
  return `${subject} stays JavaScript: it ${reason}`;
}
