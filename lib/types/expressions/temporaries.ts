/** Variables that the program cannot name, for forms that are written out as several steps. */
import type { Span } from '../../diagnostics/source.ts';
import { isLinear } from '../modes.ts';
import { newVariable, type Variable } from '../symbols.ts';
import type { Expr } from '../tree.ts';
import { UNIT } from '../type.ts';
import { variableUse } from './body.ts';

export function declaration(variable: Variable, value: Expr): Expr {
  return { kind: 'declare', variables: [variable], value, type: UNIT, span: value.span };
}

export function holdInTemporary(text: string, value: Expr): { variable: Variable; declaration: Expr } {
  const variable = newVariable({ text, span: value.span }, value.type, isLinear(value.type));
  return { variable, declaration: declaration(variable, value) };
}

/** The value of a place in a temporary. If that owns a linear value, it gives it up. */
export function takeFrom(variable: Variable, span: Span, place = variableUse(variable, span)): Expr {
  if (variable.type.kind === 'borrowed' || !isLinear(place.type)) return place;
  variable.changes = true;
  return { kind: 'consume', place, type: place.type, span };
}
