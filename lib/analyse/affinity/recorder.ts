/** Collects the flows of one callable's body. */
import { placeOf, type Span } from '../../diagnostics/source.ts';
import { unreachable } from '../../diagnostics/unreachable.ts';
import { showType } from '../../types/show.ts';
import type { Nominal, TypeParam, Variable } from '../../types/symbols.ts';
import { isString, type Type, unborrowed } from '../../types/type.ts';
import { className } from '../mangle.ts';
import {
  type Body,
  type Code,
  emptyCode,
  idIn,
  isInert,
  isPlain,
  ITEM,
  Mark,
  paramLabel,
  partLabel,
  RESULT,
  type Term,
} from './flows.ts';

/** The term of a value. Absent if its type `isPlain`. */
export type Flow = Term | undefined;

export const classId = (nominal: Nominal): string => idIn(nominal.module, `class ${className(nominal)}`);
export const under = (flow: Flow, ...labels: string[]): Flow => flow && [...flow, ...labels];

/** A class of the library without members stands for a structure of the runtime, which holds its type arguments' values. */
function heldBy(type: Type): readonly Type[] {
  if (type.kind !== 'object') return [];
  const { module, kind, fields, methods } = type.nominal;
  return module.isStandard && kind === 'class' && fields.size + methods.size === 0 ? type.args : [];
}

export class Recorder {
  readonly body: Body = { same: [], marks: [], uses: [], codes: [] };
  /** The code that is being described. */
  code!: Code;
  private readonly variables = new Map<Variable, Flow>();
  private locals = 0;

  startCode(terms: Term[]): Code {
    this.code = emptyCode(terms);
    this.body.codes.push(this.code);
    return this.code;
  }

  local(): Term {
    return [this.locals++];
  }

  /** The term for a value of a type. All objects of a class share one term, so a cast needs no constraint. */
  typed(type: Type, flow: Flow): Flow {
    if (isPlain(type)) return undefined;
    const bare = unborrowed(type);
    if (bare.kind === 'c' || (bare.kind === 'object' && bare.nominal.script)) {
      const term = flow ?? this.local();
      this.mark(term, Mark.Foreign, `the type \`${showType(bare)}\``);
      return term;
    }
    if (bare.kind !== 'object' || bare.nominal.kind !== 'class' || isString(bare)) return flow ?? this.local();
    const term: Term = [classId(bare.nominal)];
    this.same(flow, term);
    return term;
  }

  variable(variable: Variable): Flow {
    if (!this.variables.has(variable)) this.variables.set(variable, this.typed(variable.type, undefined));
    return this.variables.get(variable);
  }

  bind(variable: Variable, flow: Flow): void {
    if (this.variables.has(variable)) this.same(this.variable(variable), flow);
    else this.variables.set(variable, this.typed(variable.type, flow));
  }

  same(a: Flow, b: Flow): void {
    if (a && b && (a.length !== b.length || a.some((part, at) => part !== b[at]))) this.body.same.push([a, b]);
  }

  /** The flow of a value that may come from any of several places. */
  either(flows: readonly Flow[]): Flow {
    const first = flows.find(Boolean);
    for (const flow of flows) this.same(first, flow);
    return first;
  }

  /** Records a call of a closure or a method, and gives the flow of its result. */
  invoke(callee: Flow, args: readonly Flow[]): Flow {
    if (callee) this.code.calls.push(callee);
    args.forEach((arg, at) => this.same(arg, under(callee, paramLabel(at))));
    return under(callee, RESULT);
  }

  mark(flow: Flow, mark: Mark, text = ''): void {
    if (flow) this.body.marks.push([flow, mark, text]);
  }

  /** Marks a newly made array, future, stream or `Par` as such. */
  markKind(flow: Flow, type: Type): void {
    switch (type.kind) {
      case 'borrowed':
        return this.markKind(flow, type.item);
      case 'array':
        return this.mark(flow, Mark.Array);
      case 'future':
      case 'stream':
      case 'par':
        return this.mark(flow, Mark.Future);
      case 'int':
      case 'uint':
      case 'real':
      case 'bool':
      case 'char':
      case 'unit':
      case 'range':
      case 'never':
      case 'null':
      case 'error':
      case 'maybe':
      case 'object':
      case 'composite':
      case 'function':
      case 'union':
      case 'tuple':
      case 'param':
      case 'c':
        return;
    }
    unreachable(type);
  }

  use(id: string): Term {
    if (!this.body.uses.includes(id)) this.body.uses.push(id);
    return [id];
  }

  cross(term: Flow, type: Type, fresh: number, span: Span, peer?: Flow): void {
    if (term)
      this.code.crossings.push({ term, fresh, place: placeOf(span), peer, isInert: isInert(type) || undefined });
  }

  pin(reason: string, span: Span): void {
    this.code.tie ??= `${reason} (${placeOf(span)})`;
    this.code.acts = true;
  }

  /** Visits a value and each part that its type shows. */
  eachPart(flow: Flow, type: Type, visit: (term: Term, type: Type) => void): void {
    if (!flow || isPlain(type)) return;
    switch (type.kind) {
      case 'borrowed':
      case 'maybe':
        return this.eachPart(flow, type.item, visit);
      case 'array':
      case 'future':
      case 'stream':
      case 'par':
        visit(flow, type);
        return this.eachPart(under(flow, ITEM), type.item, visit);
      case 'tuple':
        visit(flow, type);
        return type.items.forEach((item, at) => this.eachPart(under(flow, partLabel(at)), item, visit));
      case 'function':
        visit(flow, type);
        type.params.forEach((param, at) => this.eachPart(under(flow, paramLabel(at)), param, visit));
        return this.eachPart(under(flow, RESULT), type.result, visit);
      case 'int':
      case 'uint':
      case 'real':
      case 'bool':
      case 'char':
      case 'unit':
      case 'range':
      case 'never':
      case 'null':
      case 'error':
      case 'object':
      case 'composite':
      case 'union':
      case 'param':
      case 'c':
        return visit(flow, type);
    }
    unreachable(type);
  }

  /** For code that is known only by its type: a value of a type parameter may come out wherever that is mentioned. */
  connectByType(values: readonly (readonly [Flow, Type])[]): void {
    const params = new Map<TypeParam, Term>();
    const connect = (term: Term, type: Type): void => {
      this.markKind(term, type);
      if (type.kind === 'param') {
        this.same(params.get(type.param), term);
        return void params.set(type.param, term);
      }
      const whole = this.typed(type, term);
      heldBy(type).forEach((item, at) => this.eachPart(under(whole, partLabel(at)), item, connect));
    };
    for (const [flow, declared] of values) this.eachPart(flow, declared, connect);
  }
}
