/** What follows from the type that TypeScript wants of an argument. */
import type TS from 'typescript';
import type { Answer, Crossing } from '../../types/javascript/code.ts';
import { counterpartOf, propertiesOf } from '../../types/javascript/counterparts.ts';
import { isDynamic } from '../../types/javascript/script.ts';
import {
  ERROR,
  type FunctionType,
  isInteger,
  isNumeric,
  isString,
  type ObjectType,
  type Type,
  UNIT,
} from '../../types/type.ts';
import { functionText, type Mapping } from './mapping.ts';
import type { Probe } from './probe.ts';

function signatureIn(mapping: Mapping, context: TS.Type | undefined): TS.Signature | undefined {
  return context && mapping.alternatives(context).flatMap((part) => part.getCallSignatures())[0];
}

function isPromise(mapping: Mapping, type: TS.Type): boolean {
  return mapping.toEncore(type).kind === 'future';
}

/** The type of closure that is expected where a function with untyped parameters has been written. */
export function closureFor(mapping: Mapping, arrow: TS.ArrowFunction): FunctionType {
  const { ts, checker } = mapping.oracle;
  const returned = signatureIn(mapping, checker.getContextualType(arrow))?.getReturnType();
  const awaited = returned && checker.getAwaitedType(returned);
  const givesNothing = awaited && mapping.alternatives(awaited).every(({ flags }) => flags & ts.TypeFlags.VoidLike);
  const params = arrow.parameters.map((param) => mapping.toEncore(checker.getTypeAtLocation(param)));
  return { kind: 'function', params, result: givesNothing ? UNIT : ERROR, modes: 0 };
}

export function takesAnyResult(mapping: Mapping, context: TS.Type | undefined): boolean {
  const { TypeFlags: Flag } = mapping.oracle.ts;
  const returned = signatureIn(mapping, context)?.getReturnType();
  return !returned || (returned.flags & (Flag.Any | Flag.Unknown)) !== 0;
}

export function answerFor(mapping: Mapping, { result }: FunctionType, context: TS.Type | undefined): Answer {
  const { TypeFlags: Flag } = mapping.oracle.ts;
  const returned = signatureIn(mapping, context)?.getReturnType();
  if (!returned || takesAnyResult(mapping, context)) return result.kind === 'unit' ? 'ignored' : 'either';
  const parts = mapping.alternatives(returned);
  if (parts.every((part) => isPromise(mapping, part))) return 'promise';
  if (parts.some((part) => isPromise(mapping, part))) return 'either';
  return result.kind === 'unit' || parts.every(({ flags }) => flags & Flag.VoidLike) ? 'ignored' : 'now';
}

/**
 * Finds the TypeScript type that an Encore value can stand for. Any `String` may be one of the literals that are wanted, an
 * `int` a `bigint`, `Nothing` `null`, and a closure an async function.
 */
export class Leniency {
  crossing: Crossing = {};
  /** Those whose fields are being fitted, since a record may contain itself. */
  private readonly records: ObjectType['nominal'][] = [];

  constructor(
    private readonly mapping: Mapping,
    private readonly probe: Probe,
  ) {}

  /** @param within What the value is a part of, which limits the forms that it can be given. */
  fit(type: Type, context: TS.Type, within?: 'array' | 'function' | 'copy'): string {
    const { mapping, probe } = this;
    const { TypeFlags: Flag } = mapping.oracle.ts;
    const parts = mapping.alternatives(context);
    const having = (flags: TS.TypeFlags): string | undefined => {
      const names = parts.filter((part) => mapping.is(part, flags)).map((part) => probe.type(part));
      return names.length > 0 ? `(${names.join(' | ')})` : undefined;
    };
    let text: string | undefined;
    if (isString(type) || type.kind === 'char') text = having(Flag.StringLike);
    else if (type.kind === 'bool') text = having(Flag.BooleanLike);
    else if (isNumeric(type)) {
      text = having(Flag.NumberLike);
      if (!text && isInteger(type) && (!within || within === 'array') && (text = having(Flag.BigIntLike)))
        this.crossing = { ...this.crossing, isBigint: true };
    } else if (type.kind === 'maybe' && type.item.kind !== 'maybe' && type.item.kind !== 'unit') {
      const isNull = !within && having(Flag.Null) !== undefined && !having(Flag.VoidLike);
      text = `(${this.fit(type.item, context, within)} | ${isNull ? 'null' : 'undefined'})`;
      this.crossing = { ...this.crossing, isNull };
    } else if (type.kind === 'array') {
      const item = parts.map((part) => part.flags & Flag.Object && part.getNumberIndexType()).find(Boolean);
      if (item) text = `Array<${this.fit(type.item, item, within ?? 'array')}>`;
    } else if (type.kind === 'function' && !within) text = this.closure(type, context);
    else if (type.kind === 'object') text = this.copy(type, parts);
    return text ?? mapping.toTypeScript(type, 'out', probe);
  }

  /** For a list or a record, whose parts are fitted one by one. */
  private copy(type: ObjectType, contexts: readonly TS.Type[]): string | undefined {
    const { mapping, probe } = this;
    const { ts, checker } = mapping.oracle;
    const counterpart = counterpartOf(type);
    const objects = contexts.filter(({ flags }) => flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection));
    if (counterpart === 'list') {
      const item = objects.map((part) => part.getNumberIndexType()).find(Boolean);
      return item && `Array<${this.fit(type.args[0]!, item, 'copy')}>`;
    }
    if (counterpart !== 'record' || objects.length === 0 || this.records.includes(type.nominal)) return undefined;
    this.records.push(type.nominal);
    const members = propertiesOf(type).map(({ key, type: own }) => {
      const symbol = objects.map((part) => checker.getPropertyOfType(part, key)).find(Boolean);
      const text = symbol
        ? this.fit(own, checker.getTypeOfSymbol(symbol), 'copy')
        : mapping.toTypeScript(own, 'out', probe);
      return `${JSON.stringify(key)}: ${text}`;
    });
    this.records.pop();
    return `{ ${members.join('; ')} }`;
  }

  private closure(type: FunctionType, context: TS.Type): string | undefined {
    const { mapping, probe } = this;
    const { checker } = mapping.oracle;
    const signature = signatureIn(mapping, context);
    if (!signature) return undefined;
    // Where a parameter would be a `JsValue`, it can have any type, as it is checked.
    const params = type.params.map((param, index) =>
      isDynamic(mapping.toEncore(signature.getTypeParameterAtPosition(index)))
        ? 'any'
        : mapping.toTypeScript(param, 'in', probe),
    );
    const returned = signature.getReturnType();
    if (type.result.kind === 'future' || answerFor(mapping, type, context) !== 'promise')
      return functionText(params, this.fit(type.result, returned, 'function'));
    return functionText(
      params,
      `Promise<${this.fit(type.result, checker.getAwaitedType(returned) ?? returned, 'function')}>`,
    );
  }
}
