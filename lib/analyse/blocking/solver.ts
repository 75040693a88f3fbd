/** The may-block analysis, second half: which facts hold in a program, and so which forms each callable needs. */
import type { Module } from '../../resolve/module.ts';
import type { Callable } from '../../types/symbols.ts';
import type { Type } from '../../types/type.ts';
import type { Form } from '../mangle.ts';
import {
  ALWAYS,
  blocks,
  CLOSURE_CALLED,
  CLOSURE_MADE,
  type Fact,
  getsBlockingClosure,
  type Implication,
  isAboutDispatch,
  isAboutOneBody,
  shapeOf,
  someBlocks,
  someGetsBlockingClosure,
  takesClosures,
  UNSEEN,
} from './effects.ts';
import { Sizes } from './inlinable.ts';

export class Blocking {
  readonly sizes = new Sizes();
  /** What holds in the program as it is. */
  private readonly closed = new Set([ALWAYS]);
  /** What may hold once other code is added. */
  private readonly open = new Set([ALWAYS, UNSEEN]);
  /** What holds in every program that has the code, whichever closures and classes it leaves out. */
  private readonly certain = new Set([ALWAYS]);
  private readonly effects = new Map<Fact, Fact[]>();
  private readonly made = new Set<Fact>();
  private readonly called = new Set<Fact>();

  /** @param isOpen Whether a module is compiled to serve any program, rather than this one. */
  constructor(readonly isOpen: (module: Module) => boolean) {}

  /** Adds implications and propagates them forward. The work depends on what is added, not on what is there already. */
  add(implications: readonly Implication[]): void {
    this.sizes.add(implications);
    const added = [...implications];
    for (const [cause, effect] of implications) {
      if (cause.startsWith(CLOSURE_CALLED) && !this.called.has(cause)) {
        this.called.add(cause);
        added.push([UNSEEN, cause]);
        for (const made of this.made) if (mayBeSameShape(made, cause)) added.push([made, cause]);
      }
      if (effect.startsWith(CLOSURE_MADE) && !this.made.has(effect)) {
        this.made.add(effect);
        for (const called of this.called) if (mayBeSameShape(effect, called)) added.push([effect, called]);
      }
    }
    for (const [cause, effect] of added) if (!this.effects.get(cause)?.push(effect)) this.effects.set(cause, [effect]);
    this.propagate(this.closed, added, () => true);
    this.propagate(this.open, added, () => true);
    this.propagate(this.certain, added, isAboutOneBody);
  }

  private propagate(holding: Set<Fact>, added: readonly Implication[], counts: (fact: Fact) => boolean): void {
    const pending = added.filter(([cause]) => holding.has(cause)).map(([, effect]) => effect);
    for (const fact of pending) {
      if (holding.has(fact) || !counts(fact)) continue;
      holding.add(fact);
      for (const effect of this.effects.get(fact) ?? []) pending.push(effect);
    }
  }

  /** Whether a module's code has to allow for a fact. */
  may(module: Module, fact: Fact): boolean {
    return (this.isOpen(module) ? this.open : this.closed).has(fact);
  }

  /** Whether a module's code can count on a fact. */
  must(module: Module, fact: Fact): boolean {
    return (this.isOpen(module) ? this.certain : this.closed).has(fact);
  }

  /** Whether a fact holds among the modules that are compiled together. JavaScript code adds none. */
  holds(fact: Fact): boolean {
    return this.closed.has(fact);
  }

  /** Whether the modules that are compiled together have a blocking closure that may be of this type. */
  closuresBlock(type: Type): boolean {
    return [...this.made].some((made) => this.closed.has(made) && mayBeSameShape(made, CLOSURE_CALLED + shapeOf(type)));
  }

  /** Whether a module has a closure, or a method behind a trait, that blocks in any program. */
  addsBlocking(implications: readonly Implication[]): boolean {
    return implications.some(([cause, effect]) => this.certain.has(cause) && isAboutDispatch(effect));
  }

  formsOf(callable: Callable): Form[] {
    if (this.must(callable.module, blocks(callable))) return ['blocking'];
    return this.mayBlock(callable.module, callable) ? ['plain', 'blocking'] : ['plain'];
  }

  /** Whether a callable may block, with any of the arguments that it is ever given. */
  mayBlock(module: Module, callable: Callable, isVirtual = false): boolean {
    const [own, given] = isVirtual ? [someBlocks, someGetsBlockingClosure] : [blocks, getsBlockingClosure];
    return this.may(module, own(callable)) || (takesClosures(callable) && this.may(module, given(callable)));
  }
}

export function mayBeSameShape(made: Fact, called: Fact): boolean {
  const a = made.slice(CLOSURE_MADE.length).split(',');
  const b = called.slice(CLOSURE_CALLED.length).split(',');
  return a.length === b.length && a.every((part, index) => part === b[index] || part === '*' || b[index] === '*');
}
