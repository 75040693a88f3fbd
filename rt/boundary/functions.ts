/** Calls across the boundary, in both directions. */
import { noticeContext, watchContexts } from '../actors/async-context.ts';
import type { Closure } from '../actors/closures.ts';
import { Future } from '../actors/future.ts';
import { Mailbox } from '../actors/mailbox.ts';
import { type Handler, Message, spread } from '../actors/messages.ts';
import { post, running, scheduler } from '../actors/scheduler.ts';
import { Fault, normaliseError } from '../faults.ts';
import { flush } from '../host.ts';
import { shared } from '../shared.ts';
import { futureType } from './asynchronous.ts';
import { type Converter, mismatch, namesOf, unknowns } from './converter.ts';
import { exposed } from './errors.ts';
import { orNull } from './values.ts';

export type Parameter = readonly [name: string, type: Converter, fallback?: (earlier: readonly unknown[]) => unknown];

export interface Signature {
  readonly params: readonly Parameter[];
  readonly result: Converter;
  /** The Encore code gives its result later, so `result` is that of a future or a stream. */
  readonly waits?: boolean;
  /** The last parameter is an array of the remaining arguments. */
  readonly isVariadic?: boolean;
  /** Takes the Encore forms of the object, if there is one, and of the arguments. */
  readonly call: (...args: unknown[]) => unknown;
}

/** A signature, for the type arguments of a method's class followed by its own. */
export type Generic = (types: readonly Converter[]) => Signature;

/** Makes a call from JavaScript, and gives its result still in Encore's form. */
export function invoke(
  title: string,
  { params, isVariadic, waits, call }: Signature,
  self: readonly unknown[],
  args: readonly unknown[],
): unknown {
  noticeContext(waits === true && !scheduler.state.isAwake);
  const entered: unknown[] = [];
  for (const [index, [name, type, fallback]] of params.entries()) {
    const arg = isVariadic && index === params.length - 1 ? args.slice(index) : args[index];
    entered.push(
      arg === undefined && fallback ? fallback(entered) : type.enter(arg, `${title}: parameter ${name} : ${type.name}`),
    );
  }
  try {
    return call(...self, ...entered);
  } catch (error) {
    throw exposed(normaliseError(error));
  } finally {
    flush();
  }
}

export function named<T extends object>(name: string, value: T): T {
  return Object.defineProperty(value, 'name', { value: name });
}

export function exportFunction(name: string, typeParams: number, generic: Generic): (...args: unknown[]) => unknown {
  watchContexts();
  let fixed: Signature | undefined;
  return named(name, (...args: unknown[]) => {
    const signature = typeParams > 0 ? generic(unknowns(typeParams)) : (fixed ??= generic([]));
    return signature.result.leave(invoke(name, signature, [], args));
  });
}

/** A constant is not computed before it is read. */
export function withStatics<T extends object>(type: T, members: Readonly<Record<string, () => unknown>>): T {
  for (const [name, make] of Object.entries(members)) {
    let value: unknown;
    Object.defineProperty(type, name, { get: () => (value ??= make()), enumerable: true, configurable: true });
  }
  return type;
}

/** The arguments for a JavaScript function, of which the last is an array of the remaining ones. */
export function callVariadic(
  callee: (...args: unknown[]) => unknown,
  self: unknown,
  args: readonly unknown[],
): unknown {
  return callee.apply(self, [...args.slice(0, -1), ...(args.at(-1) as unknown[])]);
}

/** Runs code that may block, but belongs to no actor, as a task. */
export function perform(self: object | null, handler: Handler, ...args: unknown[]): Future {
  return sendTo(new Mailbox(), self, handler, args);
}

function sendTo(mailbox: Mailbox, self: object | null, handler: Handler, args: readonly unknown[]): Future {
  const reply = new Future(mailbox);
  post(mailbox, new Message(self, spread, reply, handler, args, undefined));
  return reply;
}

/**
 * @param waits Whether some closure of this type may block, so that JavaScript gets a promise from each.
 * @param isLocal Whether it may hold an actor's state, and so has to wait as a part of that actor.
 */
export function functionType(
  params: readonly Converter[],
  result: Converter,
  waits = false,
  isLocal = false,
): Converter {
  return {
    get name() {
      return `(${namesOf(params)}) -> ${result.name}`;
    },
    parts: [...params, result],
    enter(value, where) {
      if (typeof value !== 'function') mismatch(where, 'a function', value);
      return (...args: unknown[]) =>
        result.enter(
          (value as (...args: unknown[]) => unknown)(...params.map((param, index) => param.leave(args[index]))),
          `${where}: its result`,
        );
    },
    leave: orNull((value) => {
      const closure = value as Closure;
      const home = isLocal ? running() : null;
      const signature: Signature = {
        params: params.map((type, index) => [String(index + 1), type]),
        result: waits ? futureType(result) : result,
        call: waits ? (...args) => sendTo(home ?? new Mailbox(), null, closure.blocking ?? closure, args) : closure,
      };
      return (...args: unknown[]) => signature.result.leave(invoke('an Encore closure', signature, [], args));
    }),
  };
}

const hostFunctions = /* @__PURE__ */ shared('externs', () => new Map<string, unknown>());

/** The function that the host has supplied for an `extern fun` without `from`. */
export function hostFunction(id: string, name: string): unknown {
  const supplied = hostFunctions.get(id);
  if (!supplied) throw new Fault('BadArgument', `the host has not supplied the extern function \`${name}\``);
  return supplied;
}

/** @param wanted The name and the id of each function that a program leaves to its host. */
export function provider(
  wanted: readonly (readonly [name: string, id: string])[],
): (functions: Readonly<Record<string, unknown>>) => void {
  return (functions) => {
    for (const [name, supplied] of Object.entries(functions)) {
      const ids = wanted.filter(([each]) => each === name);
      if (ids.length === 0) throw new TypeError(`there is no extern function \`${name}\` to supply`);
      if (typeof supplied !== 'function') mismatch(`the extern function \`${name}\``, 'a function', supplied);
      for (const [, id] of ids) hostFunctions.set(id, supplied);
    }
  };
}
