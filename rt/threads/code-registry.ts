/** Numbers a program's functions and classes. Every thread loads the same modules, so a message can name code by number. */
import { type Code, type ModulePlan, type Namespace, type Plan, Profile } from './plan.ts';

/** Things that every thread lists in the same order. */
class Table<T> {
  readonly items: T[] = [];
  readonly numbers = new Map<T, number>();

  add(item: T): void {
    this.numbers.set(item, this.items.push(item) - 1);
  }
}

export class CodeRegistry {
  readonly functions = new Table<Code>();
  readonly prototypes = new Table<object>();
  readonly identified = new Set<object>();

  /** @param namespaces The exports of the plan's modules. */
  constructor(plan: Plan, namespaces: readonly Namespace[]) {
    namespaces.forEach((namespace, index) => {
      for (const name of Object.keys(namespace).sort()) this.enter(name, namespace[name] as Code, plan.modules[index]!);
    });
  }

  private enter(name: string, code: Code, module: ModulePlan): void {
    this.functions.add(code);
    if (typeof code !== 'function') return;
    const learn = (each: Code, key: string): void => {
      const bare = key.replace(/\$blocking$/, '');
      if (Object.hasOwn(module.traits, bare)) each.$work = new Profile(module.traits[bare]);
    };
    learn(code, /\$closure\$(\d+)/.exec(name)?.[1] ?? name);
    if (!Object.hasOwn(code, '$types') && !name.endsWith('$Box')) return;
    const prototype = code.prototype as object;
    this.prototypes.add(prototype);
    if (module.identified.includes(name)) this.identified.add(prototype);
    for (const [method, { value }] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
      if (typeof value !== 'function') continue;
      this.functions.add(value as Code);
      learn(value as Code, `${name}.${method}`);
    }
  }
}
