import type { TypeParam } from '../types/symbols.ts';
import type { Evidence } from './mangle.ts';

/**
 * Types are erased. Generic code that needs to know something about one is passed it, after its other arguments. The
 * comparisons, the zero values that are only kept and the layouts come last: the first packages of format 1 neither pass
 * nor take them.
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
  const kept = params.flatMap((param, index) =>
    param.keepsZero && !param.needsZero ? [{ param, kind: 'zero', index } as const] : [],
  );
  const layouts = params.flatMap((param, index) =>
    param.isDisplayed ? [{ param, kind: 'layout', index } as const] : [],
  );
  return [...fixed, ...comparisons, ...kept, ...layouts];
}

/** Whether code may have been given evidence about a parameter. That of a hidden type comes from the matched case. */
export function hasEvidence(param: TypeParam, kind: Evidence): boolean {
  return param.openedAt !== undefined || evidenceOf([param]).some((each) => each.kind === kind);
}
