/** Which linear variables closures have captured, at the point that a walk through a body has reached. */
import type { Span } from '../../diagnostics/source.ts';
import type { Variable } from '../symbols.ts';

export interface Capture {
  readonly span: Span;
  /** The closure stays in a `val` or is only lent, so it never leaves this function. */
  readonly stays: boolean;
}

export class Captures {
  /** A variable that holds a closure, and those that the closure captures, lead to one value: capturing one captures all. */
  private readonly aliases = new Map<Variable, Variable[]>();
  /** An undo log: each change, with what held before it, so that a branch costs only as much as it changes. */
  private readonly trail: [Variable, Capture | undefined][] = [];
  private current = new Map<Variable, Capture>();

  /** The state from which another body goes on, as each input of the REPL does from the one before. */
  fork(): Captures {
    const fork = new Captures();
    fork.current = new Map(this.current);
    for (const [variable, others] of this.aliases) fork.aliases.set(variable, [...others]);
    return fork;
  }

  /** For a body that has failed part of the way, so that none of its assignments can be counted on. */
  restoreEnded(mark = 0): void {
    for (const [variable, before] of this.trail.slice(mark)) this.set(variable, stricter(this.of(variable), before));
  }

  /** The variables that a capture of another may take along. */
  get aliased(): Variable[] {
    return [...this.aliases.keys()];
  }

  of(variable: Variable): Capture | undefined {
    return this.current.get(variable);
  }

  /**
   * Gives all the variables that the capture concerns.
   * @param name The variable that holds the closure.
   */
  add(variable: Variable, capture: Capture, name: Variable | undefined): Variable[] {
    const taken = new Set([variable]);
    if (!capture.stays) for (const each of taken) for (const alias of this.aliases.get(each) ?? []) taken.add(alias);
    else if (name) {
      for (const [from, to] of [
        [variable, name],
        [name, variable],
      ] as const)
        if (!this.aliases.get(from)?.push(to)) this.aliases.set(from, [to]);
    }
    for (const each of taken) this.change(each, capture);
    return [...taken];
  }

  /** The variable gets a value that no closure has. */
  replace(variable: Variable): void {
    if (this.current.has(variable)) this.change(variable, undefined);
  }

  /** Visits code that may not run, or not to its end, so that its assignments cannot be counted on afterwards. */
  perhaps(visit: () => void): void {
    const mark = this.trail.length;
    visit();
    this.restoreEnded(mark);
  }

  /** Visits code of which exactly one alternative runs. */
  choice(visit: (alternative: (visitIt: () => void) => void) => void): void {
    const outcomes = new Map<Variable, (Capture | undefined)[]>();
    const passing = new Map<Variable, Capture | undefined>();
    let alternatives = 0;
    visit((visitIt) => {
      const mark = this.trail.length;
      visitIt();
      alternatives += 1;
      const changes = this.trail.splice(mark).reverse();
      for (const variable of new Set(changes.map(([each]) => each))) {
        if (!outcomes.get(variable)?.push(this.of(variable))) outcomes.set(variable, [this.of(variable)]);
      }
      for (const [variable, before] of changes) {
        passing.set(variable, stricter(passing.get(variable), before));
        this.set(variable, before);
      }
    });
    // An exception or a jump can leave a branch half way, so what held there stays on the trail.
    for (const [variable, capture] of passing) if (capture) this.trail.push([variable, capture]);
    for (const [variable, ends] of outcomes)
      this.change(variable, ends.reduce(stricter, ends.length < alternatives ? this.of(variable) : undefined));
  }

  private change(variable: Variable, capture: Capture | undefined): void {
    this.trail.push([variable, this.of(variable)]);
    this.set(variable, capture);
  }

  private set(variable: Variable, capture: Capture | undefined): void {
    if (capture) this.current.set(variable, capture);
    else this.current.delete(variable);
  }
}

function stricter(a: Capture | undefined, b: Capture | undefined): Capture | undefined {
  return a?.stays === false ? a : (b ?? a);
}
