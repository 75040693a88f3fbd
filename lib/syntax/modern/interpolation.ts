/** `f"{value} {value:layout}"`. */
import { cover } from '../../diagnostics/source.ts';
import type { Cursor } from '../cursor.ts';
import type { Token } from '../token.ts';
import type { Expr, Hole, Layout } from '../tree.ts';
import { parseExpression } from './expressions.ts';

const LAYOUT = /^:(?:(.)?([<^>]))?(\+)?(0)?(\d+)?(,)?(?:\.(\d+))?([xXobe])?$/u;
const MAX_WIDTH = 10_000;
const MAX_PRECISION = 100;

export function atInterpolation(cursor: Cursor): boolean {
  return cursor.is('f"') || cursor.is('f"""');
}

const atLayout = ({ token }: Cursor): boolean => token.kind === 'layout';

export function parseInterpolation(cursor: Cursor): Expr {
  const start = cursor.advance();
  const texts = [cursor.advance().text];
  const holes: Hole[] = [];
  while (cursor.is('f{')) {
    const opener = cursor.advance();
    if (cursor.is('}') || atLayout(cursor))
      cursor.fail('syntax/unexpected', cover(opener, cursor.token), 'these braces hold no value', {
        hint: 'put the value inside, as in `{name}`; braces themselves are written `{{}}`',
      });
    const value = cursor.within(true, () => parseExpression(cursor));
    const layout = atLayout(cursor) ? parseLayout(cursor, cursor.advance()) : undefined;
    cursor.expect('}');
    holes.push({ value, layout });
    texts.push(cursor.advance().text);
  }
  return { kind: 'interpolation', texts, values: holes, span: cursor.spanFrom(start) };
}

function parseLayout(cursor: Cursor, token: Token): Layout | undefined {
  const span = cover(token, token);
  const refuse = (message: string, hint?: string): undefined =>
    void cursor.reporter.report('syntax/bad-literal', span, message, { hint });
  const found = LAYOUT.exec(token.text);
  if (!found || token.text === ':')
    return refuse(
      'this is no layout',
      'layouts are such as `:.2`, `:>8`, `:08x` and `:,`; a value with a stated type goes in parentheses',
    );
  const [, fill = ' ', align, plus, zeros, width = '0', grouped, precision, style] = found;
  if (Number(width) > MAX_WIDTH) return refuse(`a width is at most ${MAX_WIDTH}`);
  if (Number(precision) > MAX_PRECISION) return refuse(`a number has at most ${MAX_PRECISION} decimals`);
  const isBase = style !== undefined && style !== 'e';
  if (isBase && precision) return refuse(`\`${style}\` shows no decimals`);
  if (style && grouped) return refuse(`\`${style}\` has no thousands to separate`);
  if (zeros && align)
    return refuse('`0` puts zeros after the sign, so it takes no alignment', `write \`0${align}${width}\``);
  return {
    fill,
    align: align as Layout['align'],
    width: Number(width),
    showsPlus: plus !== undefined,
    padsWithZeros: zeros !== undefined,
    isGrouped: grouped !== undefined,
    precision: precision === undefined ? undefined : Number(precision),
    style: style as Layout['style'],
    span,
  };
}
