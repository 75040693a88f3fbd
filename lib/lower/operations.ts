/** The built-in operations, most of which are calls of the runtime. */
import { staysInActor } from '../analyse/dispatch.ts';
import * as ir from '../ir/ir.ts';
import type { ExprOf } from '../types/tree.ts';
import { isInteger, type Type, unborrowed } from '../types/type.ts';
import type { Builder } from './builder.ts';
import { lowerRequest } from './calls.ts';
import { descriptorOf } from './descriptors.ts';
import { values } from './expressions.ts';
import { arithmetic } from './numbers.ts';
import { sentTask } from './parts.ts';
import { markRecursive } from './recursion.ts';
import { zeroOf } from './values.ts';

export function lowerOperation(builder: Builder, expr: ExprOf<'operation'>): ir.Expr {
  const { operation, type, span } = expr;
  const site = builder.site(span);
  const runtime = (name: string, ...operands: ir.Expr[]): ir.Expr => ir.primitive(name, operands, span);
  const request = (name: string, ...operands: ir.Expr[]): ir.Expr => ({
    kind: 'yield',
    value: runtime(name, ...operands, site),
  });
  const direct =
    operation === 'get' &&
    expr.args[0]?.kind === 'send' &&
    lowerRequest(builder, expr.args[0], (reply) => request('waitForValue', reply));
  if (direct) return direct;
  const args = values(builder, expr.args);
  const first = args[0]!;
  const made = (value: ir.Expr): ir.Expr => ({ ...value, nonNull: true });
  /** What has already arrived is read without leaving the function. */
  const wait = (name: string, arrived: (source: ir.Expr) => ir.Expr): ir.Expr => {
    const source = builder.path(first, expr.args[0]!.type.kind === 'stream' ? 'stream' : 'reply');
    return ir.conditional(
      ir.member(builder.nullChecked(source, span), 'hasValue'),
      arrived(source),
      request(name, source),
    );
  };
  switch (operation) {
    case 'not':
      return ir.not(first);
    case 'negate':
      if (type.kind === 'int' && first.kind === 'constant' && typeof first.value === 'number')
        return ir.constant(0 - first.value);
      return isInteger(type)
        ? arithmetic(builder, '-', type, ir.constant(0), first, span)
        : { kind: 'unary', operator: '-', operand: first };
    case 'length':
      return { ...ir.member(builder.nullChecked(first, span), 'length'), bounds: ir.LENGTH };
    case 'newArray':
      return made(runtime('newArray', first, zeroOf(builder, itemOf(type)), site));
    case 'range':
      return made({ kind: 'new', callee: ir.runtime('Range'), args });
    case 'concatenate':
      return made(
        runtime(operation, { kind: 'array', items: args.map((arg) => builder.nullChecked(arg, span)) }, site),
      );
    case 'startReading':
    case 'stopReading': {
      const stream = builder.path(first, 'stream');
      builder.push(ir.when(stream, [{ kind: 'run', value: runtime(operation, { kind: 'array', items: [stream] }) }]));
      return ir.UNDEFINED;
    }
    case 'sanitize': {
      const last = args.at(-1)!;
      const name = last.kind === 'constant' ? String(last.value) : '';
      if (name === 'keep') return ir.assignment(args[1]!, first);
      return ir.call(ir.member(ir.runtime('sanitizer'), name, span), [...args.slice(0, -1), site]);
    }
    case 'layOutNumber':
    case 'pad':
      return made(runtime(operation, ...args));
    case 'describe':
      return descriptorOf(builder, expr.args[0]!.type);
    case 'print':
    case 'perror':
    case 'exit':
      return runtime(operation, first);
    case 'abort':
    case 'assertionFailed':
      return runtime(operation, first, site);
    case 'get':
      return wait('waitForValue', (source) => ir.member(source, 'value'));
    case 'eos':
      return wait('waitForEnd', () => ir.constant(false));
    case 'getNext':
      return made(wait('waitForRest', (source) => ir.member(source, 'rest')));
    case 'await': {
      const future = builder.path(first, 'reply');
      builder.push(
        ir.when(ir.not(ir.member(builder.nullChecked(future, span), 'hasValue')), [
          { kind: 'run', value: request('awaitFuture', future) },
        ]),
      );
      return ir.UNDEFINED;
    }
    case 'suspend':
      return request('suspend');
    case 'yield':
      builder.push(ir.when(runtime('emit', first), [{ kind: 'run', value: request('pause') }]));
      return ir.UNDEFINED;
    case 'throw':
      builder.push({ kind: 'throw', value: runtime('errorFor', builder.nullChecked(first, span), site) });
      return ir.UNDEFINED;
    case 'endStream':
      builder.push({ kind: 'return', value: undefined });
      return ir.UNDEFINED;
    case 'forward':
      // Nothing else has seen the future of a message sent right here, so the message can answer for this one.
      builder.push({
        kind: 'return',
        value: request(expr.args[0]!.kind === 'send' ? 'delegate' : 'forward', builder.nullChecked(first, span)),
      });
      return ir.UNDEFINED;
    case 'async':
      return made(runtime('startTask', sentTask(builder, expr.args[0]!, first)));
    case 'chain':
    case 'parMap': {
      const operands = [...args.map((arg) => builder.nullChecked(arg, span)), ir.constant(staysInActor(expr))];
      if (builder.blocksAt(expr)) return made(request(`${operation}Blocking`, ...operands));
      const call = runtime(operation, ...operands);
      return made(operation === 'chain' ? markRecursive(builder, expr, call) : call);
    }
    case 'parMerge':
      return made(runtime(operation, ...args.map((arg) => builder.nullChecked(arg, span))));
  }
}

function itemOf(type: Type): Type {
  const bare = unborrowed(type);
  return 'item' in bare ? bare.item : bare;
}
