/** A type that is not erased travels as a string, so that `===` compares it, in any package and on any thread. */
import { typeId } from '../analyse/mangle.ts';
import * as ir from '../ir/ir.ts';
import { traitsOf } from '../types/members.ts';
import { modeNames } from '../types/modes.ts';
import { showType } from '../types/show.ts';
import { partsOf, type Type } from '../types/type.ts';
import type { Builder } from './builder.ts';

export function descriptorOf(builder: Pick<Builder, 'evidence'>, type: Type): ir.Expr {
  const parts = piecesOf(builder, type);
  return type.kind === 'param' ? parts[0]! : { kind: 'template', parts, nonNull: true };
}

function piecesOf(builder: Pick<Builder, 'evidence'>, type: Type): ir.Expr[] {
  const list = (open: string, types: readonly Type[], separator: string, close: string): ir.Expr[] => [
    ir.constant(open),
    ...types.flatMap((part, index) => [ir.constant(index > 0 ? separator : ''), ...piecesOf(builder, part)]),
    ir.constant(close),
  ];
  switch (type.kind) {
    case 'param':
      return [builder.evidence(type.param, 'type')!];
    case 'object': {
      const args = type.args.length > 0 ? list('[', type.args, ',', ']') : [];
      return [
        ir.constant(typeId(type.nominal)),
        ...args,
        ...modeNames(type.given).map((mode) => ir.constant(`/${mode}`)),
      ];
    }
    case 'composite':
    case 'union':
      return list(
        '(',
        type.parts.toSorted((a, b) => (sortKey(a) < sortKey(b) ? -1 : 1)),
        type.kind === 'union' ? '|' : type.operator,
        ')',
      );
    case 'int':
    case 'uint':
    case 'real':
    case 'bool':
    case 'char':
    case 'unit':
    case 'range':
    case 'never':
    case 'null':
    case 'error':
    case 'array':
    case 'maybe':
    case 'future':
    case 'stream':
    case 'par':
    case 'function':
    case 'tuple':
    case 'c':
    case 'borrowed': {
      if (partsOf(type).length === 0) return [ir.constant(showType(type))];
      const modes = type.kind === 'function' ? modeNames(type.modes) : [];
      return list(`${[...modes, type.kind].join(' ')}[`, partsOf(type), ',', ']');
    }
  }
}

/** `A + B` and `B + A` are one type. */
function sortKey(type: Type): string {
  return type.kind === 'object' ? typeId(type.nominal) + showType(type) : traitsOf(type).map(sortKey).sort().join();
}
