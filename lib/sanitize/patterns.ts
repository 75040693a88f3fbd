/** The checks of what a pattern reads. */
import { fieldName } from '../analyse/mangle.ts';
import { type Expr, type Pattern } from '../types/tree.ts';
import { selfType } from '../types/type.ts';
import { temporary, through, use } from './nodes.ts';
import { classMode, expectation } from './shapes.ts';

export function instrumentPattern(pattern: Pattern, visit: (expr: Expr) => Expr): Pattern {
  const inner = (part: Pattern): Pattern => instrumentPattern(part, visit);
  switch (pattern.kind) {
    case 'wildcard':
    case 'bind':
    case 'constant':
    case 'nothing':
      return pattern;
    case 'just':
    case 'test':
      return { ...pattern, item: inner(pattern.item) };
    case 'tuple':
      return { ...pattern, items: pattern.items.map(inner) };
    case 'either':
      return { ...pattern, alternatives: pattern.alternatives.map(inner) };
    case 'extractor':
      return { ...pattern, call: visit(pattern.call), result: inner(pattern.result) };
    case 'case': {
      const { nominal, span } = pattern;
      const result = { ...pattern, items: pattern.items.map(inner) };
      const fields = [...nominal.fields.values()].filter((_, at) => pattern.items[at]?.kind !== 'wildcard');
      if (classMode(nominal) === 'read' || fields.length === 0) return result;
      // The pattern's reads have no nodes of their own, so an extractor that gives back its subject tells of them.
      const subject = temporary('subject', { type: selfType(nominal), span });
      const call = fields.reduce(
        (value, field) => through('readCase', value, span, nominal.name, fieldName(field), expectation(field.type)),
        use(subject),
      );
      return { kind: 'extractor', subject, call, result, span };
    }
  }
}
