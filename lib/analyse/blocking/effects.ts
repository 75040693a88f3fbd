/**
 * The may-block analysis, first half: what each module's code says about blocking, as implications between facts.
 *
 * A fact is "this callable may block", "it may be given a closure that blocks", or "some closure of this shape may block".
 * The facts of a trait's method stand for all its implementations. A module's implications are plain data that mention
 * other modules only by name, so they can be stored with it; `solver.ts` solves those of a whole program.
 */
import { COMPARISON_METHODS, type ComparisonMethod, comparisonMethod } from '../../types/comparison.ts';
import { ownShow, printsByContent, showsWithin, structureOf } from '../../types/content.ts';
import { findMethod, hasTrait } from '../../types/members.ts';
import { isActor } from '../../types/modes.ts';
import { does } from '../../types/operations.ts';
import { type Callable, callablesOf, type CheckedModule, isRequired, type Variable } from '../../types/symbols.ts';
import { type Expr, type ExprOf, walk, withoutConversion } from '../../types/tree.ts';
import { isClass, partsOf, selfType, type Type, unborrowed } from '../../types/type.ts';
import { isActorClass, isVirtual, staysInActor } from '../dispatch.ts';
import { idOf, isAboutSize, sizeFact } from './inlinable.ts';

export type Fact = string;
export type Implication = readonly [cause: Fact, effect: Fact];

export const ALWAYS: Fact = 'always';
/** Holds where code that the compiler has not seen may supply closures and implement traits. */
export const UNSEEN: Fact = 'unseen';
/** Stands, among a call's causes, for "a closure that the current function was given blocks". */
export const OWN_PARAM: Fact = 'own parameter';
export const CLOSURE_MADE = 'made ';
export const CLOSURE_CALLED = 'called ';

// Interface files of format 1 store these texts. A fact with `some` is about any implementation of a trait's method.
export const blocks = (callable: Callable): Fact => `blocks ${idOf(callable)}`;
export const getsBlockingClosure = (callable: Callable): Fact => `fed ${idOf(callable)}`;
export const someBlocks = (method: Callable): Fact => `some blocks ${idOf(method)}`;
export const someGetsBlockingClosure = (method: Callable): Fact => `some fed ${idOf(method)}`;

/** The library calls a fitting method as if it were that of its own trait, which the class need not list. */
const SOME_COMPARISON_BLOCKS: Readonly<Record<ComparisonMethod, Fact>> = {
  compare: 'some blocks std:Std Ord$compare',
  eq: 'some blocks std:Std Eq$eq',
  get_hash: 'some blocks std:Hash.Hashable Hashable$get_hash',
};

const SOME_SHOW_BLOCKS: Fact = 'some blocks std:Std Show$show';

/** What makes printing a value of a type block: the `show` methods of the objects in it. */
export function showCauses(shown: Type, byContent = false): Fact[] {
  const type = unborrowed(shown);
  if (byContent || printsByContent(type))
    return showsWithin(type).map((method) => (method === 'unknown' ? SOME_SHOW_BLOCKS : blocks(method)));
  if (type.kind === 'maybe' || type.kind === 'array' || type.kind === 'tuple')
    return partsOf(type).flatMap((part) => showCauses(part));
  if (type.kind === 'param') return [SOME_SHOW_BLOCKS];
  if (!hasTrait(type, 'Show') || isActor(type)) return [];
  return [isClass(type) ? blocks(findMethod(type, 'show')!.method) : SOME_SHOW_BLOCKS];
}

export const isAboutDispatch = (fact: Fact): boolean =>
  fact.startsWith(CLOSURE_MADE) || fact.startsWith('some blocks ');
export const isAboutOneBody = (fact: Fact): boolean => fact.startsWith('blocks ') || isAboutSize(fact);
export const isAboutArguments = (fact: Fact): boolean => fact.startsWith('fed ') || fact.startsWith('some fed ');

export function takesClosures({ params }: Callable): boolean {
  return params.some(({ type }) => isFunction(type));
}

function isFunction(type: Type): boolean {
  return unborrowed(type).kind === 'function';
}

/** As much of a function type as survives erasure and subtyping; `*` may be anything. */
export function shapeOf(type: Type): string {
  const bare = unborrowed(type);
  return bare.kind === 'function' ? [...bare.params, bare.result].map(erasedKind).join(',') : '';
}

/** The same text for any two types of which one may be a subtype of the other, unless one of them gives `*`. */
function erasedKind(type: Type): string {
  switch (type.kind) {
    case 'borrowed':
      return erasedKind(type.item);
    case 'param':
    case 'never':
    case 'null':
      return '*';
    case 'composite':
    case 'union':
      return 'object';
    case 'int':
    case 'uint':
    case 'real':
    case 'bool':
    case 'char':
    case 'unit':
    case 'range':
    case 'error':
    case 'array':
    case 'maybe':
    case 'future':
    case 'stream':
    case 'par':
    case 'object':
    case 'function':
    case 'tuple':
    case 'c':
      return type.kind;
  }
}

/** The effects of one callable's body. */
export class Effects {
  /** What makes each call or wait in it block. */
  readonly causes = new Map<Expr, readonly Fact[]>();
  readonly closures = new Map<Expr, Fact>();
  private readonly known = new Map<Variable, ExprOf<'closure'>>();

  constructor(
    private readonly callable: Callable,
    private readonly implications: Implication[],
  ) {
    const { body, syntax } = callable;
    if (syntax.isStream) this.imply([ALWAYS], blocks(callable));
    if (body) this.scan(body, blocks(callable), false);
  }

  private imply(causes: readonly Fact[], effect: Fact): void {
    for (const cause of causes)
      this.implications.push([cause === OWN_PARAM ? getsBlockingClosure(this.callable) : cause, effect]);
  }

  private factOf(closure: Expr): Fact {
    let fact = this.closures.get(closure);
    if (!fact) this.closures.set(closure, (fact = `${blocks(this.callable)} ${this.closures.size}`));
    return fact;
  }

  private scan(body: Expr, self: Fact, inClosure: boolean): void {
    const contained = new Set<Expr>();
    walk(body, (expr) => {
      if (expr.kind === 'closure') {
        this.scan(expr.body, this.factOf(expr), true);
        if (!contained.has(expr)) this.imply([this.factOf(expr)], CLOSURE_MADE + shapeOf(expr.type));
        return false;
      }
      if (expr.kind === 'operation' && does(expr, 'spawns')) contained.add(expr.args.at(-1)!);
      if (expr.kind === 'declare') {
        const value = withoutConversion(expr.value);
        if (value.kind === 'closure' && !expr.variables[0]!.changes) this.known.set(expr.variables[0]!, value);
      }
      const causes = this.causesOf(expr);
      if (causes.length === 0) return true;
      this.causes.set(expr, causes);
      // Calling a closure parameter does not make a function block. It gives the function a second, blocking form.
      this.imply(inClosure ? causes : causes.filter((cause) => cause !== OWN_PARAM), self);
      return true;
    });
  }

  private causesOf(expr: Expr): Fact[] {
    switch (expr.kind) {
      case 'invoke':
        return [this.valueBlocks(expr.closure)];
      case 'call':
        return expr.callee.syntax.extern || expr.callee.syntax.isConstant
          ? []
          : [blocks(expr.callee), ...this.passClosures(expr.callee, expr.args, getsBlockingClosure)];
      case 'new': {
        const { init } = expr.nominal;
        const given = init ? this.passClosures(init, expr.args, getsBlockingClosure) : [];
        return init && !isActorClass(expr.nominal) ? [blocks(init), ...given] : [];
      }
      case 'method':
      case 'send': {
        const [own, given] = isVirtual(expr) ? [someBlocks, someGetsBlockingClosure] : [blocks, getsBlockingClosure];
        const causes = [own(expr.callee), ...this.passClosures(expr.callee, expr.args, given)];
        return expr.kind === 'method' ? causes : [];
      }
      case 'format':
        return expr.items.flatMap(({ type }) => showCauses(type, expr.byContent));
      case 'operation':
        // A `>>` whose closure can be shared does not block: each item that has to wait becomes a task.
        if (expr.operation === 'chain' || (expr.operation === 'parMap' && staysInActor(expr)))
          return [this.valueBlocks(expr.args[1]!)];
        return does(expr, 'blocks') ? [ALWAYS] : [];
      case 'constant':
      case 'variable':
      case 'this':
      case 'nothing':
      case 'just':
      case 'tuple':
      case 'array':
      case 'field':
      case 'index':
      case 'item':
      case 'binary':
      case 'convert':
      case 'closure':
      case 'declare':
      case 'assign':
      case 'consume':
      case 'borrow':
      case 'block':
      case 'if':
      case 'match':
      case 'while':
      case 'repeat':
      case 'for':
      case 'try':
      case 'break':
      case 'continue':
      case 'return':
      case 'embed':
      case 'embedC':
      case 'script':
      case 'error':
        return [];
    }
  }

  /** Records that the callee gets a blocking closure if one of these arguments blocks, and gives their facts. */
  private passClosures(callee: Callable, args: readonly Expr[], given: (callee: Callable) => Fact): Fact[] {
    const causes = args
      .filter((_, index) => isFunction(callee.params[index]!.type))
      .map((arg) => this.valueBlocks(arg));
    this.imply(causes, given(callee));
    return causes;
  }

  private valueBlocks(expr: Expr): Fact {
    const value = withoutConversion(expr);
    if (value.kind === 'closure') return this.factOf(value);
    if (value.kind === 'variable' && !value.variable.changes) {
      const closure = this.known.get(value.variable);
      if (closure) return this.factOf(closure);
      if (this.callable.params.some((param) => param === value.variable)) return OWN_PARAM;
    }
    return CLOSURE_CALLED + shapeOf(expr.type);
  }
}

export interface ModuleEffects {
  readonly implications: readonly Implication[];
  readonly bodies: ReadonlyMap<Callable, Effects>;
}

export function analyseEffects(module: CheckedModule): ModuleEffects {
  const implications: Implication[] = [];
  const bodies = new Map<Callable, Effects>();
  for (const callable of callablesOf(module)) {
    bodies.set(callable, new Effects(callable, implications));
    const size = sizeFact(callable);
    if (size) implications.push([ALWAYS, size]);
    if (takesClosures(callable)) implications.push([UNSEEN, getsBlockingClosure(callable)]);
    if (callable.owner?.kind === 'trait')
      implications.push([UNSEEN, someBlocks(callable)], [UNSEEN, someGetsBlockingClosure(callable)]);
    // A JavaScript object may stand for an active trait, and its answers have to be waited for.
    if (isRequired(callable) && isActorClass(callable.owner!)) implications.push([ALWAYS, someBlocks(callable)]);
  }
  for (const nominal of module.nominals) {
    for (const name of nominal.kind === 'class' ? COMPARISON_METHODS : []) {
      const found = comparisonMethod(selfType(nominal), name);
      if (found) implications.push([blocks(found.method), SOME_COMPARISON_BLOCKS[name]]);
    }
    const show = nominal.kind === 'class' && structureOf(selfType(nominal)) && ownShow(selfType(nominal));
    if (show) implications.push([blocks(show), SOME_SHOW_BLOCKS]);
    for (const declared of nominal.inclusions.flatMap(({ type }) => [...type.nominal.methods.values()])) {
      const { method } = findMethod(selfType(nominal), declared.name)!;
      implications.push(
        [blocks(method), someBlocks(declared)],
        [someGetsBlockingClosure(declared), getsBlockingClosure(method)],
      );
      // Where the trait has a type parameter and the class a function type, callers do not know that they pass a closure.
      method.params.forEach(({ type }, index) => {
        if (!isFunction(type) || isFunction(declared.params[index]!.type)) return;
        implications.push(
          [CLOSURE_CALLED + shapeOf(type), getsBlockingClosure(method)],
          [CLOSURE_CALLED + shapeOf(type), someBlocks(declared)],
        );
      });
    }
  }
  return { implications, bodies };
}
