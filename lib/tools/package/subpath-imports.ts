/** The `imports` of a project's `package.json`, which give meanings to specifiers that start with `#`. */
import { isRecord } from '../../driver/json.ts';

/** A specifier, a list of alternatives, conditions, or `null` for nothing. */
export type Target = string | null | readonly Target[] | { readonly [condition: string]: Target };

/** Replaces each specifier, and keeps the conditions: only the package's user knows which hold. */
export function mapTarget(target: unknown, change: (specifier: string) => string | null): Target {
  if (typeof target === 'string') return change(target);
  if (Array.isArray(target)) return target.map((each) => mapTarget(each, change));
  if (!isRecord(target)) return null;
  return Object.fromEntries(Object.entries(target).map(([condition, each]) => [condition, mapTarget(each, change)]));
}

/** As in Node, an exact key wins, then the pattern with the longest text before its `*`, and then the longest pattern. */
export function targetOf(specifier: string, imports: unknown): Target | undefined {
  if (!isRecord(imports)) return undefined;
  if (Object.hasOwn(imports, specifier)) return mapTarget(imports[specifier], (each) => each);
  const patterns = Object.keys(imports).sort((a, b) => b.indexOf('*') - a.indexOf('*') || b.length - a.length);
  for (const pattern of patterns) {
    const [before, after] = pattern.split('*') as [string, string?];
    if (after === undefined || specifier.length < pattern.length) continue;
    if (!specifier.startsWith(before) || !specifier.endsWith(after)) continue;
    const match = specifier.slice(before.length, specifier.length - after.length);
    return mapTarget(imports[pattern], (each) => each.split('*').join(match));
  }
  return undefined;
}
