/** Properties of each kind of expression that several analyses rely on. */
import type { Expr } from './tree.ts';

/** The variable, field or item that an expression itself overwrites. Its children and callees do not count. */
export function writtenPlace(expr: Expr): Expr | undefined {
  switch (expr.kind) {
    case 'assign':
      return expr.target;
    case 'consume':
      return expr.place;
    case 'constant':
    case 'variable':
    case 'this':
    case 'nothing':
    case 'just':
    case 'tuple':
    case 'array':
    case 'format':
    case 'field':
    case 'index':
    case 'item':
    case 'operation':
    case 'binary':
    case 'convert':
    case 'call':
    case 'method':
    case 'send':
    case 'invoke':
    case 'new':
    case 'closure':
    case 'declare':
    case 'borrow':
    case 'block':
    case 'if':
    case 'match':
    case 'while':
    case 'repeat':
    case 'for':
    case 'try':
    case 'break':
    case 'continue':
    case 'return':
    case 'embed':
    case 'embedC':
    case 'script':
    case 'error':
      return undefined;
  }
}

/** Whether an expression may run one of its children more than once. */
export function isLoop(expr: Expr): boolean {
  switch (expr.kind) {
    case 'while':
    case 'repeat':
    case 'for':
      return true;
    case 'constant':
    case 'variable':
    case 'this':
    case 'nothing':
    case 'just':
    case 'tuple':
    case 'array':
    case 'format':
    case 'field':
    case 'index':
    case 'item':
    case 'operation':
    case 'binary':
    case 'convert':
    case 'call':
    case 'method':
    case 'send':
    case 'invoke':
    case 'new':
    case 'closure':
    case 'declare':
    case 'assign':
    case 'consume':
    case 'borrow':
    case 'block':
    case 'if':
    case 'match':
    case 'try':
    case 'break':
    case 'continue':
    case 'return':
    case 'embed':
    case 'embedC':
    case 'script':
    case 'error':
      return false;
  }
}
