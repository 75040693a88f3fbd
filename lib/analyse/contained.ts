/**
 * Finds code that is *contained*: it consumes no linear field or item, and all that runs before it ends is in plain view in
 * its own module. Checks at run time are left out around such code. Whatever is not known to be contained is taken not
 * to be, so an omission here costs only time.
 */
import type { Module } from '../resolve/module.ts';
import { slotOf } from '../types/capabilities/paths.ts';
import { isActor, isLinear } from '../types/modes.ts';
import { operations } from '../types/operations.ts';
import type { Callable } from '../types/symbols.ts';
import { childrenOf, type Expr, someExpr, walk } from '../types/tree.ts';
import { isNumeric, isString, type Type } from '../types/type.ts';
import { directCallee } from './dispatch.ts';

/** Whether a value has no code of the program's behind it, for printing or comparing it to run. */
function isScalar(type: Type): boolean {
  return isNumeric(type) || isString(type) || ['bool', 'char', 'unit', 'null'].includes(type.kind);
}

export class Containment {
  private readonly known = new Map<Callable, boolean>();

  constructor(private readonly module: Module) {}

  holds(code: Expr): boolean {
    return !someExpr(code, (expr) => !this.holdsFor(expr));
  }

  /** The same for what an expression does itself, once its children have run. */
  holdsFor(expr: Expr): boolean {
    const step = this.stepOf(expr);
    return typeof step === 'boolean' ? step : this.holdsIn(step);
  }

  /** A search that finds nothing clears all the callables that it has been through. */
  private holdsIn(start: Callable): boolean {
    const reached = new Set([start]);
    for (const callable of reached) {
      let holds = this.known.get(callable);
      if (holds === undefined)
        walk(callable.body!, (expr) => {
          const step = this.stepOf(expr);
          if (step === false) holds = false;
          else if (step !== true) reached.add(step);
          return holds;
        });
      if (holds !== false) continue;
      this.known.set(callable, false).set(start, false);
      return false;
    }
    for (const callable of reached) this.known.set(callable, true);
    return true;
  }

  /** Whether an expression is contained, apart from its children; or the callable on which that depends. */
  private stepOf(expr: Expr): boolean | Callable {
    switch (expr.kind) {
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
      case 'convert':
      case 'closure':
      case 'declare':
      case 'assign':
      case 'borrow':
      case 'block':
      case 'if':
      case 'match':
      case 'while':
      case 'repeat':
      case 'for':
      case 'break':
      case 'continue':
      case 'return':
        return true;
      case 'consume':
        return !isLinear(expr.type) || slotOf(expr.place).kind === 'variable';
      case 'format':
        return expr.items.every(({ type }) => isScalar(type));
      case 'binary':
        return [expr.left, expr.right].some((operand) => isScalar(operand.type) || isEmpty(operand));
      case 'operation': {
        const { isTrivial } = operations[expr.operation];
        return isTrivial || ['newArray', 'print', 'assertionFailed'].includes(expr.operation);
      }
      case 'call':
      case 'method':
      case 'new': {
        if (expr.kind === 'new' && !expr.nominal.init) return !isActor(expr.type);
        const callee = directCallee(expr);
        if (callee?.owner?.builtin === 'String') return childrenOf(expr).every(({ type }) => isScalar(type));
        // Code must depend on another module only through its interface.
        return callee?.module === this.module && callee.body && !this.module.compiled ? callee : false;
      }
      case 'send':
      case 'invoke':
      case 'try':
      case 'embed':
      case 'embedC':
      case 'script':
      case 'error':
        return false;
    }
  }
}

function isEmpty(expr: Expr): boolean {
  return expr.kind === 'convert' ? isEmpty(expr.value) : expr.kind === 'constant' || expr.kind === 'nothing';
}
