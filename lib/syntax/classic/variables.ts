/** Every classic variable can be assigned. The tree says which ones are, so the parser keeps track of them. */
import type { Expr, Name } from '../tree.ts';
import { block, declare, named } from './nodes.ts';

/** A declaration, which becomes mutable when the first assignment to it is read. */
export interface Declared {
  mutable: boolean;
}

interface Closure {
  /** The outer variables that the closure assigns, which changes only its own copies. */
  readonly assigned: Map<string, Name>;
  usesActor: boolean;
}

interface Entry {
  readonly declared: Declared;
  readonly closure: Closure | undefined;
  readonly shadowed: Entry | undefined;
}

export class Variables {
  private readonly entries = new Map<string, Entry | undefined>();
  private readonly names: string[] = [];
  private closure: Closure | undefined;

  has(name: string): boolean {
    return this.entries.get(name) !== undefined;
  }

  add<T extends Declared>({ text }: Name, declared: T): T {
    this.entries.set(text, { declared, closure: this.closure, shadowed: this.entries.get(text) });
    this.names.push(text);
    return declared;
  }

  noteAssignment(name: Name): void {
    const entry = this.entries.get(name.text);
    if (!entry) return;
    if (entry.closure === this.closure) entry.declared.mutable = true;
    else this.closure!.assigned.set(name.text, name);
  }

  noteActorUse(): void {
    if (this.closure) this.closure.usesActor = true;
  }

  /** Begins a scope. One that is not closed ends with the scope around it. */
  open(): { close: () => void } {
    const { length } = this.names;
    return {
      close: () => {
        for (const name of this.names.splice(length)) this.entries.set(name, this.entries.get(name)!.shadowed);
      },
    };
  }

  scoped<T>(parse: () => T): T {
    const scope = this.open();
    try {
      return parse();
    } finally {
      scope.close();
    }
  }

  inClosure(parseBody: () => Expr): { body: Expr; usesActor: boolean } {
    const outer = this.closure;
    const closure: Closure = (this.closure = { assigned: new Map(), usesActor: false });
    try {
      const body = this.scoped(parseBody);
      const { usesActor, assigned } = closure;
      const copies = [...assigned.values()].map((name) => declare(name, named(name), true, startOf(body)));
      if (outer) outer.usesActor ||= usesActor;
      return { body: copies.length > 0 ? block([...copies, body], body.span) : body, usesActor };
    } finally {
      this.closure = outer;
    }
  }
}

function startOf({ span }: Expr): Expr['span'] {
  return { ...span, end: span.start };
}
