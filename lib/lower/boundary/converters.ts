/** The code that checks and converts values at the JavaScript boundary, derived from their types. */
import type { Blocking } from '../../analyse/blocking/solver.ts';
import { evidenceOf } from '../../analyse/evidence.ts';
import {
  type BoundaryOptions,
  isAsynchronous,
  isConstructible,
  isData,
  isErrorClass,
  isWritable,
  memberName,
  namesOfCase,
  needsBox,
  requiredOf,
  tagOf,
  visibleFields,
  visibleMethods,
} from '../../analyse/exports.ts';
import { evidenceName, fieldName, identifier, methodName, typeId } from '../../analyse/mangle.ts';
import * as ir from '../../ir/ir.ts';
import type { Answer } from '../../types/javascript/code.ts';
import { counterpartOf } from '../../types/javascript/counterparts.ts';
import { isDynamic } from '../../types/javascript/script.ts';
import { dataTypeOf, fieldTypes, traitsOf } from '../../types/members.ts';
import { CONFINED, isActor, isLinear, Mode, modesOf } from '../../types/modes.ts';
import { showType } from '../../types/show.ts';
import { type Callable, isRequired, type Nominal } from '../../types/symbols.ts';
import { type FunctionType, isClass, type ObjectType, selfType, type Type } from '../../types/type.ts';
import { globalClass, globalFunction } from '../calls.ts';
import { CAUGHT } from '../exceptions.ts';
import { describeRecord, libraryConverter } from './counterparts.ts';
import {
  blankEvidence,
  freeParams,
  list,
  overTypes,
  record,
  texts,
  type TypeArguments,
  unchanged,
} from './ir-helpers.ts';
import { Signatures } from './signatures.ts';

/** Builds converters for one emitted module, and collects the definitions that they need in it. */
export class Converters {
  readonly signatures: Signatures;
  private readonly names = new Map<string, string>();
  private readonly pending: (() => ir.Definition)[] = [];

  /**
   * @param options `callsBack` is for Encore code that calls JavaScript: the closures that it gives away belong to its actor.
   * @param classes The classes whose handles an object that comes out as a trait may get.
   * @param soleStreams The functions and methods whose stream only their caller has.
   */
  constructor(
    private readonly blocking: Blocking,
    private readonly options: BoundaryOptions & { readonly callsBack?: boolean } = {},
    private readonly classes: readonly Nominal[] = [],
    soleStreams: ReadonlySet<Callable> = new Set(),
  ) {
    this.signatures = new Signatures(blocking, (type, args) => this.of(type, args), soleStreams);
  }

  /** The definitions of the converters asked for so far. Building one may add others to `pending`. */
  definitions(): ir.Definition[] {
    const definitions: ir.Definition[] = [];
    for (const build of this.pending) definitions.push(build());
    return definitions;
  }

  private defined(key: string, hint: string, build: () => ir.Expr): ir.Expr {
    let name = this.names.get(key);
    if (!name) {
      const fresh = (name = `${identifier(hint)}$type$${this.names.size}`);
      this.names.set(key, name);
      this.pending.push(() => ({ kind: 'constant', name: fresh, value: build(), isExported: false }));
    }
    return { kind: 'global', home: { kind: 'here' }, name };
  }

  /** @param args Without it, the values of a type parameter cross unchanged. */
  of(type: Type, args?: TypeArguments, isLent = false): ir.Expr {
    const part = (inner: Type): ir.Expr => this.of(inner, args, isLent);
    const int = (name: string): ir.Expr =>
      ir.runtime(this.options.int === 'bigint' ? `big${name[0]!.toUpperCase()}${name.slice(1)}Type` : `${name}Type`);
    switch (type.kind) {
      case 'int':
      case 'uint':
        return int(type.kind);
      case 'real':
      case 'bool':
      case 'char':
      case 'unit':
        return ir.runtime(`${type.kind}Type`);
      case 'never':
      case 'null':
      case 'error':
      case 'c':
        return unchanged();
      case 'range':
        return ir.primitive('rangeType', [int('int')]);
      case 'array':
      case 'future':
      case 'stream':
        return ir.primitive(`${type.kind}Type`, [part(type.item)]);
      case 'maybe':
        return ir.primitive('maybeType', [part(type.item), ...(needsBox(type.item) ? [ir.TRUE] : [])]);
      case 'tuple':
        return ir.primitive('tupleType', [list(type.items.map(part))]);
      case 'par':
        return ir.primitive('opaqueType', texts(showType(type)));
      case 'borrowed':
        return this.of(type.item, args, true);
      case 'param':
        return args?.(type.param) ?? unchanged();
      case 'function': {
        if (this.options.callsBack) return this.callback(type, this.blocking.closuresBlock(type), undefined, args);
        const flags = this.blocking.closuresBlock(type) ? texts(true, (modesOf(type) & CONFINED) !== 0) : [];
        return ir.primitive('functionType', [
          list(type.params.map((param) => this.of(param, args))),
          this.of(type.result, args),
          ...flags,
        ]);
      }
      case 'union': {
        const ids = (member: Type): string[] =>
          (member.kind === 'object' ? [member] : traitsOf(member)).map(({ nominal }) => typeId(nominal));
        // A JavaScript object can stand for a trait, so the classes are tried first.
        const members = type.parts.toSorted((a, b) => Number(isClass(b)) - Number(isClass(a)));
        return ir.primitive('unionType', [
          list(members.map((member) => list([part(member), list(texts(...ids(member)))]))),
        ]);
      }
      case 'composite':
      case 'object': {
        if (isDynamic(type)) return ir.runtime('anyType');
        if (type.kind === 'object' && type.nominal.script) return ir.primitive('scriptType', texts(type.nominal.name));
        if (type.kind === 'object' && type.nominal.builtin === 'String') return ir.runtime('stringType');
        if (type.kind === 'object' && type.nominal.builtin === 'Exception')
          return ir.primitive('exceptionType', [CAUGHT]);
        if (type.kind === 'object' && isData(type.nominal)) return this.data(dataTypeOf(type)!, args);
        const typeArgs = type.kind === 'object' ? type.args.map((arg) => this.of(arg, args)) : [];
        const counterpart = counterpartOf(type);
        if (type.kind === 'object' && counterpart === 'record') return this.record(type.nominal, typeArgs);
        if (type.kind === 'object' && counterpart && counterpart !== 'record')
          return libraryConverter(this.blocking, this.signatures, counterpart, type, typeArgs);
        const object = ir.primitive('objectType', [
          this.handleClass(type),
          list(typeArgs),
          ...(isLinear(type) && !isLent ? [ir.TRUE] : []),
        ]);
        return this.options.callsBack && modesOf(type) & Mode.local ? ir.primitive('confinedType', [object]) : object;
      }
    }
  }

  /** @param answer Without it, the type of the result decides. */
  callback(
    type: FunctionType,
    waits: boolean,
    answer: Answer | undefined,
    args?: TypeArguments,
    place?: ir.Expr,
  ): ir.Expr {
    return ir.primitive('callbackType', [
      list(type.params.map((param) => this.of(param, args))),
      this.of(type.result, args),
      ...texts(waits, (type.modes & CONFINED) !== 0, answer ?? (type.result.kind === 'unit' ? 'ignored' : 'either')),
      ...(place ? [place] : []),
    ]);
  }

  private record(nominal: Nominal, typeArgs: readonly ir.Expr[]): ir.Expr {
    const description = this.defined(typeId(nominal), nominal.name, () =>
      describeRecord(this.signatures, nominal, (type, args) => this.of(type, args)),
    );
    return ir.primitive('recordType', [ir.constant(nominal.name), description, list(typeArgs)]);
  }

  private data({ nominal, args: typeArgs }: ObjectType, args: TypeArguments | undefined): ir.Expr {
    const cases = this.defined(typeId(nominal), nominal.name, () =>
      overTypes(nominal.typeParams, (own) =>
        list(
          nominal.cases.map((each) => {
            const types = fieldTypes(each, selfType(nominal));
            const { tag, keys } = namesOfCase(each);
            const fields = [...each.fields.values()].map((field, index) =>
              list([...texts(keys[index]!, fieldName(field)), this.of(types[index]!, own)]),
            );
            return record({
              name: ir.constant(tag),
              rawName: tag === each.name ? undefined : ir.constant(each.name),
              raw: globalClass(each),
              fields: list(fields),
            });
          }),
        ),
      ),
    );
    return ir.primitive('dataType', [
      ...texts(nominal.name, tagOf(nominal)),
      cases,
      list(typeArgs.map((arg) => this.of(arg, args))),
    ]);
  }

  /** The JavaScript class of the handles to a class, a trait or several traits. */
  handleClass(type: Type): ir.Expr {
    const self = type.kind === 'object' ? selfType(type.nominal, type.given) : type;
    const nominal = self.kind === 'object' ? self.nominal : undefined;
    const ids = (nominal ? [nominal] : traitsOf(self).map((trait) => trait.nominal)).map(typeId);
    const typeParams = nominal?.typeParams ?? [];
    const name = nominal?.name ?? showType(self);
    return this.defined(`${ids.join()} ${showType(self)}`, nominal?.name ?? 'Traits', () => {
      const candidates = this.classes.filter(
        (each) =>
          each.typeParams.length === 0 &&
          ids.every((id) => each.inclusions.some((inclusion) => typeId(inclusion.type.nominal) === id)),
      );
      const methods = visibleMethods(self);
      const fields = nominal ? visibleFields(nominal) : [];
      const isGeneric = typeParams.length > 0 || methods.some(({ method }) => freeParams(method.typeParams).length > 0);
      return ir.primitive('handleClass', [
        record({
          name: ir.constant(name),
          ids: list(texts(...ids)),
          typeParams: ir.constant(typeParams.length),
          variances: typeParams.some(({ variance }) => variance)
            ? list(texts(...typeParams.map(({ variance }) => variance)))
            : undefined,
          traits: nominal?.publicComposition && list(texts(...plainTraits(nominal.publicComposition))),
          generics: isGeneric ? ir.runtime('generics') : undefined,
          errors: nominal && isErrorClass(nominal) ? ir.runtime('errorHandles') : undefined,
          accessors: fields.length > 0 ? ir.runtime('fieldAccessors') : undefined,
          init:
            nominal && isConstructible(nominal) ? this.signatures.construction(nominal, selfType(nominal)) : undefined,
          methods: list(
            methods.map((member) =>
              list([
                ...texts(memberName(member.method.name, self), freeParams(member.method.typeParams).length),
                this.signatures.method(member, self, typeParams),
              ]),
            ),
          ),
          fields: list(
            fields.map((field) =>
              list([
                ...texts(memberName(field.name, self), fieldName(field), isWritable(field)),
                overTypes(typeParams, (args) => this.of(field.type, args)),
                ...(isAsynchronous(field.type) ? [ir.TRUE] : []),
              ]),
            ),
          ),
          classes:
            nominal?.kind === 'class'
              ? undefined
              : ir.arrow([], list(candidates.map((each) => this.handleClass(selfType(each))))),
          adapter: nominal && this.adapter(nominal, self),
        }),
      ]);
    });
  }

  private adapter(trait: Nominal, self: Type): ir.Expr | undefined {
    const required = requiredOf(self);
    if (!required) return undefined;
    const provided = [...trait.methods.values()]
      .filter((method) => !isRequired(method))
      .flatMap((method) =>
        this.blocking.formsOf(method).map((form): [string, ir.Expr] => {
          const params = [...method.params, ...evidenceOf(method.typeParams)].map(() => ({ hint: 'argument' }));
          const call = ir.call(globalFunction(method, form), [
            { kind: 'this' },
            ...params.map((param) => ir.read(param)),
          ]);
          const value: ir.Expr = form === 'plain' ? call : { kind: 'yield', value: call, delegates: true };
          return [
            methodName(method, form),
            {
              kind: 'function',
              hasThis: true,
              code: { params, body: [{ kind: 'return', value }], isGenerator: form === 'blocking' },
            },
          ];
        }),
      );
    const blank = blankEvidence(trait.typeParams);
    const evidence = evidenceOf(trait.typeParams).map(
      ({ param, kind }, index) => [evidenceName(param, kind, trait), ir.arrow([], blank[index]!)] as const,
    );
    return record({
      adapt: ir.runtime('adapt'),
      isActor: ir.constant(isActor(self)),
      required: list(required.map((method) => list(texts(memberName(method.name, self), methodName(method, 'plain'))))),
      provided: ir.arrow([], { kind: 'object', entries: [...provided, ...evidence] }),
    });
  }
}

function plainTraits(composition: Type): string[] {
  return traitsOf(composition).flatMap(({ nominal, args }) => (args.length === 0 ? [typeId(nominal)] : []));
}
