import type { ExprOf } from '../syntax/tree.ts';
import { cat, type Doc } from './doc.ts';
import { printExpr } from './expressions.ts';
import { list } from './lists.ts';
import type { Source } from './source.ts';

export function printObject(source: Source, { entries, span }: ExprOf<'object'>): Doc {
  return list(source, '{}', entries, {
    print: ({ name: { span: key }, value }) =>
      cat(
        source.around(key, () => key.file.text.slice(key.start, key.end)),
        ': ',
        printExpr(source, value),
      ),
    extent: ({ name, value }) => ({ start: name.span.start, end: value.span.end }),
    end: span.end,
  });
}
