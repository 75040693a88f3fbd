/** The module that JavaScript imports in place of an Encore module. Encore modules import each other directly. */
import type { Blocking } from '../../analyse/blocking/solver.ts';
import {
  type BoundaryOptions,
  exportName,
  exportsOf,
  hostExterns,
  isCopied,
  memberName,
  PROVIDE,
  visibleMethods,
} from '../../analyse/exports.ts';
import { className } from '../../analyse/mangle.ts';
import { findSoleStreams } from '../../analyse/sole-streams.ts';
import * as ir from '../../ir/ir.ts';
import { type CheckedModule, type Nominal } from '../../types/symbols.ts';
import { selfType } from '../../types/type.ts';
import { Converters } from './converters.ts';
import { externId } from './foreign.ts';
import { freeParams, record } from './ir-helpers.ts';

/** @param program All the modules that it is compiled with. */
export function lowerFacade(
  checked: CheckedModule,
  program: readonly CheckedModule[],
  blocking: Blocking,
  options: BoundaryOptions,
): ir.Module {
  const { functions, nominals } = exportsOf(checked);
  const classes = nominals.filter((nominal) => nominal.kind === 'class' && !isCopied(nominal));
  const converters = new Converters(blocking, options, classes, findSoleStreams(checked));
  const exported = (name: string, value: ir.Expr): ir.Definition => ({
    kind: 'constant',
    name,
    value,
    isExported: true,
  });
  const wrapped = (name: string, typeParams: number, signature: ir.Expr): ir.Expr =>
    ir.primitive('exportFunction', [ir.constant(name), ir.constant(typeParams), signature]);
  const methodsOf = (type: Nominal): (readonly [string, ir.Expr])[] =>
    visibleMethods(selfType(type)).map((member) => {
      const { name, typeParams } = member.method;
      const signature = converters.signatures.method(member, selfType(type), type.typeParams, true);
      return [
        memberName(name, selfType(type)),
        wrapped(`${type.name}.${name}`, type.typeParams.length + freeParams(typeParams).length, signature),
      ];
    });
  const recordValue = (nominal: Nominal): ir.Expr => {
    const { name, typeParams } = nominal;
    const make = wrapped(name, typeParams.length, converters.signatures.construction(nominal, selfType(nominal)));
    const entries = methodsOf(nominal).map(([key, method]) => [key, ir.arrow([], method)] as const);
    return entries.length > 0 ? ir.primitive('withStatics', [make, { kind: 'object', entries }]) : make;
  };
  const valueOf = (nominal: Nominal): ir.Expr | undefined => {
    const { syntax, name, typeParams, composition, methods } = nominal;
    if (syntax.kind === 'case')
      return wrapped(name, typeParams.length, converters.signatures.construction(nominal, composition!));
    if (syntax.isRecord) return recordValue(nominal);
    if (nominal.kind === 'class') return converters.handleClass(selfType(nominal));
    return syntax.kind === 'data' && methods.size > 0 ? { kind: 'object', entries: methodsOf(nominal) } : undefined;
  };
  const wanted = hostExterns(program);
  const externs = wanted.map((extern): ir.Expr => ({
    kind: 'array',
    items: [extern.name, externId(extern)].map(ir.constant),
  }));
  const definitions = [
    ...nominals.flatMap((nominal) => {
      const [value, statics] = [valueOf(nominal), converters.signatures.statics(nominal)];
      const whole = statics ? ir.primitive('withStatics', [value ?? record({}), statics]) : value;
      return whole ? [exported(className(nominal), whole)] : [];
    }),
    ...functions.map((callable) => exported(exportName(callable, wanted), converters.signatures.value(callable))),
    ...(externs.length > 0 ? [exported(PROVIDE, ir.primitive('provider', [{ kind: 'array', items: externs }]))] : []),
  ];
  return { id: undefined, definitions: [...converters.definitions(), ...definitions], foreignNames: new Set() };
}
