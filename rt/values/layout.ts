/** The layouts of `f"{value:layout}"`. */
import { stringLength } from './strings.ts';

const BASES: Readonly<Record<string, number>> = { x: 16, X: 16, o: 8, b: 2 };

/**
 * @param precision The number of decimals, or -1 for as many as it takes.
 * @param width What zeros after the sign fill it up to.
 */
export function layOutNumber(
  value: number | bigint,
  style: string,
  precision: number,
  showsPlus: boolean,
  isGrouped: boolean,
  width: number,
): string {
  const size = value < 0 ? -value : value;
  const isFinite = typeof size === 'bigint' || Number.isFinite(size);
  let digits = isFinite ? digitsOf(size, style, precision) : String(size);
  // What rounds to zero has no minus.
  const isNegative = value < 0 && !/^[0.]+$/.test(digits);
  const sign = isNegative ? '-' : showsPlus && !Number.isNaN(value) ? '+' : '';
  if (isGrouped) digits = digits.replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ','));
  return isFinite ? sign + digits.padStart(width - sign.length, '0') : (sign + digits).padStart(width);
}

function digitsOf(size: number | bigint, style: string, precision: number): string {
  const base = style && BASES[style];
  if (base) return style === 'X' ? size.toString(base).toUpperCase() : size.toString(base);
  if (style === 'e') return Number(size).toExponential(precision < 0 ? undefined : precision);
  if (precision < 0) return String(size);
  // `toFixed` gives an exponent from 1e21 on.
  if (typeof size === 'number' && size < 1e21) return size.toFixed(precision);
  return `${BigInt(size)}${precision > 0 ? '.' : ''}${'0'.repeat(precision)}`;
}

/** The width counts code points, as a string's `length` does. */
export function pad(text: string, width: number, fill: string, align: string): string {
  const missing = text.length >= 2 * width ? 0 : width - stringLength(text);
  if (missing <= 0) return text;
  const before = align === '>' ? missing : align === '^' ? missing >> 1 : 0;
  return fill.repeat(before) + text + fill.repeat(missing - before);
}
