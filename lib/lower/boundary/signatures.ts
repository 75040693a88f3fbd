/** How JavaScript calls a function, a method or a constructor: the converters of its parameters and result, and the call. */
import type { Blocking } from '../../analyse/blocking/solver.ts';
import { isActorClass } from '../../analyse/dispatch.ts';
import { deliveryOf, isBigConstant, staticName, visibleStatics } from '../../analyse/exports.ts';
import { type Form, identifier, methodName } from '../../analyse/mangle.ts';
import * as ir from '../../ir/ir.ts';
import { type Member } from '../../types/members.ts';
import { allTypeParams, type Callable, type Nominal, type TypeParam } from '../../types/symbols.ts';
import { bind, bindingsOf, substitute, type Substitution, type Type } from '../../types/type.ts';
import { globalClass, globalFunction, message } from '../calls.ts';
import { blankEvidence, freeParams, list, overTypes, record, texts, type TypeArguments } from './ir-helpers.ts';

const NONE: Substitution = new Map();

export class Signatures {
  /** @param of Gives the converter for a type. */
  constructor(
    private readonly blocking: Blocking,
    private readonly of: (type: Type, args?: TypeArguments) => ir.Expr,
    private readonly soleStreams: ReadonlySet<Callable>,
  ) {}

  /** The signature of a function, as `exportFunction` takes it. */
  function(callable: Callable): ir.Expr {
    const waits = deliveryOf(this.blocking, callable) === 'task';
    return this.signature(callable, [], NONE, waits ? 'future' : undefined, [], (args) =>
      waits
        ? ir.primitive('perform', [ir.NULL, globalFunction(callable, 'blocking'), ...args])
        : ir.call(globalFunction(callable, 'plain'), args),
    );
  }

  /** @param self Given as the first parameter, for a method of a record or a data type. */
  method({ method, owner }: Member, receiver: Type, outer: readonly TypeParam[], selfIsParam = false): ir.Expr {
    const delivery = deliveryOf(this.blocking, method, receiver);
    const local = { hint: 'self' };
    const self = ir.read(local);
    const inForm = (form: Form): ir.Expr => ir.member(self, methodName(method, form));
    const handler = ir.binary('??', inForm('blocking'), inForm('plain'));
    const wrapper = delivery === 'call' ? undefined : delivery === 'stream' ? 'stream' : 'future';
    return this.signature(
      method,
      outer,
      bindingsOf(owner),
      wrapper,
      [local],
      (args) => {
        if (delivery === 'call') return ir.call(inForm('plain'), args);
        if (delivery === 'task') return ir.primitive('perform', [self, handler, ...args]);
        return message(delivery === 'stream' ? 'open' : 'ask', self, handler, args);
      },
      selfIsParam ? receiver : undefined,
    );
  }

  /** The signature of `new`. */
  construction(nominal: Nominal, result: Type): ir.Expr {
    const callable = nominal.init ?? { params: [], typeParams: [], inherited: [] };
    const call = (args: ir.Expr[]): ir.Expr => this.construct(nominal, args);
    return this.signature(callable, nominal.typeParams, NONE, undefined, [], call, undefined, result);
  }

  /** JavaScript's `new` gives its object at once, so a blocking `init` must finish without waiting. */
  construct(nominal: Nominal, args: readonly ir.Expr[]): ir.Expr {
    const { init, typeParams } = nominal;
    const evidence = blankEvidence(typeParams);
    const callee = globalClass(nominal);
    const forms = init && !isActorClass(nominal) ? this.blocking.formsOf(init) : [];
    if (!forms.includes('blocking')) return { kind: 'new', callee, args: [...args, ...evidence] };
    const call = ir.call(ir.member({ kind: 'new', callee, args: evidence }, methodName(init!, forms[0]!)), args);
    return forms[0] === 'plain' ? call : ir.primitive('runNow', [call]);
  }

  private signature(
    callable: Pick<Callable, 'params' | 'typeParams' | 'inherited'> & Partial<Callable>,
    outer: readonly TypeParam[],
    bindings: Substitution,
    wrapper: 'future' | 'stream' | undefined,
    self: readonly ir.Local[],
    call: (args: ir.Expr[]) => ir.Expr,
    selfType?: Type,
    result = callable.result!,
  ): ir.Expr {
    const { params, typeParams } = callable;
    // Code that is bounded by traits calls their methods, so such a value crosses as one of the bound.
    const bounded = typeParams.filter(({ bound }) => bound);
    const erased = bind(
      bounded,
      bounded.map(() => ({ kind: 'error' })),
      bindings,
    );
    const all = bind(
      bounded,
      bounded.map(({ bound }) => substitute(bound!, erased)),
      bindings,
    );
    return overTypes([...outer, ...freeParams(typeParams)], (args) => {
      const converter = (type: Type): ir.Expr => this.of(substitute(type, all), args);
      const locals = params.map(({ name }) => ({ hint: identifier(name) }));
      const described = params.map(({ name, type, fallback }) =>
        list([ir.constant(name), converter(type), ...(fallback ? [this.fallback(fallback, selfType ? 1 : 0)] : [])]),
      );
      const resultConverter = (): ir.Expr => {
        const sole = (item: Type): ir.Expr => ir.primitive('streamType', [converter(item), ir.TRUE]);
        // Only JavaScript has the stream of a stream method that it has called itself.
        if (wrapper === 'stream') return sole(result);
        const isSole = result.kind === 'stream' && this.soleStreams.has(callable as Callable);
        const given = isSole ? sole(result.item) : converter(result);
        return wrapper ? ir.primitive('futureType', [given]) : given;
      };
      return record({
        params: list([...(selfType ? [list([ir.constant('self'), converter(selfType)])] : []), ...described]),
        result: resultConverter(),
        waits: wrapper && ir.TRUE,
        isVariadic: params.at(-1)?.isVariadic ? ir.TRUE : undefined,
        call: ir.arrow(
          [...self, ...locals],
          call([...locals.map((local) => ir.read(local)), ...blankEvidence(typeParams)]),
        ),
      });
    });
  }

  /** `(earlier) => …`, where the arguments before it start at `offset`. */
  fallback(callable: Callable, offset: number): ir.Expr {
    const [form] = this.blocking.formsOf(callable) as [Form];
    const earlier = { hint: 'earlier' };
    const args = callable.params.map(({ name }): ir.Expr => {
      const position = callable.parent!.params.findIndex((param) => param.name === name);
      return { kind: 'index', object: ir.read(earlier), index: ir.constant(offset + position) };
    });
    const call = ir.call(globalFunction(callable, form), [...args, ...blankEvidence(allTypeParams(callable))]);
    return ir.arrow(args.length > 0 ? [earlier] : [], form === 'plain' ? call : ir.primitive('runNow', [call]));
  }

  /** What JavaScript gets for a function or a constant of a module or a type. */
  value(callable: Callable): ir.Expr {
    const { name, home, typeParams, syntax, result } = callable;
    if (!syntax.isConstant) {
      const title = home ? `${home.name}.${name}` : name;
      return ir.primitive('exportFunction', [...texts(title, freeParams(typeParams).length), this.function(callable)]);
    }
    const value = ir.call(globalFunction(callable, 'plain'), []);
    return isBigConstant(callable) ? value : ir.call(ir.member(this.of(result), 'leave'), [value]);
  }

  /** `{ name: () => value }`, for each static member. */
  statics(nominal: Nominal): ir.Expr | undefined {
    const members = visibleStatics(nominal);
    return members.length > 0
      ? {
          kind: 'object',
          entries: members.map((each) => [staticName(each.name, nominal), ir.arrow([], this.value(each))]),
        }
      : undefined;
  }
}
