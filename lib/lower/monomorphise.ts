/**
 * A copy of a function or a class for each list of `template` arguments, made in the module that uses it. The engine then
 * learns the types of each copy apart. There is also one shared version, which is passed what it needs to know about its
 * arguments; it serves wherever they are not known until the program runs.
 */
import { className, copyName, functionName } from '../analyse/mangle.ts';
import { MAX_COPIES, MAX_TEMPLATE_PARTS } from '../types/json/uses.ts';
import { showType } from '../types/show.ts';
import { allTypeParams, type Callable, type Nominal, type TypeParam } from '../types/symbols.ts';
import { canTravel, isTemplateParam } from '../types/templates.ts';
import { contains, substitute, type Substitution, type Type } from '../types/type.ts';
import type { LoweringContext } from './builder.ts';
import { descriptorOf } from './descriptors.ts';

export interface Instantiation {
  readonly original: Callable | Nominal;
  /** The name of the copy's plain form. */
  readonly name: string;
  readonly bindings: Substitution;
}

export class Instantiations {
  /** The worklist of copies to lower. It grows meanwhile, as copies use other templates. */
  readonly wanted: Instantiation[] = [];
  private readonly known = new Map<Callable | Nominal, Map<string, Instantiation> | undefined>();
  private readonly names = new Set<string>();

  /** @param contextOf Gives the context in which a module's code is lowered for this one. */
  constructor(
    private readonly home: LoweringContext['module'],
    private readonly contextOf: (module: LoweringContext['module']) => LoweringContext,
  ) {}

  /** @param user The copy whose code has the arguments, if it is one. */
  find(
    original: Callable | Nominal,
    args: readonly Type[],
    user: Instantiation | undefined,
  ): Instantiation | undefined {
    const params = 'methods' in original ? original.typeParams : allTypeParams(original);
    if (!params.some(isTemplateParam)) return undefined;
    const bindings = new Map<TypeParam, Type>();
    params.forEach((param, index) => {
      if (isTemplateParam(param)) bindings.set(param, user ? substitute(args[index]!, user.bindings) : args[index]!);
    });
    let parts = 0;
    const types = [...bindings.values()];
    if (types.some((type) => contains(type, ({ kind }) => kind === 'param' || ++parts > MAX_TEMPLATE_PARTS)))
      return undefined;
    if (!this.known.has(original)) this.known.set(original, this.canCopy(original) ? new Map() : undefined);
    const copies = this.known.get(original);
    const key = JSON.stringify(types.map((type) => descriptorOf({ evidence: () => undefined }, type)));
    if (copies && !copies.has(key) && copies.size < MAX_COPIES) {
      const copy = { original, name: this.nameFor(original, types), bindings };
      copies.set(key, copy);
      this.wanted.push(copy);
    }
    return copies?.get(key);
  }

  private canCopy(original: Callable | Nominal): boolean {
    const { module } = original;
    if ('methods' in original) return module === this.home || canTravel(original);
    if (!original.body || (module !== this.home && !canTravel(original))) return false;
    // The trampoline knows the functions of a cycle of tail calls by their identity, which a copy would not share.
    const tails = this.contextOf(module).tailCalls.get(original);
    return tails?.bounces.size === tails?.neverStart.size;
  }

  private nameFor(original: Callable | Nominal, types: readonly Type[]): string {
    const base = 'methods' in original ? className(original) : functionName(original, 'plain');
    const hint = copyName(
      base,
      types.map((type) => showType(type)),
    );
    let name = hint;
    for (let count = 2; this.names.has(name); count++) name = `${hint}$${count}`;
    this.names.add(name);
    return name;
  }
}
