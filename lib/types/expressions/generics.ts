/** Checks the arguments of a call, and infers the type arguments that were not written. */
import type { Span } from '../../diagnostics/source.ts';
import type * as Syntax from '../../syntax/tree.ts';
import { instantiate, reportTypeArity, resolveType } from '../declarations/annotations.ts';
import { traitsOf } from '../members.ts';
import { converts, isSubtype, join } from '../subtype.ts';
import type { Param, TypeParam } from '../symbols.ts';
import { type Expr, withoutConversion } from '../tree.ts';
import {
  bind,
  contains,
  ERROR,
  hasError,
  isIncomplete,
  isNumeric,
  membersOf,
  paramType,
  partsOf,
  substitute,
  type Substitution,
  type Type,
  unborrowed,
} from '../type.ts';
import { type Argument, matchArguments } from './arguments.ts';
import { type Body, DISCARDED, type Hint, type Reason } from './body.ts';
import { needsContext, unchecked } from './calls.ts';
import { coerce } from './coerce.ts';
import { check, infer } from './infer.ts';
import { inParameterOrder } from './ordering.ts';

export interface Signature {
  readonly name: string;
  readonly declaredAt?: Span;
  readonly typeParams: readonly TypeParam[];
  readonly params: readonly (Pick<Param, 'type'> & Partial<Param>)[];
  readonly result: Type;
  /** The type arguments of a method's class. */
  readonly outer?: Substitution;
}

export interface CallSite {
  readonly typeArgs: readonly Syntax.Type[];
  readonly args: readonly Syntax.Expr[];
  readonly span: Span;
  readonly hint: Hint | undefined;
}

export interface Applied {
  readonly typeArgs: readonly Type[];
  readonly args: readonly Expr[];
  readonly result: Type;
}

export function applySignature(body: Body, signature: Signature, site: CallSite): Applied {
  const { name, params } = signature;
  const { span } = site;
  const inference = new Inference(body, signature, site);
  const written = matchArguments(body, signature, site);
  if (!written) {
    const { typeArgs, bindings } = inference.finish(true);
    return { typeArgs, args: [unchecked(body, site.args, span)], result: substitute(signature.result, bindings) };
  }
  const declared = ({ position, role }: Argument): Type => {
    const { type } = params[position]!;
    return role === 'item' ? partsOf(type)[0]! : type;
  };
  const why = ({ position }: Argument, index: number): Reason => ({
    text: `for argument ${index + 1} of \`${name}\``,
    span: params[position]!.span,
  });
  const inferOne = (arg: Argument, index: number): Expr =>
    inference.argument(arg.syntax, declared(arg), why(arg, index));
  const early = written.map((arg, index) =>
    signature.typeParams.length > 0 && needsContext(body, arg.syntax) ? undefined : inferOne(arg, index),
  );
  const inferred = early.map((arg, index) => arg ?? inferOne(written[index]!, index));
  const { typeArgs, bindings } = inference.finish(inferred.some((arg) => hasError(arg.type)));
  const values = written.map((arg, index) =>
    coerce(body, inferred[index]!, substitute(declared(arg), bindings), why(arg, index)),
  );
  const given = new Map(written.map(({ position }, index) => [position, values[index]!]));
  const last = params.at(-1);
  const rest = written.filter(({ position }) => position === params.length - 1);
  if (last?.isVariadic && rest[0]?.role !== 'whole')
    given.set(
      params.length - 1,
      collect(rest, values.slice(values.length - rest.length), substitute(last.type, bindings), span),
    );
  return {
    typeArgs,
    args: inParameterOrder(params, given, bindings, span),
    result: substitute(signature.result, bindings),
  };
}

/** The array for a variadic parameter. It is always a new one. */
function collect(written: readonly Argument[], values: readonly Expr[], type: Type, span: Span): Expr {
  if (written.every(({ role }) => role === 'item')) return { kind: 'array', items: values, type, span };
  const join = (args: readonly Expr[]): Expr => ({ kind: 'operation', operation: 'concatenate', args, type, span });
  // A later argument may write to a spread array, which then has to be copied before that runs.
  const lastEffect = values.findLastIndex((value) => !['constant', 'variable'].includes(withoutConversion(value).kind));
  return join(
    values.map((value, index): Expr => {
      if (written[index]!.role !== 'spread') return { kind: 'array', items: [value], type, span };
      return index < lastEffect ? join([value]) : value;
    }),
  );
}

/**
 * Local inference, from left to right. Each type parameter has a stand-in, so that a recursive call does not confuse the
 * parameters being solved with those of the caller.
 */
export class Inference {
  private readonly standIns: readonly TypeParam[];
  private readonly renaming: Substitution;
  private readonly solved = new Map<TypeParam, Type>();
  /** Solutions that cannot be widened, because they were written or stand in an invariant position. */
  private readonly fixed = new Set<TypeParam>();
  /** What the expected result suggests, for a parameter that the arguments leave open. */
  private readonly suggested = new Map<TypeParam, Type>();
  private readingResult = false;
  private hasFaultyArgument = false;

  constructor(
    private readonly body: Body,
    private readonly signature: Signature,
    private readonly site: Omit<CallSite, 'args'>,
  ) {
    const { typeParams, outer, name } = signature;
    this.standIns = typeParams.map((param) => ({ ...param }));
    this.renaming = bind(typeParams, this.standIns.map(paramType), outer);
    if (site.typeArgs.length > 0) {
      const fits = site.typeArgs.length === typeParams.length;
      if (!fits) reportTypeArity(body.checker, name, typeParams.length, site.typeArgs.length, site.span);
      this.standIns.forEach((param, index) => {
        this.solved.set(param, fits ? resolveType(body.types, site.typeArgs[index]!) : ERROR);
        this.fixed.add(param);
      });
    } else if (site.hint && site.hint !== DISCARDED && typeParams.length > 0) {
      this.readingResult = true;
      this.learn(substitute(signature.result, this.renaming), site.hint.type, false);
      this.readingResult = false;
    }
    for (const param of this.standIns) {
      const least = param.lowerBound && substitute(param.lowerBound, this.renaming);
      if (least && !contains(least, (part) => this.isOpen(part))) this.record(param, least, false);
    }
  }

  private isOpen(type: Type): boolean {
    return type.kind === 'param' && this.standIns.includes(type.param) && !this.fixed.has(type.param);
  }

  argument(syntax: Syntax.Expr, declared: Type, why: Reason): Expr {
    const pattern = substitute(declared, this.renaming);
    const known = substitute(pattern, this.soFar());
    if (!contains(pattern, (part) => this.isOpen(part))) return check(this.body, syntax, known, why);
    const arg = infer(this.body, syntax, { type: known, isCascading: this.hasFaultyArgument });
    this.hasFaultyArgument ||= hasError(arg.type);
    this.learn(pattern, arg.type, false, arg.kind === 'array');
    return arg;
  }

  /** Infers type arguments by matching a type that the signature declares against the actual one. */
  relate(declared: Type, actual: Type): void {
    this.learn(substitute(declared, this.renaming), actual, false);
  }

  private soFar(): Substitution {
    return bind(
      this.standIns,
      this.standIns.map((param) => this.solution(param) ?? ERROR),
    );
  }

  private solution(param: TypeParam): Type | undefined {
    const [solved, suggested] = [this.solved.get(param), this.suggested.get(param)];
    if (!solved) return suggested;
    if (this.fixed.has(param)) return solved;
    const partial = solved.kind === 'never' || isIncomplete(solved);
    if (suggested && (partial ? isSubtype(solved, suggested) : converts(solved, suggested) && this.site.hint?.why))
      return suggested;
    return partial ? undefined : solved;
  }

  /** @param isLiteral The items of an array literal can still be widened. */
  private learn(pattern: Type, actual: Type, invariant: boolean, isLiteral = false): void {
    if (pattern.kind === 'param') return this.record(pattern.param, actual, invariant);
    if (pattern.kind === 'borrowed') return this.learn(pattern.item, unborrowed(actual), invariant);
    const pairs = (a: Type, b: Type, exact: boolean): void => {
      const others = partsOf(b);
      if (partsOf(a).length === others.length)
        partsOf(a).forEach((part, index) =>
          this.learn(part, others[index]!, isCovariant(a, index) ? invariant : exact),
        );
    };
    if (pattern.kind === 'union') {
      for (const part of pattern.parts)
        for (const member of membersOf(unborrowed(actual))) this.learn(part, member, invariant);
      return;
    }
    if (pattern.kind !== 'object' && pattern.kind !== 'composite') {
      const bare = unborrowed(actual);
      if (bare.kind === pattern.kind) pairs(pattern, bare, invariant || (pattern.kind === 'array' && !isLiteral));
      return;
    }
    const bare = unborrowed(actual);
    if (pattern.kind === 'object' && bare.kind === 'object' && pattern.nominal === bare.nominal)
      return pairs(pattern, bare, true);
    const others = traitsOf(bare);
    for (const trait of traitsOf(pattern)) {
      const other = others.find(({ nominal }) => nominal === trait.nominal);
      if (other) pairs(trait, other, true);
    }
  }

  private record(param: TypeParam, type: Type, invariant: boolean): void {
    if (!this.standIns.includes(param) || this.fixed.has(param)) return;
    if (this.readingResult) {
      if (hasError(type)) return;
      if (!invariant || !this.site.hint?.why) return void this.suggested.set(param, type);
    }
    const earlier = this.solved.get(param);
    if (invariant && type.kind !== 'never' && !isIncomplete(type)) {
      this.solved.set(param, type);
      this.fixed.add(param);
    } else if (!earlier) this.solved.set(param, type);
    else if (earlier.kind !== 'uint' || !isNumeric(type) || type.kind === 'real')
      this.solved.set(param, join(earlier, type) ?? earlier);
  }

  /** @param quiet An earlier error may be the reason for a parameter that stays unknown. */
  finish(quiet: boolean): { typeArgs: Type[]; bindings: Substitution } {
    const { name, typeParams, outer } = this.signature;
    for (const param of this.standIns) {
      if (param.lowerBound)
        this.record(param, substitute(substitute(param.lowerBound, this.renaming), this.soFar()), false);
      const solution = this.solution(param);
      if (param.bound && solution) this.relate(param.bound, solution);
    }
    const typeArgs = this.standIns.map((param) => {
      const solution = this.solution(param);
      if (solution || quiet || (this.site.hint?.why && hasError(this.site.hint.type))) return solution ?? ERROR;
      quiet = true;
      this.body.report(
        'type/cannot-infer',
        this.site.span,
        `nothing here tells the type parameter \`${param.name}\` of \`${name}\``,
        {
          hint: `write the type arguments: \`${name}[${typeParams.map((each) => each.name).join(', ')}]\``,
        },
      );
      return ERROR;
    });
    return { typeArgs, bindings: instantiate(this.body.checker, typeParams, typeArgs, this.site.span, outer) };
  }
}

function isCovariant(type: Type, index: number): boolean {
  return type.kind === 'object' && type.nominal.typeParams[index]!.variance > 0;
}
