/**
 * What each built-in operation can do. The capability checks and the analyses ask here, and keep no lists of their own,
 * so a new operation does not compile until it has a row.
 */
import type { Expr, Operation } from './tree.ts';

export interface OperationEffects {
  /** The code around it may have to pause, and so is compiled as a generator. */
  readonly blocks: boolean;
  /** While it is paused, its actor handles other messages, which may change the actor's fields. */
  readonly letsMessagesIn: boolean;
  /** Its last argument is a closure that runs apart from the caller, perhaps later and in another actor. */
  readonly spawns: boolean;
  /** Its arguments outlive it, so it becomes an owner of the linear ones. */
  readonly keepsArguments: boolean;
  /** It hands its argument to whoever called the method, as the reply or as an item of the stream. */
  readonly replies: boolean;
  /** Its result is held by its first argument, which goes on holding it. */
  readonly projects: boolean;
  /** It takes constant time, and has no effect but a fault. */
  readonly isTrivial: boolean;
  /** It neither prints, sends nor waits, so nothing can tell when it ran relative to other threads. */
  readonly isQuiet: boolean;
}

const NONE: OperationEffects = {
  blocks: false,
  letsMessagesIn: false,
  spawns: false,
  keepsArguments: false,
  replies: false,
  projects: false,
  isTrivial: false,
  isQuiet: false,
};

function can(...effects: (keyof OperationEffects)[]): OperationEffects {
  return { ...NONE, ...Object.fromEntries(effects.map((effect) => [effect, true])) };
}

export const operations: Readonly<Record<Operation, OperationEffects>> = {
  get: can('blocks', 'projects'),
  await: can('blocks', 'letsMessagesIn'),
  suspend: can('blocks', 'letsMessagesIn'),
  forward: can('blocks', 'keepsArguments', 'replies'),
  chain: can('spawns', 'keepsArguments'),
  async: can('spawns', 'keepsArguments'),
  yield: can('blocks', 'keepsArguments', 'replies'),
  endStream: NONE,
  eos: can('blocks'),
  getNext: can('blocks', 'projects'),
  parMerge: can('keepsArguments', 'isQuiet'),
  parMap: can('spawns', 'keepsArguments', 'isQuiet'),
  print: NONE,
  perror: NONE,
  exit: NONE,
  abort: NONE,
  assertionFailed: can('isQuiet'),
  throw: can('isQuiet'),
  not: can('isTrivial', 'isQuiet'),
  negate: can('isTrivial', 'isQuiet'),
  length: can('isTrivial', 'isQuiet'),
  newArray: can('isQuiet'),
  range: can('isTrivial', 'isQuiet'),
  concatenate: can('keepsArguments', 'isQuiet'),
  layOutNumber: can('isQuiet'),
  pad: can('isQuiet'),
  startReading: NONE,
  stopReading: NONE,
  sanitize: NONE,
  describe: can('isQuiet'),
};

/** Whether an expression is an operation that has an effect. */
export function does(expr: Expr, effect: keyof OperationEffects): boolean {
  return expr.kind === 'operation' && operations[expr.operation][effect];
}

/** Whether an expression waits for something that the code after it needs, as opposed to pausing after a reply. */
export function waits(expr: Expr): boolean {
  return does(expr, 'blocks') && !does(expr, 'replies');
}
