/** Asks TypeScript what a call gives, or why it does not fit. */
import type TS from 'typescript';
import type { Span } from '../../diagnostics/source.ts';
import type { Crossing } from '../../types/javascript/code.ts';
import {
  ANY_MEMBER,
  type Argument,
  type Call,
  type Callee,
  JS_VALUE,
  type Refusal,
  type Resolution,
  type ScriptMember,
  scriptOf,
} from '../../types/javascript/script.ts';
import { type FunctionType, NEVER, RANGE, type Type } from '../../types/type.ts';
import { answerFor, closureFor, Leniency, takesAnyResult } from './contexts.ts';
import type { Mapping } from './mapping.ts';
import { Probe, valueOf } from './probe.ts';

/** A property of an object. Its key is an expression. */
export interface Place {
  readonly object: TS.Type;
  readonly key: (probe: Probe) => string;
}

type Template = (probe: Probe, args: readonly string[], typeArgs: string) => string;

/** One attempt to have TypeScript check a `Question`. */
interface Attempt {
  readonly expression: TS.Expression;
  readonly nodes: ReadonlyMap<Argument, TS.Expression>;
  readonly crossings: Map<Argument, Crossing>;
  readonly problem: TS.Diagnostic | undefined;
}

/** An expression with arguments in it: a call, an index or an assignment. */
export class Question implements Callee {
  /** @param placeOf For an index, which can also be assigned. */
  constructor(
    private readonly mapping: Mapping,
    private readonly template: Template,
    private readonly placeOf?: (item: TS.Type, key: Place['key']) => ScriptMember,
  ) {}

  expects(call: Call, pending: Argument & { kind: 'pending' }): Type {
    const attempt = this.ask(call);
    return closureFor(this.mapping, attempt.nodes.get(pending) as TS.ArrowFunction);
  }

  resolve(call: Call): Resolution | Refusal[] {
    const attempt = this.askLeniently(call);
    return attempt.problem ? [this.refusal(attempt)] : this.resolution(call, attempt);
  }

  /** Encore's types say less than TypeScript's, so arguments that do not fit are tried again in the forms that are wanted. */
  askLeniently(call: Call): Attempt {
    const strict = this.ask(call);
    return strict.problem && !isAboutCount(strict.problem) ? this.ask(call, strict) : strict;
  }

  ask({ typeArgs, args, expected }: Call, earlier?: Attempt): Attempt {
    const { mapping } = this;
    const { ts, checker } = mapping.oracle;
    const probe = new Probe(mapping.oracle);
    const crossings = new Map<Argument, Crossing>();
    const write = (arg: Argument): string => {
      const context = arg.kind === 'value' && earlier && checker.getContextualType(earlier.nodes.get(arg)!);
      if (!context) return textOf(mapping, probe, arg, write);
      const leniency = new Leniency(mapping, probe);
      const type = leniency.fit(arg.type, context);
      crossings.set(arg, leniency.crossing);
      return arg.constant === undefined || leniency.crossing.isBigint
        ? spread(arg, valueOf(type))
        : textOf(mapping, probe, arg, write);
    };
    const typeTexts = typeArgs.map((type) => mapping.toTypeScript(type, 'out', probe));
    const text = this.template(probe, args.map(write), typeArgs.length > 0 ? `<${typeTexts.join(', ')}>` : '');
    const annotation = expected && scriptOf(expected) ? `: ${mapping.toTypeScript(expected, 'out', probe)}` : '';
    const { statement, problems } = probe.ask(`const $${annotation} = ${text}`);
    const expression = (statement as TS.VariableStatement).declarationList.declarations[0]!.initializer!;
    const nodes = new Map<Argument, TS.Expression>();
    const pair = (arg: Argument, node: TS.Expression): void => {
      nodes.set(arg, node);
      if (arg.kind === 'array')
        arg.items.forEach((item, index) => pair(item, (node as TS.ArrayLiteralExpression).elements[index]!));
      if (arg.kind === 'object') {
        const { properties } = node as TS.ObjectLiteralExpression;
        arg.entries.forEach(([, value], index) =>
          pair(value, (properties[index] as TS.PropertyAssignment).initializer),
        );
      }
    };
    const operands = ts.isElementAccessExpression(expression)
      ? [expression.argumentExpression]
      : ts.isBinaryExpression(expression)
        ? [expression.right]
        : (expression as TS.CallExpression).arguments;
    args.forEach((arg, index) => pair(arg, operands[index]!));
    // Whether the result is what was expected is for the checker of Encore to say.
    return { expression, nodes, crossings, problem: problems.find(({ start = 0 }) => start >= expression.pos) };
  }

  resolution(call: Call, { expression, nodes, crossings }: Attempt): Resolution {
    const { mapping } = this;
    const { args } = call;
    const { ts, checker } = mapping.oracle;
    const signature = ts.isCallOrNewExpression(expression) ? checker.getResolvedSignature(expression) : undefined;
    for (const [arg, node] of nodes) {
      if (arg.kind !== 'value' || arg.type.kind !== 'function') continue;
      const context = checker.getContextualType(node);
      const answer = answerFor(mapping, arg.waiting ?? arg.type, context);
      const isEither =
        answer === 'now' && signature?.declaration?.typeParameters && this.invitesPromise(call, arg, arg.type);
      crossings.set(arg, { answer: isEither ? 'either' : answer, isAnyResult: takesAnyResult(mapping, context) });
    }
    const type = checker.getTypeAtLocation(expression);
    const key = (probe: Probe): string => valueOf(probe.type(checker.getTypeAtLocation(nodes.get(args[0]!)!)));
    return {
      // An inferred `never` only says that a type argument was left open.
      result: signature?.declaration?.type?.kind === ts.SyntaxKind.NeverKeyword ? NEVER : mapping.toEncore(type),
      crossings,
      place: this.placeOf?.(type, key),
      declared: () => mapping.places.ofSignature(signature),
    };
  }

  /**
   * Whether a callback's result is a type parameter whose bound lists a promise, as that of a router's handler does. Once
   * the parameter is inferred the bound cannot be seen, so the call is tried with a promise, and with an arbitrary object.
   */
  private invitesPromise(call: Call, callback: Argument, type: FunctionType): boolean {
    const fits = (result: Type): boolean => {
      const other: Argument = { kind: 'value', type: { ...type, result }, span: callback.span };
      return !this.askLeniently({ ...call, args: call.args.map((arg) => replaced(arg, callback, other)) }).problem;
    };
    // TypeScript sees a `Range` as an object type that it knows nothing of.
    return fits({ kind: 'future', item: type.result }) && !fits(RANGE);
  }

  refusal({ problem, nodes }: Attempt): Refusal {
    const at = problem!.start!;
    let span: Span | undefined;
    for (const [arg, node] of nodes) {
      if (node.getStart() <= at && at < node.end) span = arg.span;
      if (arg.kind !== 'object') continue;
      for (const [name, value] of arg.entries) if (nodes.get(value)!.parent.getStart() === at) span = name.span;
    }
    return { reason: this.mapping.oracle.explain(problem!), span, declared: undefined };
  }
}

function replaced(arg: Argument, old: Argument, other: Argument): Argument {
  if (arg.kind === 'array') return { ...arg, items: arg.items.map((item) => replaced(item, old, other)) };
  if (arg.kind === 'object')
    return { ...arg, entries: arg.entries.map(([name, value]) => [name, replaced(value, old, other)]) };
  return arg === old ? other : arg;
}

function isAboutCount({ code }: TS.Diagnostic): boolean {
  return [2554, 2555, 2558].includes(code);
}

function spread(arg: Argument & { kind: 'value' }, text: string): string {
  return arg.isSpread ? `...${text}` : text;
}

/** TypeScript suggests a spelling only for a key without quotes. */
function keyText(key: string): string {
  return /^[a-z_$][\w$]*$/i.test(key) ? key : JSON.stringify(key);
}

function textOf(mapping: Mapping, probe: Probe, arg: Argument, write: (part: Argument) => string): string {
  switch (arg.kind) {
    case 'array':
      return `[${arg.items.map(write).join(', ')}]`;
    case 'object':
      return `{${arg.entries.map(([name, value]) => `${keyText(name.text)}: ${write(value)}`).join(', ')}}`;
    case 'pending':
      return `(${Array.from({ length: arg.arity }, (_, index) => `arg${index + 1}`).join(', ')}) => ${valueOf('any')}`;
    case 'value':
      if (arg.constant === undefined) return spread(arg, valueOf(mapping.toTypeScript(arg.type, 'out', probe)));
      return typeof arg.constant === 'string' ? JSON.stringify(arg.constant) : String(arg.constant);
  }
}

/** The signatures of a function or a constructor. */
export class Overloads implements Callee {
  private readonly whole: Question;

  private constructor(
    private readonly mapping: Mapping,
    type: TS.Type,
    private readonly signatures: readonly TS.Signature[],
    private readonly form: 'call' | 'new',
    private readonly place: Place | undefined,
  ) {
    const callee = (probe: Probe): string =>
      place && form === 'call'
        ? `${valueOf(probe.type(place.object))}[${place.key(probe)}]!`
        : valueOf(probe.type(type));
    this.whole = this.question(callee);
  }

  static of(mapping: Mapping, type: TS.Type, form: 'call' | 'new', place: Place | undefined): Callee | undefined {
    const signatures = form === 'call' ? type.getCallSignatures() : type.getConstructSignatures();
    if (signatures.length > 0) return new Overloads(mapping, type, signatures, form, place);
    const isUnknown = mapping.toEncore(type) === JS_VALUE || type.getSymbol()?.name === 'Function';
    return isUnknown ? ANY_MEMBER.callee(form) : undefined;
  }

  private question(callee: (probe: Probe) => string): Question {
    return new Question(
      this.mapping,
      (probe, args, typeArgs) => `${this.form === 'new' ? 'new ' : ''}${callee(probe)}${typeArgs}(${args.join(', ')})`,
    );
  }

  /** The call as if there were no other overload. */
  private alone(signature: TS.Signature): Question {
    const { form, place, signatures, mapping } = this;
    if (signatures.length === 1) return this.whole;
    const [calls, constructs] = form === 'call' ? [[signature], []] : [[], [signature]];
    const type = mapping.oracle.checker.createAnonymousType(undefined, new Map(), calls, constructs, []);
    return this.question((probe) =>
      place && signature.thisParameter
        ? `${valueOf(`${probe.type(place.object)} & { $: ${probe.type(type)} }`)}.$`
        : valueOf(probe.type(type)),
    );
  }

  expects(call: Call, pending: Argument & { kind: 'pending' }): Type {
    const { whole, signatures } = this;
    if (!whole.ask(call).problem) return whole.expects(call, pending);
    const fitting = signatures.map((each) => this.alone(each)).find((each) => !each.askLeniently(call).problem);
    // A call that does not fit is reported by `resolve`, once its closures have been checked.
    return (fitting ?? whole).expects(call, pending);
  }

  resolve(call: Call): Resolution | Refusal[] {
    const first = this.whole.ask(call);
    if (!first.problem) return this.whole.resolution(call, first);
    const failures = [];
    for (const signature of this.signatures) {
      const question = this.alone(signature);
      const attempt = question.askLeniently(call);
      if (!attempt.problem) return question.resolution(call, attempt);
      const refusal = { ...question.refusal(attempt), declared: this.mapping.places.ofSignature(signature) };
      failures.push({ refusal, progress: isAboutCount(attempt.problem) ? -1 : (refusal.span?.start ?? 0) });
    }
    // If no overload fits, the one to report is the one that accepts the most leading arguments.
    return failures.sort((a, b) => b.progress - a.progress).map(({ refusal }) => refusal);
  }
}
