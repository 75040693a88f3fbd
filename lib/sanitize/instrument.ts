/**
 * Rewrites one body so that it tells rt/sanitize/ of each access, move and synchronisation. It goes by the types of the
 * nodes alone, and by nothing that the capability checks have concluded, since it is there to find their mistakes.
 */
import type { Effects } from '../analyse/blocking/effects.ts';
import { isActorClass, staysInActor } from '../analyse/dispatch.ts';
import { fieldName } from '../analyse/mangle.ts';
import { placeOf, type Span } from '../diagnostics/source.ts';
import { forgetsLinear, isActor, isLinear, Mode, modesOf } from '../types/modes.ts';
import type { Callable, Variable } from '../types/symbols.ts';
import { boundVariables, type Clause, type Expr, type ExprOf, type Pattern, someExpr } from '../types/tree.ts';
import { contains, INT, NULL, selfType, type Type, unborrowed, UNIT } from '../types/type.ts';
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
import { classMode, erasure, expectation, isShared, mayHoldObjects, mentionsUnsafeParam } from './shapes.ts';

const textAt = ({ file, start, end }: Span): string => file.text.slice(start, end);
const isLent = (type: Type): boolean => type.kind === 'borrowed';

/** What an assignment writes, and how it tells of that once it has the value. */
interface Place {
  readonly place: Expr;
  readonly record: (value: Expr) => Expr;
  readonly after?: Expr;
}

export class Instrumenter {
  /** For a variable that refers to something linear: the variable with the count of moves when it was set. */
  private readonly stamps = new Map<Variable, Variable>();
  private temporaries = new Temporaries();

  /**
   * @param effects Those of the original body. Each new node gets the facts of the node that it replaces.
   * @param copies Is told what each node has become.
   */
  constructor(
    private readonly callable: Callable,
    private readonly effects: Effects,
    private readonly copies: Map<Expr, Expr[]>,
  ) {}

  body(original: Expr): Expr {
    const { params, owner, parent, syntax } = this.callable;
    // A default value is given the earlier parameters, which go on to their own function.
    const isDefault = parent?.params.some(({ fallback }) => fallback === this.callable) ?? false;
    const prologue = params.flatMap((param) => this.enter(param, !isDefault));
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

  /** The checks of a parameter, or of a variable that a pattern, a loop or a handler has set. */
  private enter(variable: Variable, takesOver: boolean): Expr[] {
    const { type, span } = variable;
    const value = use(variable);
    return [
      ...(erasure(type) ? [hook('expect', UNIT, span, value, expectation(type), '')] : []),
      ...(variable.keptByCase ? [hook('kept', UNIT, span, value)] : []),
      ...(mentionsUnsafeParam(type) ? [hook('unprotect', UNIT, span, value)] : []),
      ...this.bind(variable, takesOver),
    ];
  }

  private bind(variable: Variable, takesOver: boolean): Expr[] {
    const { name, type, span, changes } = variable;
    if (!isLinear(unborrowed(type)) || variable.storage) return [];
    const stamp = { ...temporary('since', { type: INT, span }), mutable: changes, changes };
    this.stamps.set(variable, stamp);
    // A variable that the checker has made up, as for a `defer` or a named argument, only stands for another reference.
    const owns = takesOver && !isLent(type) && textAt(span) === name;
    const moved = owns ? [hook('move', UNIT, span, use(variable), expectation(type))] : [];
    return [...moved, declare(stamp, hook('now', INT, span))];
  }

  private checkUse({ variable, span }: ExprOf<'variable'>): Expr[] {
    const stamp = this.stamps.get(variable);
    return stamp ? [hook('use', UNIT, span, use(variable, span), use(stamp, span), expectation(variable.type))] : [];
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

  private readonly visit = (expr: Expr): Expr => {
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
        return sequence(this.checkUse(expr), expr);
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
        return this.assign(expr);
      case 'consume':
        return this.consume(expr);
      case 'declare': {
        const { variables } = expr;
        const value = this.visit(expr.value);
        if (variables.length === 1) return this.declared({ ...expr, value }, this.bind(variables[0]!, true));
        const whole = through('split', value, span, expectation(value.type));
        return this.declared(
          { ...expr, value: whole },
          variables.flatMap((variable) => this.enter(variable, false)),
        );
      }
      case 'borrow': {
        const value = this.visit(expr.value);
        return { ...expr, value, body: sequence(this.bind(expr.variable, false), this.visit(expr.body)) };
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
            body: sequence(this.enter(handler.variable, false), this.visit(handler.body)),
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

  /** The place of a `consume`, which is read and then written. */
  private emptied(expr: Expr): Expr {
    const { span, type } = expr;
    if (expr.kind === 'item') return { ...expr, tuple: this.emptied(expr.tuple) };
    if (expr.kind === 'field')
      return {
        ...expr,
        target: through('take', this.visit(expr.target), span, fieldName(expr.field), expectation(type)),
      };
    if (expr.kind !== 'index') return expr.kind === 'variable' ? expr : this.visit(expr);
    const [array, again] = this.temporaries.keep('array', this.visit(expr.array));
    return { ...expr, array, index: hook('takeItem', INT, span, again, this.visit(expr.index), expectation(type)) };
  }

  private consume(expr: ExprOf<'consume'>): Expr {
    const { span, type, place } = expr;
    const taken = sequence(place.kind === 'variable' ? this.checkUse(place) : [], {
      ...expr,
      place: this.emptied(place),
    });
    return isLinear(type) ? through('move', taken, span, expectation(type)) : taken;
  }

  private place(expr: Expr): Place {
    const { span, type } = expr;
    const wanted = expectation(type);
    if (expr.kind === 'field') {
      const name = fieldName(expr.field);
      const [target, again] = this.temporaries.keep('object', this.visit(expr.target));
      const record = (value: Expr): Expr => through('write', value, span, again, name, wanted);
      if (classMode(expr.field.owner) !== 'read' || this.callable.owner?.init !== this.callable)
        return { place: { ...expr, target }, record };
      // The code's own check of an early read goes first, so that the sanitizer reports only what that has missed.
      const after = hook('initialised', UNIT, span, again, name);
      return {
        place: { ...expr, target },
        record: (value) => through('initialise', value, span, again, name, wanted),
        after,
      };
    }
    if (expr.kind === 'index') {
      const [array, sameArray] = this.temporaries.keep('array', this.visit(expr.array));
      const [index, sameIndex] = this.temporaries.keep('index', this.visit(expr.index));
      return {
        place: { ...expr, array, index },
        record: (value) => through('write', value, span, sameArray, sameIndex, wanted),
      };
    }
    const followedBy = (value: Expr, step: Expr): Expr => {
      const [first, again] = this.temporaries.keep('value', value);
      return sequence([first, step], again);
    };
    if (expr.kind === 'item') {
      // A tuple never changes, so the write is one of the place that holds it.
      const { place: tuple, record, after } = this.place(expr.tuple);
      return {
        place: { ...expr, tuple },
        record: (value) => followedBy(value, record(constant(undefined, span))),
        after,
      };
    }
    if (expr.kind !== 'variable') return { place: this.visit(expr), record: (value) => value };
    const stamp = this.stamps.get(expr.variable);
    if (!stamp?.changes) return { place: expr, record: (value) => value };
    const now = hook('now', INT, span);
    const renew: Expr = { kind: 'assign', target: use(stamp), operator: undefined, value: now, type: UNIT, span };
    return {
      place: expr,
      record: (value) => followedBy(isLent(type) ? value : through('move', value, span, wanted), renew),
    };
  }

  private assign(expr: ExprOf<'assign'>): Expr {
    const { place, record, after } = this.place(expr.target);
    const made = { ...expr, target: place, value: record(this.visit(expr.value)) };
    return after ? sequence([made], after) : made;
  }

  private convert(expr: ExprOf<'convert'>): Expr {
    const { span, type, test } = expr;
    const made = this.inside(expr);
    if (type.kind === 'unit' || isLent(type)) return made;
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
    const prologue = [...arrivals, ...params.flatMap((param) => this.enter(param, true))];
    const captures = [...expr.captures, ...expr.captures.flatMap((variable) => this.stamps.get(variable) ?? [])];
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
      const wait = withCleanup(withArgs(through('startWait', source, span)), end);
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
    const checks = this.enter(variable, false);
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
    const pattern = this.pattern(clause.pattern);
    const guard = clause.guard && this.visit(clause.guard);
    const checks = boundVariables(clause.pattern).flatMap((variable) => this.enter(variable, false));
    return { ...clause, pattern, guard, body: sequence(checks, this.visit(clause.body)) };
  }

  private pattern(pattern: Pattern): Pattern {
    switch (pattern.kind) {
      case 'wildcard':
      case 'bind':
      case 'constant':
      case 'nothing':
        return pattern;
      case 'just':
      case 'test':
        return { ...pattern, item: this.pattern(pattern.item) };
      case 'tuple':
        return { ...pattern, items: pattern.items.map((item) => this.pattern(item)) };
      case 'either':
        return { ...pattern, alternatives: pattern.alternatives.map((each) => this.pattern(each)) };
      case 'extractor':
        return { ...pattern, call: this.visit(pattern.call), result: this.pattern(pattern.result) };
      case 'case': {
        const { nominal, span } = pattern;
        const result = { ...pattern, items: pattern.items.map((item) => this.pattern(item)) };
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
}
