import type { TypeParam } from '../types/symbols.ts';
import type { Evidence } from './mangle.ts';

/**
 * Types are erased. Generic code that needs to know something about one is passed it, after its other arguments. The
 * comparisons come last, since the first packages of format 1 neither pass nor take them.
 */
export function evidenceOf(params: readonly TypeParam[]): { param: TypeParam; kind: Evidence; index: number }[] {
  const fixed = params.flatMap((param, index) => [
    ...(param.needsZero ? [{ param, kind: 'zero', index } as const] : []),
    ...(param.isShown ? [{ param, kind: 'show', index } as const] : []),
    ...(param.retention ? [{ param, kind: 'type', index } as const] : []),
  ]);
  const comparisons = params.flatMap((param, index) =>
    param.isCompared ? [{ param, kind: 'comparison', index } as const] : [],
  );
  return [...fixed, ...comparisons];
}
