import { suggestName } from '../../diagnostics/fix.ts';
import type { Span } from '../../diagnostics/source.ts';
import { count } from '../../diagnostics/wording.ts';
import { reportDuplicate } from '../../resolve/scope.ts';
import type * as Syntax from '../../syntax/tree.ts';
import { resolveType } from '../declarations/annotations.ts';
import { checkCoverage } from '../exhaustiveness.ts';
import { isScalar, scalarPattern } from '../javascript/literals.ts';
import { isDynamic } from '../javascript/script.ts';
import { caseNamed, casesOf, findMethod, methodNames, traitsOf } from '../members.ts';
import { forgetsLinear, isLinear, Mode, modesOf } from '../modes.ts';
import { quoted } from '../show.ts';
import { converts, isSubtype } from '../subtype.ts';
import { newVariable, type Nominal, type Variable } from '../symbols.ts';
import { boundVariables, type Expr, type Pattern } from '../tree.ts';
import {
  bindingsOf,
  BOOL,
  borrowed,
  ERROR,
  hasError,
  isClass,
  isVoid,
  membersOf,
  substitute,
  type Type,
  unborrowed,
} from '../type.ts';
import { bindAgain, checkAlternatives } from './alternatives.ts';
import { type Body, type Hint, variableUse } from './body.ts';
import { holdSharedFields, isKept, isShared, openCase } from './cases.ts';
import { coerce, requireComplete } from './coerce.ts';
import { inferBranch, joinBranches } from './control.ts';
import { check, infer, inferLiteral } from './infer.ts';
import { planTest } from './narrowing.ts';
import { callMethod } from './objects.ts';
import { viewType } from './places.ts';
import { findTarget } from './targets.ts';

export function inferMatch(body: Body, syntax: Syntax.ExprOf<'match'>, hint: Hint | undefined): Expr {
  const { reporter } = body.checker;
  const subject = requireComplete(body, infer(body, syntax.subject), 'what is matched');
  let patternsAreSound = !hasError(subject.type);
  const checked = syntax.clauses.map((clause) =>
    body.scoped(() => {
      const errors = reporter.errorCount;
      const pattern = new PatternChecker(body, subject, clause.guard !== undefined).check(
        clause.pattern,
        subject.type,
        subject,
      );
      patternsAreSound &&= reporter.errorCount === errors && clause.body.kind !== 'error';
      const guard = clause.guard && check(body, clause.guard, BOOL, { text: 'as a guard' });
      return { pattern, guard, body: inferBranch(body, clause.body, hint) };
    }),
  );
  const isExhaustive = patternsAreSound && checkCoverage(reporter, subject, checked, syntax.span);
  const { type, values } = joinBranches(
    body,
    checked.map((clause) => clause.body),
    hint,
    syntax.span,
  );
  const clauses = checked.map((clause, index) => holdSharedFields({ ...clause, body: values[index]! }));
  return { kind: 'match', subject, clauses, isExhaustive, type, span: syntax.span };
}

/** Checks one clause's pattern, and declares its variables. */
class PatternChecker {
  private names = new Map<string, Syntax.Name>();
  /** In an alternative after the first, the variables of the first. */
  private repeated: readonly Variable[] | undefined;
  /** Whether the pattern at hand is in a linear field of a case that may have other references. */
  private isInKeptField = false;

  constructor(
    private readonly body: Body,
    private readonly subject: Expr,
    private readonly isGuarded: boolean,
  ) {}

  /** @param whole The expression that the matched value is a part of. */
  check(syntax: Syntax.Pattern, declared: Type, whole: Expr): Pattern {
    const { span } = syntax;
    const type = unborrowed(declared);
    this.body.checker.environment.observer?.pattern(this.body, syntax, type);
    switch (syntax.kind) {
      case 'name': {
        const nominal = caseNamed(type, syntax.name.text);
        if (nominal?.fields.size === 0) return this.caseOf(nominal, [], type, whole, span);
        const path = { namespace: undefined, name: syntax.name, span };
        return this.named(path, [], declared, whole) ?? this.bind(syntax.name, viewType(whole, declared));
      }
      case 'literal':
        return this.constant(syntax.literal, type);
      case 'nothing':
        if (isDynamic(type)) return this.constant({ kind: 'null', span }, type);
        if (type.kind !== 'maybe') this.mismatch(span, 'a `Maybe`', type);
        return { kind: 'nothing', span };
      case 'just': {
        const itemType = type.kind === 'maybe' ? type.item : this.mismatch(span, 'a `Maybe`', type);
        return { kind: 'just', item: this.check(syntax.item, itemType, whole), itemType, span };
      }
      case 'tuple': {
        const fits = type.kind === 'tuple' && type.items.length === syntax.items.length;
        if (!fits) this.mismatch(span, `a tuple of ${syntax.items.length}`, type);
        return { kind: 'tuple', items: this.each(syntax.items, fits ? type.items : [], whole), span };
      }
      case 'either':
        return this.either(syntax.alternatives, declared, whole, span);
      case 'typed':
        return this.typed(syntax, declared, whole);
      case 'apply':
        return (
          this.record(syntax, declared, whole) ??
          this.named(syntax.path, syntax.args, declared, whole) ??
          this.apply(syntax, declared, whole)
        );
    }
  }

  /** Checks a pattern that names a record. Against a trait or a union it is also a test of the value's type. */
  private record(syntax: Syntax.Pattern & { kind: 'apply' }, declared: Type, whole: Expr): Pattern | undefined {
    const { body } = this;
    const { path, typeArgs, args, span } = syntax;
    const type = unborrowed(declared);
    const { text } = path.name;
    if (!path.namespace && membersOf(type).some((each) => caseNamed(each, text) ?? findMethod(each, text)))
      return undefined;
    const definition = body.names.find('type', path);
    const nominal = definition && body.checker.environment.types.get(definition);
    if (nominal?.kind !== 'class' || !nominal.syntax.isRecord) return undefined;
    if (args.length !== nominal.fields.size) return this.wrongCount(syntax, nominal.fields.size, whole);
    const giveUp = (): Pattern => ({ kind: 'tuple', items: this.each(args, [], whole), span });
    const known = membersOf(type).find((each) => isClass(each) && each.nominal === nominal);
    if (known === type) return this.caseOf(nominal, args, type, whole, span);
    if (!known && (isClass(type) || (type.kind !== 'union' && traitsOf(type).length === 0))) {
      this.mismatch(span, `\`${text}\``, type);
      return giveUp();
    }
    const wanted = known ?? resolveType(body.types, { kind: 'named', path, args: typeArgs, extensions: [], span });
    const test = !hasError(wanted) && planTest(body, type, wanted, span, 'pattern/mismatch');
    return test ? { kind: 'test', test, item: this.caseOf(nominal, args, wanted, whole, span), span } : giveUp();
  }

  private wrongCount({ path, args, span }: Syntax.Pattern & { kind: 'apply' }, wanted: number, whole: Expr): Pattern {
    this.body.report(
      'pattern/mismatch',
      span,
      `\`${path.name.text}\` has ${count(wanted, 'part')}, but the pattern has ${args.length}`,
      { hint: 'write `_` for each part that does not matter' },
    );
    return { kind: 'tuple', items: this.each(args, [], whole), span };
  }

  private either([head, ...rest]: readonly Syntax.Pattern[], declared: Type, whole: Expr, span: Span): Pattern {
    const { names, repeated } = this;
    const before = new Map(names);
    const first = this.check(head!, declared, whole);
    this.repeated = boundVariables(first);
    const others = rest.map((other) => {
      this.names = new Map(before);
      return this.check(other, declared, whole);
    });
    [this.names, this.repeated] = [names, repeated];
    checkAlternatives(this.body, [first, ...others]);
    return { kind: 'either', alternatives: [first, ...others], span };
  }

  /** `pattern : type` is a test, unless the value is known to have the type. */
  private typed(
    { pattern, type: written, span }: Syntax.Pattern & { kind: 'typed' },
    declared: Type,
    whole: Expr,
  ): Pattern {
    const stated = resolveType(this.body.types, written);
    const seen = viewType(whole, declared);
    // If the guard fails, a later case gets the value as a linear one, so the guard must not have shared it.
    const lent = (type: Type): Type => (this.isGuarded && forgetsLinear(seen, type) ? borrowed(type) : type);
    const viewing = (item: Pattern): Pattern => {
      if (this.isInKeptField && item.kind === 'bind' && forgetsLinear(seen, item.variable.type))
        item.variable.keptByCase = 'viewed';
      return item;
    };
    if (isSubtype(seen, stated))
      return viewing(this.check(pattern, pattern.kind === 'name' ? lent(stated) : declared, whole));
    if (isDynamic(declared)) return this.check(pattern, this.mismatch(span, quoted(stated), declared), whole);
    const test = planTest(this.body, unborrowed(declared), unborrowed(stated), span, 'pattern/mismatch');
    if (!test) return this.check(pattern, ERROR, whole);
    const mayBeLinear = test.by !== 'member' || test.covered.length === 0 || test.covered.some(isLinear);
    const narrowed =
      declared.kind === 'borrowed' || (seen.kind === 'borrowed' && mayBeLinear)
        ? borrowed(stated)
        : mayBeLinear
          ? lent(stated)
          : stated;
    return { kind: 'test', test, item: viewing(this.check(pattern, narrowed, whole)), span };
  }

  /** Checks a pattern that names a case of a data type in a union, or a constant whose name has a capital. */
  private named(path: Syntax.Path, args: readonly Syntax.Pattern[], declared: Type, whole: Expr): Pattern | undefined {
    const { body } = this;
    const { name, span } = path;
    const type = unborrowed(declared);
    const hasCase = (each: Type): boolean => caseNamed(each, name.text) !== undefined;
    const member = type.kind === 'union' && !hasCase(type) ? type.parts.find(hasCase) : undefined;
    if (member) {
      const test = planTest(body, type, member, span, 'pattern/mismatch');
      const item = this.apply(
        { kind: 'apply', path, typeArgs: [], args, span },
        declared === type ? member : borrowed(member),
        whole,
      );
      return test ? { kind: 'test', test, item, span } : item;
    }
    const constant =
      args.length === 0 && /^\p{Lu}/u.test(path.namespace ?? name.text) && !hasCase(type)
        ? findTarget(body, path)?.constant
        : undefined;
    if (!constant) return undefined;
    const { body: value } = constant.syntax;
    if (value?.kind !== 'literal') {
      body.report('pattern/mismatch', span, `the constant \`${name.text}\` is no literal, so it cannot be a pattern`, {
        hint: `compare it in a guard: \`case x when x == ${name.text}\``,
      });
    } else if (!isDynamic(type) && !converts(constant.result, type) && !isSubtype(constant.result, type))
      this.mismatch(span, quoted(constant.result), type);
    else return this.constant({ ...value.literal, span }, type);
    return { kind: 'wildcard', span };
  }

  private caseOf(nominal: Nominal, args: readonly Syntax.Pattern[], subject: Type, whole: Expr, span: Span): Pattern {
    const type = openCase(this.body, nominal, subject, span);
    const bindings = bindingsOf(type);
    const itemTypes = [...nominal.fields.values()].map((field) => substitute(field.type, bindings));
    const outer = this.isInKeptField;
    const items = [...nominal.fields.values()].map((field, index) => {
      if (isShared(nominal)) this.isInKeptField = isKept(nominal, field);
      return this.check(args[index]!, itemTypes[index]!, whole);
    });
    this.isInKeptField = outer;
    return { kind: 'case', nominal, type, items, itemTypes, span };
  }

  private each(items: readonly Syntax.Pattern[], types: readonly Type[], whole: Expr): Pattern[] {
    return items.map((item, index) => this.check(item, types[index] ?? ERROR, whole));
  }

  private mismatch(span: Span, pattern: string, type: Type): Type {
    if (!isVoid(type))
      this.body.report('pattern/mismatch', span, `this pattern is for ${pattern}, but the value is ${quoted(type)}`, {
        hint: isDynamic(type) ? 'say what the `JsValue` is first, as in `match value : Maybe[String] with`' : undefined,
      });
    return ERROR;
  }

  private bind(name: Syntax.Name, type: Type): Pattern {
    const { span } = name;
    if (name.text === '_') return { kind: 'wildcard', span };
    const earlier = this.names.get(name.text);
    if (earlier) reportDuplicate(this.body.checker.reporter, name, earlier);
    this.names.set(name.text, name);
    if (this.repeated) return bindAgain(this.body, this.repeated, name, type);
    const variable = this.body.declare(name, type, true);
    if (this.isInKeptField && modesOf(type) & (Mode.linear | Mode.borrowed)) variable.keptByCase = 'held';
    return { kind: 'bind', variable, span };
  }

  private constant(literal: Syntax.Literal, type: Type): Pattern {
    const { span } = literal;
    let value = inferLiteral(this.body, literal, type);
    if (isDynamic(type) && value.kind === 'constant' && isScalar(value.type))
      return scalarPattern({ kind: 'constant', value: value.value, span });
    if (converts(value.type, type)) value = coerce(this.body, value, type, { text: 'in this pattern' });
    else if (!isSubtype(value.type, type)) this.mismatch(span, quoted(value.type), type);
    return value.kind === 'constant' && value.type.kind !== 'unit'
      ? { kind: 'constant', value: value.value, span }
      : { kind: 'wildcard', span };
  }

  private apply(syntax: Syntax.Pattern & { kind: 'apply' }, declared: Type, whole: Expr): Pattern {
    const { body } = this;
    const { args, span } = syntax;
    const { name } = syntax.path;
    const type = unborrowed(declared);
    const wrongCount = (wanted: number): Pattern => this.wrongCount(syntax, wanted, whole);
    const giveUp = (): Pattern => ({ kind: 'tuple', items: this.each(args, [], whole), span });
    const nominal = caseNamed(type, name.text);
    if (nominal) {
      if (args.length !== nominal.fields.size) return wrongCount(nominal.fields.size);
      return this.caseOf(nominal, args, type, whole, span);
    }
    if (!findMethod(type, name.text)) {
      this.reportUnknown(name, type);
      return giveUp();
    }
    const subject = newVariable({ text: 'subject', span }, declared, false);
    const isThis = this.subject.kind === 'this' && declared === this.subject.type && whole === this.subject;
    const call = callMethod(body, isThis ? this.subject : variableUse(subject, span), name, false, {
      typeArgs: [],
      args: [],
      span,
      hint: undefined,
    });
    if (call.type.kind !== 'maybe') {
      if (!isVoid(call.type))
        body.report(
          'pattern/bad-extractor',
          name.span,
          `\`${name.text}\` gives ${quoted(call.type)}, but an extractor gives a \`Maybe\``,
        );
      return giveUp();
    }
    const itemType = call.type.item;
    const parts = itemType.kind === 'unit' ? [] : itemType.kind === 'tuple' ? itemType.items : [itemType];
    if (args.length !== 1 && args.length !== parts.length && !hasError(itemType)) return wrongCount(parts.length);
    const items = this.each(args, args.length === 1 ? [itemType] : parts, call);
    const item: Pattern = items.length > 1 ? { kind: 'tuple', items, span } : (items[0] ?? { kind: 'wildcard', span });
    return { kind: 'extractor', subject, call, result: { kind: 'just', item, itemType, span }, span };
  }

  private reportUnknown(name: Syntax.Name, type: Type): void {
    const definition = this.body.names.own.function.get(name.text);
    const symbol = definition && this.body.checker.environment.types.get(definition);
    const isCascading =
      this.body.callable.module.syntax.lostNames.has(name.text) ||
      (symbol?.kind === 'class' && symbol.composition?.kind === 'error');
    if (isVoid(type) || isCascading) return;
    this.body.report(
      'pattern/mismatch',
      name.span,
      `${quoted(type)} has no case or extractor \`${name.text}\``,
      suggestName(name, [...casesOf(type).map((each) => each.name), ...methodNames(type)]),
    );
  }
}
