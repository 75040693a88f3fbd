/** Types as plain data, by which rt/values/display.ts shows values. Two types have the same layout only if they are the same. */
import { hasEvidence } from '../analyse/evidence.ts';
import { typeId } from '../analyse/mangle.ts';
import * as ir from '../ir/ir.ts';
import { isLibraryCollection, structureOf } from '../types/content.ts';
import { dataTypeOf, hasTrait } from '../types/members.ts';
import { isActor, modeNames } from '../types/modes.ts';
import type { TypeParam } from '../types/symbols.ts';
import { isClass, isString, partsOf, type Type } from '../types/type.ts';
import type { Builder } from './builder.ts';

type Lookup = (param: TypeParam) => ir.Expr;

const referenceNames = { future: 'Fut', stream: 'Stream', par: 'Par', function: 'closure' };

export function layoutOf(builder: Pick<Builder, 'evidence'>, type: Type): ir.Expr {
  return layoutWith(type, (param) => heldLayout(builder, param) ?? ir.UNDEFINED);
}

export function heldLayout(builder: Pick<Builder, 'evidence'>, param: TypeParam): ir.Expr | undefined {
  return hasEvidence(param, 'layout') || param.retention === 'template' ? builder.evidence(param, 'layout') : undefined;
}

export function layoutWith(type: Type, lookUp: Lookup): ir.Expr {
  const made = (head: string, parts: readonly Type[]): ir.Expr =>
    parts.length === 0
      ? ir.constant(head)
      : { kind: 'array', items: [ir.constant(head), ...parts.map((part) => layoutWith(part, lookUp))] };
  switch (type.kind) {
    case 'int':
    case 'uint':
    case 'real':
    case 'bool':
    case 'char':
    case 'unit':
    case 'range':
    case 'null':
    case 'never':
    case 'maybe':
    case 'array':
    case 'tuple':
      return made(type.kind, partsOf(type));
    case 'borrowed':
      return layoutWith(type.item, lookUp);
    case 'param':
      return lookUp(type.param);
    case 'future':
    case 'stream':
    case 'par':
      return made(`reference ${referenceNames[type.kind]}`, partsOf(type));
    case 'function': {
      // What a closure's parameters are lent is part of its type, though not of their layouts.
      const loans = type.params.map(({ kind }) => (kind === 'borrowed' ? 'b' : '-')).join('');
      return made(['reference', referenceNames.function, loans, ...modeNames(type.modes)].join(' '), partsOf(type));
    }
    case 'composite': {
      const data = dataTypeOf(type);
      return data ? layoutWith(data, lookUp) : made(`${accessOf(type)} ${type.operator}`, type.parts);
    }
    case 'union':
      return made(hasTrait(type, 'Show') && !isActor(type) ? 'show |' : 'union', type.parts);
    case 'object': {
      if (type.nominal.script) return ir.runtime('showScript');
      if (isString(type)) return ir.constant('String');
      const head = [accessOf(type), typeId(type.nominal), ...modeNames(type.given)].join(' ');
      // A case's fields are described by the type arguments of its data type.
      const data = isClass(type) ? dataTypeOf(type) : undefined;
      return made(head, [...(data?.args ?? []), ...type.args]);
    }
    case 'c':
    case 'error':
      return ir.UNDEFINED;
  }
}

/** How much of an object may be shown: its content, the text that its `show` gives, or, behind a `trait`, only a record. */
function accessOf(type: Type): 'of' | 'show' | 'trait' {
  if (structureOf(type) || isLibraryCollection(type)) return 'of';
  return hasTrait(type, 'Show') && !isActor(type) ? 'show' : 'trait';
}
