/** Calls of JavaScript, and their arguments. */
import type { Span } from '../../diagnostics/source.ts';
import { count, listOf } from '../../diagnostics/wording.ts';
import { reportDuplicate } from '../../resolve/scope.ts';
import type * as Syntax from '../../syntax/tree.ts';
import type { Body } from '../expressions/body.ts';
import { coerce } from '../expressions/coerce.ts';
import { infer } from '../expressions/infer.ts';
import { Mode, modeNames, modesOf } from '../modes.ts';
import { waits } from '../operations.ts';
import { quoted } from '../show.ts';
import { type Expr, walk } from '../tree.ts';
import { hasError, isVoid, type Type } from '../type.ts';
import type { Crossing, Script } from './code.ts';
import { type Argument, type Call, type Callee, JS_VALUE, type Refusal, type Resolution } from './script.ts';
import { endsInJavaScript } from './unchecked.ts';

/** More overloads than this are only counted. */
const MAX_LISTED = 6;

/** An argument while it is being checked. Closures come last, as the other arguments decide what is expected of them. */
type Written = { readonly span: Span } & (
  | { readonly kind: 'array'; readonly items: readonly Written[] }
  | { readonly kind: 'object'; readonly entries: readonly (readonly [Syntax.Name, Written])[] }
  | Leaf
);

interface Leaf {
  readonly kind: 'leaf';
  readonly span: Span;
  readonly closure?: Syntax.ExprOf<'closure'>;
  value: Expr | undefined;
  argument: Argument;
}

export interface Applied {
  readonly resolution: Resolution;
  readonly code: readonly Script[];
  readonly args: readonly Expr[];
}

/** The arguments of one call. */
export class Arguments {
  private readonly leaves: Leaf[] = [];
  private readonly written: Written[];

  constructor(
    private readonly body: Body,
    args: readonly (Syntax.Expr | { readonly checked: Expr })[],
  ) {
    this.written = args.map((arg) => ('checked' in arg ? this.leaf(arg.checked) : this.read(arg)));
  }

  get values(): Expr[] {
    return this.leaves.flatMap(({ value }) => value ?? []);
  }

  private read(syntax: Syntax.Expr): Written {
    const { span } = syntax;
    if (syntax.kind === 'array' || syntax.kind === 'tuple')
      return { kind: 'array', items: syntax.items.map((item) => this.read(item)), span };
    if (syntax.kind === 'object') {
      return {
        kind: 'object',
        entries: distinctEntries(this.body, syntax).map(({ name, value }) => [name, this.read(value)]),
        span,
      };
    }
    // The parser takes `{name = value}` for a block.
    if (syntax.kind === 'block' && syntax.body.length === 1 && syntax.body[0]!.kind === 'assign') {
      const details = { hint: 'a property is written `name: value`' };
      return this.leaf(this.body.fail('foreign/bad-value', span, 'this is an assignment, not an object', details));
    }
    if (syntax.kind !== 'closure') return this.leaf(infer(this.body, syntax));
    const argument: Argument = { kind: 'pending', arity: syntax.params.length, span };
    this.leaves.push({ kind: 'leaf', closure: syntax, value: undefined, argument, span });
    return this.leaves.at(-1)!;
  }

  private leaf(expr: Expr): Leaf {
    const value = leaving(this.body, expr);
    this.leaves.push({ kind: 'leaf', value, argument: argumentOf(value), span: expr.span });
    return this.leaves.at(-1)!;
  }

  /** Gives no refusals if an argument has been reported already, or gives no value. */
  apply(callee: Callee, typeArgs: readonly Type[], expected: Type | undefined): Applied | Refusal[] {
    const call = (): Call => ({ typeArgs, args: this.written.map(describe), expected });
    for (const leaf of this.leaves) {
      if (leaf.argument.kind !== 'pending') continue;
      const hint = { type: callee.expects(call(), leaf.argument) };
      leaf.value = leaving(this.body, infer(this.body, leaf.closure!, hint));
      leaf.argument = argumentOf(leaf.value);
    }
    if (typeArgs.some(hasError) || this.values.some(({ type }) => isVoid(type) || hasError(type))) return [];
    const resolution = this.asAsync(() => callee.resolve(call())) ?? callee.resolve(call());
    if (Array.isArray(resolution)) return resolution;
    const { crossings } = resolution;
    for (const leaf of this.leaves) {
      const { answer, isAnyResult } = crossings.get(leaf.argument) ?? {};
      if (answer === 'now') refuseWaiting(this.body, leaf.value!);
      if (isAnyResult) leaf.value = passingThrough(this.body, leaf.value!);
    }
    return { resolution, code: this.written.map((each) => codeOf(each, crossings)), args: this.values };
  }

  /** JavaScript gets a promise from a closure that waits, so the call is first tried with it as an async function. */
  private asAsync(resolve: () => Resolution | Refusal[]): Resolution | undefined {
    let hasWaiting = false;
    for (const leaf of this.leaves) {
      const { type, span } = leaf.value!;
      if (type.kind !== 'function' || type.result.kind === 'future' || waitsIn(leaf.value!).length === 0) continue;
      const result: Type = { kind: 'future', item: type.result };
      leaf.argument = { kind: 'value', type: { ...type, result }, waiting: type, span };
      hasWaiting = true;
    }
    if (!hasWaiting) return undefined;
    const resolution = resolve();
    if (!Array.isArray(resolution)) return resolution;
    for (const leaf of this.leaves) leaf.argument = argumentOf(leaf.value!);
    return undefined;
  }
}

function argumentOf(value: Expr): Argument {
  const { type, span } = value;
  return { kind: 'value', type, constant: value.kind === 'constant' ? value.value : undefined, span };
}

function describe(written: Written): Argument {
  if (written.kind === 'leaf') return written.argument;
  return written.kind === 'array'
    ? { ...written, items: written.items.map(describe) }
    : { ...written, entries: written.entries.map(([name, value]) => [name, describe(value)]) };
}

function codeOf(written: Written, crossings: ReadonlyMap<Argument, Crossing>): Script {
  if (written.kind === 'leaf') return { kind: 'operand', crossing: crossings.get(written.argument) };
  return written.kind === 'array'
    ? { kind: 'array', items: written.items.map((item) => codeOf(item, crossings)) }
    : { kind: 'object', entries: written.entries.map(([name, value]) => [name.text, codeOf(value, crossings)]) };
}

function distinctEntries(body: Body, { entries }: Syntax.ExprOf<'object'>): typeof entries {
  const seen = new Map<string, Syntax.Name>();
  return entries.filter(({ name }) => {
    const earlier = seen.get(name.text);
    if (earlier) reportDuplicate(body.checker.reporter, name, earlier);
    else seen.set(name.text, name);
    return !earlier;
  });
}

/** JavaScript may keep and copy whatever it is given. */
function leaving(body: Body, value: Expr): Expr {
  const modes = modesOf(value.type) & (Mode.linear | Mode.borrowed | Mode.subord);
  if (!modes) return value;
  return body.fail(
    'foreign/bad-value',
    value.span,
    `${quoted(value.type)} is ${listOf(modeNames(modes))}, so it cannot be given to JavaScript`,
  );
}

/** A closure that only gives JavaScript's own result back to it does not rely on that result's type. */
function passingThrough(body: Body, closure: Expr): Expr {
  const { type } = closure;
  if (closure.kind !== 'closure' || closure.origin !== 'inferred' || type.kind !== 'function') return closure;
  if (type.result.kind === 'unit' || !endsInJavaScript(closure.body)) return closure;
  const inner = coerce(body, closure.body, JS_VALUE, { text: "as the closure's result" });
  return { ...closure, body: inner, type: { ...type, result: JS_VALUE } };
}

/** The places in a closure's own text at which it waits. */
function waitsIn(closure: Expr): Expr[] {
  const found: Expr[] = [];
  if (closure.kind !== 'closure') return found;
  walk(closure.body, (expr) => {
    if (waits(expr)) found.push(expr);
    return expr.kind !== 'closure';
  });
  return found;
}

function refuseWaiting(body: Body, closure: Expr): void {
  for (const { span } of waitsIn(closure))
    body.report('foreign/callback-waits', span, "JavaScript needs this closure's result at once, so it cannot wait");
}

/** @param title What messages call the callee. */
export function reportRefusals(body: Body, title: string, refusals: readonly Refusal[], span: Span): void {
  const [first] = refusals;
  if (!first) return;
  const signatures = refusals.flatMap(({ declared }) => declared ?? []);
  if (refusals.length === 1) {
    return body.report('foreign/mismatch', first.span ?? span, `this does not fit \`${title}\`: ${first.reason}`, {
      notes: signatures.map((declared) => ({ span: declared.span, text: 'declared here' })),
      hint: first.declared && `in TypeScript it is \`${first.declared.signature}\``,
    });
  }
  const unlisted = refusals.length - MAX_LISTED;
  body.report(
    'foreign/mismatch',
    span,
    `none of the ${refusals.length} overloads of \`${title}\` takes these arguments`,
    {
      notes: refusals
        .slice(0, MAX_LISTED)
        .flatMap(({ declared, reason }) => (declared ? [{ span: declared.span, text: reason }] : [])),
      hint:
        `the nearest is \`${first.declared?.signature ?? title}\`: ${first.reason}` +
        (unlisted > 0 ? ` (${count(unlisted, 'more overload')} not shown)` : ''),
    },
  );
}
