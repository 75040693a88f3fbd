/** Calls from derived code, which cannot wait, and whose types have no parameters left. */
import type { Blocking } from '../../analyse/blocking/solver.ts';
import { type Form, methodName } from '../../analyse/mangle.ts';
import * as ir from '../../ir/ir.ts';
import { allTypeParams, type Callable } from '../../types/symbols.ts';
import type { ObjectType, Type } from '../../types/type.ts';
import { globalClass, globalFunction } from '../calls.ts';
import { evidenceFor } from '../values.ts';

const NO_EVIDENCE = { evidence: (): undefined => undefined };

export class DirectCalls {
  constructor(private readonly blocking: Blocking) {}

  function(callee: Callable, typeArgs: readonly Type[], args: readonly ir.Expr[]): ir.Expr {
    const evidence = evidenceFor(NO_EVIDENCE, allTypeParams(callee), typeArgs);
    return this.inSomeForm(callee, (form) => ir.call(globalFunction(callee, form), [...args, ...evidence]));
  }

  method(object: ir.Expr, callee: Callable, args: readonly ir.Expr[]): ir.Expr {
    return this.inSomeForm(callee, (form) => ir.call(ir.member(object, methodName(callee, form)), args));
  }

  /** Parameters beyond `given` take their defaults, which must not depend on other parameters. */
  construct({ nominal, args: typeArgs }: ObjectType, given: readonly ir.Expr[]): ir.Expr {
    const { init } = nominal;
    const defaults = (init?.params ?? [])
      .slice(given.length)
      .map(({ fallback }) => this.function(fallback!, typeArgs, []));
    const args = [...given, ...defaults];
    const evidence = evidenceFor(NO_EVIDENCE, nominal.typeParams, typeArgs);
    const callee = globalClass(nominal);
    return init && this.blocking.formsOf(init).includes('blocking')
      ? this.method({ kind: 'new', callee, args: evidence }, init, args)
      : { kind: 'new', callee, args: [...args, ...evidence] };
  }

  private inSomeForm(callee: Callable, call: (form: Form) => ir.Expr): ir.Expr {
    return this.blocking.formsOf(callee).includes('plain') ? call('plain') : ir.primitive('runNow', [call('blocking')]);
  }
}
