/**
 * `new Actor(consume object)` hands a JavaScript object to a new actor. JavaScript's objects have aliases that no
 * checker sees, so it is the runtime that keeps the giver from using it again (rt/boundary/hand-over.ts).
 */
import { childrenOf, type Expr, withoutConversion } from '../tree.ts';
import { filtered, operand, scriptNode } from './code.ts';

export function handOver(object: Expr, span: Expr['span']): Expr {
  return scriptNode(filtered('giveAway', operand(object)), object.type, span);
}

export function isHandedOver(arg: Expr): boolean {
  const bare = withoutConversion(arg);
  return bare.kind === 'script' && bare.code.kind === 'filter' && bare.code.name === 'giveAway';
}

/** An actor that is handed an object starts at once, so that the object has no event before `init` listens to it. */
export function started(actor: Expr): Expr {
  return childrenOf(actor).some(isHandedOver)
    ? scriptNode(filtered('startAtOnce', operand(actor)), actor.type, actor.span)
    : actor;
}
