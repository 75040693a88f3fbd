/**
 * Decides when a loop or a function runs as WebAssembly, and runs it. JavaScript asks once it has done `patience` of work.
 * The kernel accepts if the work that is expected, or what earlier calls have saved, pays for copying its data; so a loop of
 * unknown length is handed over once it has run for about as long as that takes, as in the ski rental problem. Only counts
 * decide, never the clock. A call is a transaction: after a trap nothing has changed, and JavaScript goes on to the fault.
 */
import { type Arena, arenaOf } from './arena.ts';
import { Copies } from './copies.ts';
import { Address, Cost, type Description, Status } from './layout.ts';

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  RuntimeError: new () => Error;
  compile(bytes: Uint8Array): Promise<object>;
};

const enum Work {
  /** How much JavaScript does between two questions, at least. */
  LeastPatience = 4000,
  /** How much a kernel does between two pauses, in which the engine can move to its optimised code. */
  Slice = 2_000_000,
  /** The most that counts of one loop, which keeps the meter exact. */
  Most = 1e12,
  /** The largest patience and quota, so that they stay small integers. */
  MostSteps = 0x3fff_ffff,
}

/** The work that JavaScript has done in loops that are part of some kernel. */
export const meter = { work: 0.5 };

export function spend(trips: number, gain: number): void {
  if (trips > 0) meter.work += Math.min(trips * gain, Work.Most);
}

class Kernel {
  /** What JavaScript may do before it asks again: in work for a nest, and otherwise in iterations or calls. */
  patience = 0;
  /** The patience that it last gave. */
  private granted = 0;
  /** The work that JavaScript has done in its place. It compiles only once that would have paid for the start. */
  private heat = 0;
  /** What its calls have saved, less what they have cost. */
  private balance = 0;
  /** By how much the work that is expected has to exceed the cost. Losses raise it. */
  private caution = 1;
  private traps = 0;
  private quota = 1;
  private module: object | 'refused' | undefined;
  /** The work in a unit of patience. */
  private readonly unit: number;
  private readonly copies: Copies;

  constructor(private readonly description: Description) {
    const { trigger, gain } = description;
    this.copies = new Copies(description);
    this.unit = trigger === 'nest' || trigger === 'countedNest' ? 1 : gain;
    // A recursion asks at its first call, which is the only one known to be the outermost.
    if (trigger !== 'recursion') this.wait(0);
  }

  /** For a loop whose length is known at its start. */
  isDue(trips: number): boolean {
    if (!(trips > 0)) return false;
    spend(trips, this.unit);
    if (trips > this.patience) return true;
    this.patience = (this.patience - trips) | 0;
    return false;
  }

  /**
   * Gives `[status, result, ...outputs]` if the kernel has done the work.
   * @param steps In the unit of `patience`: the length of a flat loop, or what another has done since it last asked.
   */
  enter(steps: number, inputs: unknown[]): unknown[] | undefined {
    const { description, granted, unit } = this;
    const { trigger, isForced } = description;
    if (this.module === 'refused') return this.refuse();
    const isKnown = trigger === 'flat' || trigger === 'call';
    const spent = (trigger === 'recursion' ? granted : isKnown ? granted + steps : steps) * unit;
    let expected = trigger === 'recursion' ? 0 : steps * unit;
    if (trigger === 'countedNest') {
      const [index, start, last] = [Number(inputs[0]), Number(inputs[1]), Number(inputs[2])];
      expected *= (last - index + 1) / Math.max(index - start, 1);
    }
    const isFirstCall = trigger === 'recursion' && this.heat === 0;
    this.heat += Math.min(spent, Work.Most) + 1;
    if (trigger === 'open' || trigger === 'recursion') meter.work += spent;
    if (trigger === 'recursion') this.balance += spent / 16;
    if (!isForced && !isFirstCall && this.heat + expected < Cost.Start) return this.wait(0);
    // Without a way to tell how long a recursion will take, copying its data once costs no more than making it did.
    const budget = isForced || isFirstCall ? Infinity : Math.max(expected / this.caution, this.balance);
    const out = this.attempt(inputs, budget, isFirstCall);
    this.copies.clear();
    if (out && trigger === 'flat') meter.work -= Math.min(expected, Work.Most);
    return out;
  }

  private attempt(inputs: unknown[], budget: number, isFirstCall: boolean): unknown[] | undefined {
    const { description, copies } = this;
    const { trigger, outputs } = description;
    let arena: Arena | undefined;
    let status: Status = Status.Paused;
    let work = 0;
    try {
      if (!copies.plan(inputs, budget)) {
        const search = 16 * Cost.ManyReferences * copies.count;
        // Asking costs time too, so a site that keeps being declined asks ever less often.
        const longer = 2 * this.granted * this.unit;
        const isKnown = trigger === 'flat' || trigger === 'call';
        return this.wait(Math.max(isKnown ? Math.min(Math.max(copies.cost, longer), Work.Slice / 16) : longer, search));
      }
      if (isFirstCall && !description.isForced && copies.cost < Cost.Start / 16) return this.wait(0);
      const module = (this.module ??= this.compile());
      if (typeof module === 'string') return this.refuse();
      arena = arenaOf(copies.size);
      const { run, widen } = arena.exportsOf(module);
      copies.copyIn(arena, inputs, widen);
      while (status === Status.Paused) {
        status = run(this.quota);
        arena.refresh();
        const slice = arena.reals[Address.Work >> 3]!;
        work += slice;
        if (status === Status.Paused && slice < Work.Slice) this.quota = Math.min(2 * this.quota, Work.MostSteps);
      }
    } catch (error) {
      return this.fail(error, arena, work + copies.cost);
    }
    copies.copyOut();

    const out = new Array<unknown>(2 + outputs.length);
    out[0] = status;
    if (status === Status.Returned) out[1] = copies.get(Address.Result, description.result!);
    for (let at = 0; at < outputs.length; at++)
      out[2 + at] = copies.get(Address.Inputs + 8 * outputs[at]!, description.inputs[outputs[at]!]![0]);
    this.settle(work, copies.cost);
    meter.work += copies.cost;
    return out;
  }

  private compile(): object | 'refused' {
    const bytes = Uint8Array.from(atob(this.description.code), (char) => char.charCodeAt(0));
    try {
      return new WebAssembly.Module(bytes);
    } catch (error) {
      // Some browsers compile only 4 KB synchronously. A host may also lack WebAssembly, or have a policy against it.
      if (error instanceof RangeError)
        WebAssembly.compile(bytes).then(
          (module) => {
            this.module = module;
            this.wait(0);
          },
          () => {},
        );
      return 'refused';
    }
  }

  private wait(work: number): undefined {
    const steps = Math.ceil(Math.max(work, Work.LeastPatience) / this.unit);
    this.patience = this.granted = this.description.isForced ? 0 : Math.min(steps, Work.MostSteps) | 0;
    return undefined;
  }

  private refuse(): undefined {
    this.module = 'refused';
    this.patience = Work.MostSteps;
    return undefined;
  }

  /** JavaScript now has to repeat what was lost, and gets some more time with each trap. */
  private fail(error: unknown, arena: Arena | undefined, lost: number): undefined {
    if (typeof this.module === 'object') arena?.forget(this.module);
    // Anything but a trap means that the stack or the memory is short, and JavaScript copes better with that.
    if (!arena || !(error instanceof WebAssembly.RuntimeError)) return this.refuse();
    this.heat = -(lost + Cost.Start) * 2 ** ++this.traps;
    this.balance = 0;
    return this.wait(0);
  }

  private settle(work: number, cost: number): void {
    this.heat = Math.max(this.heat, Cost.Start);
    this.balance = Math.max(0, Math.min(this.balance + work - cost, Math.max(16 * cost, Cost.Start / 16)));
    this.caution = work >= cost ? 1 : Math.min(2 * this.caution, 64);
    if (this.balance >= cost) this.patience = this.granted = 0;
    else this.wait(this.description.trigger === 'flat' ? 0 : cost * this.caution);
  }
}

export function kernel(description: Description): Kernel {
  return new Kernel(description);
}
