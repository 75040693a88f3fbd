/**
 * Rewrites one body so that it tells rt/sanitize/ of each access, move and synchronisation. It goes by the types of the
 * nodes alone, and by nothing that the capability checks have concluded, since it is there to find their mistakes.
 */
import type { Effects } from '../analyse/blocking/effects.ts';
import { isActorClass, staysInActor } from '../analyse/dispatch.ts';
import { fieldName } from '../analyse/mangle.ts';
import { placeOf, type Span } from '../diagnostics/source.ts';
import { forgetsLinear, isActor, isLinear, Mode, modesOf } from '../types/modes.ts';
import type { Callable } from '../types/symbols.ts';
import { boundVariables, type Clause, type Expr, type ExprOf, someExpr } from '../types/tree.ts';
import { contains, INT, NULL, selfType, unborrowed, UNIT } from '../types/type.ts';
import {
  constant,
  declare,
  hook,
  mapChildren,
  sequence,
  Temporaries,
  temporary,
  through,
  use,
  withCleanup,
} from './nodes.ts';
import { instrumentPattern } from './patterns.ts';
import { instrumentAssign, instrumentConsume } from './places.ts';
import { erasure, expectation, isShared, mayHoldObjects } from './shapes.ts';
import { Stamps, textAt } from './stamps.ts';

export class Instrumenter {
  readonly stamps = new Stamps();
  temporaries = new Temporaries();

  /**
   * @param effects Those of the original body. Each new node gets the facts of the node that it replaces.
   * @param copies Is told what each node has become.
   */
  constructor(
    readonly callable: Callable,
    private readonly effects: Effects,
    private readonly copies: Map<Expr, Expr[]>,
  ) {}

  body(original: Expr): Expr {
    const { params, owner, parent, syntax } = this.callable;
    // A default value is given the earlier parameters, which go on to their own function.
    const isDefault = parent?.params.some(({ fallback }) => fallback === this.callable) ?? false;
    const prologue = params.flatMap((param) => this.stamps.enter(param, !isDefault));
    const body = this.functionBody(prologue, original);
    const { span } = syntax.name;
    if (syntax.isConstant) return through('constant', body, span);
    if (owner?.init !== this.callable) return body;
    // The object belongs to its maker from the start, even if `init` hands it out before it touches it.
    return sequence([hook('created', UNIT, span, { kind: 'this', type: selfType(owner), span })], body);
  }

  private functionBody(prologue: readonly Expr[], original: Expr): Expr {
    const outer = this.temporaries;
    const { declarations } = (this.temporaries = new Temporaries());
    const body = this.visit(original);
    this.temporaries = outer;
    return sequence([...declarations, ...prologue], body);
  }

  private replacing(original: Expr, made: Expr): Expr {
    const causes = this.effects.causes.get(original);
    if (causes) this.effects.causes.set(made, causes);
    const fact = this.effects.closures.get(original);
    if (fact) this.effects.closures.set(made, fact);
    return made;
  }

  private inside(expr: Expr): Expr {
    return this.replacing(expr, mapChildren(expr, this.visit));
  }

  /** Checks a value that comes from code which knows less of its type. */
  private expected(value: Expr, origin?: Span): Expr {
    if (!erasure(value.type)) return value;
    return through('expect', value, value.span, expectation(value.type), origin ? placeOf(origin) : '');
  }

  readonly visit = (expr: Expr): Expr => {
    const made = this.rewrite(expr);
    // It is the loop itself that lends its items, and not the block that sets it up.
    const copy = expr.kind === 'for' && made.kind === 'block' ? made.body.at(-1)! : made;
    if (!this.copies.get(expr)?.push(copy)) this.copies.set(expr, [copy]);
    return made;
  };

  private rewrite(expr: Expr): Expr {
    const { span, type } = expr;
    switch (expr.kind) {
      case 'variable':
        return sequence(this.stamps.checkUse(expr), expr);
      case 'field':
        if (expr.field.owner.builtin === 'String') return this.inside(expr);
        return {
          ...expr,
          target: through('read', this.visit(expr.target), span, fieldName(expr.field), expectation(type)),
        };
      case 'index': {
        const [array, again] = this.temporaries.keep('array', this.visit(expr.array));
        return { ...expr, array, index: hook('readItem', INT, span, again, this.visit(expr.index), expectation(type)) };
      }
      case 'format':
        return this.replacing(expr, { ...expr, items: expr.items.map((item) => this.whollyRead(item)) });
      case 'assign':
        return instrumentAssign(this, expr);
      case 'consume':
        return instrumentConsume(this, expr);
      case 'declare': {
        const { variables } = expr;
        const value = this.visit(expr.value);
        if (variables.length === 1) return this.declared({ ...expr, value }, this.stamps.bind(variables[0]!, true));
        const whole = through('split', value, span, expectation(value.type));
        return this.declared(
          { ...expr, value: whole },
          variables.flatMap((variable) => this.stamps.enter(variable, false)),
        );
      }
      case 'borrow': {
        const value = this.visit(expr.value);
        return { ...expr, value, body: sequence(this.stamps.bind(expr.variable, false), this.visit(expr.body)) };
      }
      case 'convert':
        return this.convert(expr);
      case 'call':
      case 'method': {
        const { result, syntax } = expr.callee;
        const call = this.inside(expr);
        // Any other call is left bare, so that one in tail position stays there.
        return syntax.extern || erasure(result) !== erasure(type) ? this.expected(call, syntax.name.span) : call;
      }
      // The library casts by `EMBED` once it has looked at a value itself.
      case 'embed':
        return this.callable.module.isStandard ? this.inside(expr) : this.expected(this.inside(expr));
      case 'invoke':
      case 'script':
        return this.expected(this.inside(expr));
      case 'send': {
        const [target, again] = this.temporaries.keep('receiver', this.visit(expr.target));
        const args = expr.args.map((arg) => this.given(arg, span, again));
        return withCleanup(this.replacing(expr, { ...expr, target, args }), hook('sent', UNIT, span, again));
      }
      case 'new': {
        if (!isActorClass(expr.nominal))
          return expr.nominal.fields.size > 0 ? through('created', this.inside(expr), span) : this.inside(expr);
        const args = expr.args.map((arg) => this.given(arg, span));
        return through('sent', through('created', this.replacing(expr, { ...expr, args }), span), span);
      }
      case 'closure':
        return this.closure(expr);
      case 'operation':
        return this.operation(expr);
      case 'match':
        return {
          ...expr,
          subject: this.visit(expr.subject),
          clauses: expr.clauses.map((clause) => this.clause(clause)),
        };
      case 'for':
        return this.loop(expr);
      case 'try':
        return {
          ...expr,
          body: this.visit(expr.body),
          handlers: expr.handlers.map((handler) => ({
            ...handler,
            body: sequence(this.stamps.enter(handler.variable, false), this.visit(handler.body)),
          })),
          cleanup: expr.cleanup && this.visit(expr.cleanup),
        };
      // The operands of embedded C are paired with its holes by their form.
      case 'embedC':
        return expr;
      case 'constant':
      case 'this':
      case 'nothing':
      case 'just':
      case 'tuple':
      case 'array':
      case 'item':
      case 'binary':
      case 'block':
      case 'if':
      case 'while':
      case 'repeat':
      case 'break':
      case 'continue':
      case 'return':
      case 'error':
        return this.inside(expr);
    }
  }

  /** Lowering makes no scope for a block, so what this one declares is seen after it. */
  private declared(declaration: Expr, checks: readonly Expr[]): Expr {
    return checks.length === 0 ? declaration : sequence([declaration, ...checks.slice(0, -1)], checks.at(-1)!);
  }

  /** An operand of which the runtime reads every item, if it is an array. */
  private whollyRead(expr: Expr): Expr {
    const value = this.visit(expr);
    return unborrowed(expr.type).kind === 'array' ? through('readAll', value, expr.span) : value;
  }

  private given(arg: Expr, span: Span, target?: Expr): Expr {
    const value = this.visit(arg);
    if (!mayHoldObjects(arg.type)) return value;
    return target ? through('give', value, span, target) : through('release', value, span);
  }

  private convert(expr: ExprOf<'convert'>): Expr {
    const { span, type, test } = expr;
    const made = this.inside(expr);
    if (type.kind === 'unit' || type.kind === 'borrowed') return made;
    if (modesOf(type) & ~modesOf(expr.value.type) & Mode.unsafe && mayHoldObjects(expr.value.type))
      return through('unprotect', made, span);
    if (!test && !forgetsLinear(expr.value.type, type)) return made;
    const freezes = contains(type, isShared) || Boolean(test);
    return freezes ? this.expected(made) : through('split', made, span, expectation(type));
  }

  private closure(expr: ExprOf<'closure'>): Expr {
    const { span, params } = expr;
    const { owner } = this.callable;
    const arrivals = [...expr.captures, ...params]
      .filter(({ type }) => isLinear(type))
      .map((variable) => hook('acquire', UNIT, span, use(variable)));
    const prologue = [...arrivals, ...params.flatMap((param) => this.stamps.enter(param, true))];
    const captures = [...expr.captures, ...expr.captures.flatMap((variable) => this.stamps.of(variable) ?? [])];
    const made = this.replacing(expr, { ...expr, captures, body: this.functionBody(prologue, expr.body) });

    const self: Expr | undefined =
      owner && someExpr(expr.body, ({ kind }) => kind === 'this')
        ? { kind: 'this', type: selfType(owner), span }
        : undefined;
    const held = [...expr.captures.map((variable) => use(variable)), ...(self ? [self] : [])].filter(
      ({ type }) => mayHoldObjects(type) || unborrowed(type).kind === 'array',
    );
    if (held.length === 0) return made;
    const usesActor = someExpr(
      expr.body,
      (part) =>
        (part.kind === 'field' || part.kind === 'method') && part.target.kind === 'this' && isActor(part.target.type),
    );
    const values: Expr = { kind: 'tuple', items: held, type: NULL, span };
    const known = through('closure', made, span, usesActor ? self! : constant(null, span), values);
    const isUnsafe = this.callable.module.syntax.isClassic || /^unsafe\b/.test(textAt(span));
    return isUnsafe ? through('unprotect', known, span) : known;
  }

  private operation(expr: ExprOf<'operation'>): Expr {
    const { operation, span, args } = expr;
    const withArgs = (...given: Expr[]): Expr => this.replacing(expr, { ...expr, args: given });
    if (['get', 'await', 'eos', 'getNext'].includes(operation)) {
      const [source, again] = this.temporaries.keep('source', this.visit(args[0]!));
      const end = hook('endWait', UNIT, span, again, constant(operation === 'get', span));
      const wait = withCleanup(withArgs(source), end);
      return operation === 'get' ? this.expected(wait, args[0]!.span) : wait;
    }
    if (operation === 'async') return through('spawned', withArgs(this.given(args[0]!, span)), span);
    if (operation === 'concatenate') return withArgs(...args.map((arg) => this.whollyRead(arg)));
    if (operation === 'chain' || operation === 'parMap') {
      const [source, again] = this.temporaries.keep('source', this.visit(args[0]!));
      const future = operation === 'chain' ? again : constant(null, span);
      const made = withArgs(
        source,
        through(staysInActor(expr) ? 'attach' : 'detach', this.visit(args[1]!), span, future),
      );
      return operation === 'chain' ? made : through('mapped', made, span);
    }
    return this.inside(expr);
  }

  private loop(expr: ExprOf<'for'>): Expr {
    const { variable, source, span } = expr;
    const step = expr.step && this.visit(expr.step);
    if (unborrowed(source.type).kind !== 'array')
      return { ...expr, source: this.visit(source), step, body: this.visit(expr.body) };
    const [items, again] = this.temporaries.keep('items', this.visit(source));
    const checks = this.stamps.enter(variable, false);
    // With a step, which item comes next is lowering's business, so the reads go unrecorded.
    if (step) return { ...expr, source: items, step, body: sequence(checks, this.visit(expr.body)) };
    const position = { ...temporary('position', { type: INT, span }), mutable: true, changes: true };
    const read = hook('readItem', UNIT, source.span, again, use(position), expectation(variable.type));
    const next: Expr = {
      kind: 'assign',
      target: use(position),
      operator: '+',
      value: constant(1n, span),
      type: UNIT,
      span,
    };
    const body = sequence([read, next, ...checks], this.visit(expr.body));
    return sequence([declare(position, constant(0n, span))], { ...expr, source: items, body });
  }

  private clause(clause: Clause): Clause {
    const pattern = instrumentPattern(clause.pattern, this.visit);
    const guard = clause.guard && this.visit(clause.guard);
    const checks = boundVariables(clause.pattern).flatMap((variable) => this.stamps.enter(variable, false));
    return { ...clause, pattern, guard, body: sequence(checks, this.visit(clause.body)) };
  }
}
