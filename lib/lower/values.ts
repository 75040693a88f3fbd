/** How values are represented, and the code that follows from a value's type. */
import { showCauses } from '../analyse/blocking/effects.ts';
import { evidenceOf, hasEvidence } from '../analyse/evidence.ts';
import { needsBox } from '../analyse/exports.ts';
import { type Evidence, evidenceName } from '../analyse/mangle.ts';
import { mayShowObjects } from '../analyse/recursion.ts';
import * as ir from '../ir/ir.ts';
import { isLibraryCollection, printsByContent, structureOf } from '../types/content.ts';
import { hasTrait } from '../types/members.ts';
import { isActor, isLinear } from '../types/modes.ts';
import { showType } from '../types/show.ts';
import type { TypeParam } from '../types/symbols.ts';
import { isClass, isString, partsOf, type Type, unborrowed } from '../types/type.ts';
import type { Builder } from './builder.ts';
import { comparisonOf } from './comparisons.ts';
import { descriptorOf } from './descriptors.ts';
import { heldLayout, layoutOf, layoutWith } from './layouts.ts';
import type { Instantiation } from './monomorphise.ts';
import { handingOn } from './recursion.ts';

type Scope = Pick<Builder, 'evidence'> & Partial<Pick<Builder, 'context'>>;

/** `Nothing` is `undefined` and `Just(x)` is `x`, unless `x` could itself be taken for `Nothing`. */
function mayLookEmpty(type: Type): boolean {
  const bare = unborrowed(type);
  return needsBox(bare) || bare.kind === 'param';
}

export function just(item: Type, value: ir.Expr): ir.Expr {
  return mayLookEmpty(item) ? ir.primitive('just', [value]) : { ...value, bounds: undefined };
}

export function fromJust(item: Type, value: ir.Expr): ir.Expr {
  return mayLookEmpty(item) ? ir.primitive('fromJust', [value]) : value;
}

/** What a field or an array's item holds before it is set. */
export function zeroOf(builder: Pick<Builder, 'evidence'>, type: Type): ir.Expr {
  switch (type.kind) {
    case 'int':
    case 'uint':
    case 'real':
    case 'c':
      return ir.constant(0);
    case 'bool':
      return ir.constant(false);
    case 'char':
      return ir.constant('\0');
    case 'unit':
    case 'maybe':
      return ir.UNDEFINED;
    case 'range':
      return { kind: 'new', callee: ir.runtime('Range'), args: [0, -1, 1].map(ir.constant) };
    case 'tuple':
      return { kind: 'array', items: type.items.map((item) => zeroOf(builder, item)) };
    case 'param':
      return (hasEvidence(type.param, 'zero') ? builder.evidence(type.param, 'zero') : undefined) ?? ir.NULL;
    case 'never':
    case 'null':
    case 'error':
    case 'array':
    case 'future':
    case 'stream':
    case 'par':
    case 'object':
    case 'composite':
    case 'function':
    case 'union':
    case 'borrowed':
      return ir.NULL;
  }
}

export function evidenceParams(params: readonly TypeParam[]): (ir.Local & { param: TypeParam; kind: Evidence })[] {
  return evidenceOf(params).map(({ param, kind }) => ({ hint: evidenceName(param, kind), param, kind }));
}

/** @param copy What is called, if it is a copy. That has the evidence for its `template` parameters built in. */
export function evidenceFor(
  builder: Pick<Builder, 'evidence'>,
  params: readonly TypeParam[],
  args: readonly Type[],
  copy?: Instantiation,
): ir.Expr[] {
  return evidenceOf(params)
    .filter(({ param }) => !copy?.bindings.has(param))
    .map(({ kind, index }) => evidenceAbout(builder, args[index]!, kind));
}

export function evidenceAbout(builder: Pick<Builder, 'evidence'>, type: Type, kind: Evidence): ir.Expr {
  return { zero: zeroOf, show: printerEvidence, type: descriptorOf, comparison: comparisonOf, layout: layoutOf }[kind](
    builder,
    type,
  );
}

/** An expression that a JavaScript template literal turns into the value's printed text. */
export function show(builder: Scope, shown: Type, value: ir.Expr, byContent = false): ir.Expr {
  const type = unborrowed(shown);
  if (byContent && type.kind === 'real') return value;
  if (goesByContent(type, byContent)) return ir.primitive('showContent', [value, contentLayout(builder, type)]);
  switch (type.kind) {
    case 'int':
    case 'uint':
    case 'bool':
    case 'char':
    case 'range':
    case 'null':
    case 'never':
    case 'error':
      return value;
    case 'real':
      return ir.primitive('showReal', [value]);
    case 'unit':
      return ir.isPath(value) ? ir.constant('()') : ir.primitive('showUnit', [value]);
    case 'maybe':
      return ir.primitive('showMaybe', [value, printerFor(builder, type.item)]);
    case 'array': {
      // The `show` of one part of an item could consume another part.
      const lends = isLinear(type.item) && mayShowObjects(type.item) ? [ir.runtime('useWhileShown')] : [];
      return ir.primitive('showArray', [value, printerFor(builder, type.item), ...lends]);
    }
    case 'tuple':
      return ir.primitive('showTuple', [
        value,
        { kind: 'array', items: type.items.map((item) => printerFor(builder, item)) },
      ]);
    case 'param': {
      const known = builder.context?.copy?.bindings.get(type.param);
      return known ? show(builder, known, value) : ir.call(builder.evidence(type.param, 'show')!, [value]);
    }
    case 'future':
    case 'stream':
    case 'par':
    case 'object':
    case 'composite':
    case 'function':
    case 'union':
    case 'c':
    case 'borrowed':
      if (isString(type)) return value;
      if (type.kind === 'object' && type.nominal.script) return ir.primitive('showScript', [value]);
      if (hasTrait(type, 'Show') && !isActor(type)) return ir.primitive('showObject', [value]);
      return ir.primitive('showReference', [
        value,
        ir.constant(type.kind === 'function' ? `(${showType(type)})` : showType(type)),
      ]);
  }
}

/** Other types show the same either way. */
function goesByContent(type: Type, byContent: boolean): boolean {
  if (!byContent) return printsByContent(type);
  if (type.kind !== 'object') return ['maybe', 'array', 'tuple', 'param', 'composite', 'union'].includes(type.kind);
  const isOpaque = isString(type) || isActor(type) || type.nominal.script !== undefined;
  return !isOpaque && (!isClass(type) || structureOf(type) !== undefined || isLibraryCollection(type));
}

/** JavaScript and the first packages of format 1 pass no layout, but a printer. */
function contentLayout(builder: Scope, type: Type): ir.Expr {
  return layoutWith(type, (param) => {
    const [layout, printer] = [heldLayout(builder, param), param.isShown ? builder.evidence(param, 'show') : undefined];
    return layout && printer ? ir.binary('??', layout, printer) : (layout ?? printer ?? ir.UNDEFINED);
  });
}

/** The function from a value of a type to its text. */
function printerFor(builder: Pick<Builder, 'evidence'>, type: Type): ir.Expr {
  const local = { hint: 'item' };
  const item = ir.read(local);
  const text = show(builder, type, item);
  if (text === item) return ir.runtime('showPlain');
  if (text.kind === 'call' && text.args.length === 1) return text.callee;
  return mayShowObjects(type)
    ? { kind: 'function', code: handingOn([local], text), nonNull: true }
    : ir.arrow([local], text);
}

function mayWaitToShow({ context }: Scope, type: Type, byContent = false): boolean {
  return showCauses(type, byContent).some((cause) => !context || context.blocking.may(context.module, cause));
}

/** As `show`, in code that can block. */
export function showWaiting(builder: Builder, type: Type, value: ir.Expr, frame: string, byContent = false): ir.Expr {
  if (!mayWaitToShow(builder, type, byContent)) return show(builder, type, value, byContent);
  const steps = ir.primitive('showWaiting', [value, waitingPlan(builder, type, byContent), ir.constant(frame)]);
  return { kind: 'yield', value: steps, delegates: true };
}

/** Where the objects with a `show` are in a type: see rt/actors/show.ts. */
function waitingPlan(builder: Scope, shown: Type, byContent = false): ir.Expr {
  const type = unborrowed(shown);
  if (goesByContent(type, byContent))
    return {
      kind: 'array',
      items: [ir.constant('content'), ir.runtime('showContentWaiting'), contentLayout(builder, type)],
    };
  if (type.kind === 'param') return builder.evidence(type.param, 'show')!;
  if (!mayWaitToShow(builder, type)) return printerFor(builder, type);
  if (type.kind !== 'maybe' && type.kind !== 'array' && type.kind !== 'tuple') return ir.constant('object');
  return { kind: 'array', items: [ir.constant(type.kind), ...partsOf(type).map((part) => waitingPlan(builder, part))] };
}

/** The printer that generic code is passed. Like a closure, it has a second form if it may block. */
function printerEvidence(builder: Scope, type: Type): ir.Expr {
  if (unborrowed(type).kind === 'param' || !mayWaitToShow(builder, type)) return printerFor(builder, type);
  const [first, second] = [{ hint: 'item' }, { hint: 'item' }];
  const steps = ir.primitive('showWaiting', [ir.read(first), waitingPlan(builder, type), ir.constant('print')]);
  const plain: ir.Expr = { kind: 'function', code: handingOn([second], show(builder, type, ir.read(second))) };
  return ir.primitive('blockingClosure', [ir.arrow([first], steps), plain]);
}
