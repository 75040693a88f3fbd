/** The TypeScript declarations of a module's facade. They stand alone: each type that they mention is declared in them. */
import type { Blocking } from '../analyse/blocking/solver.ts';
import {
  type BoundaryOptions,
  deliveryOf,
  exportName,
  exportsOf,
  hasStaticMethods,
  hostExterns,
  isBigConstant,
  isConstructible,
  isData,
  isErrorClass,
  isWritable,
  memberName,
  namesOfCase,
  needsBox,
  PROVIDE,
  requiredOf,
  staticName,
  tagOf,
  visibleFields,
  visibleMethods,
  visibleStatics,
} from '../analyse/exports.ts';
import { className, identifier } from '../analyse/mangle.ts';
import type { Span } from '../diagnostics/source.ts';
import { docComment } from '../syntax/comments.ts';
import { type Counterpart, counterpartOf, propertiesOf } from '../types/javascript/counterparts.ts';
import { dataTypeOf, fieldTypes, type Member } from '../types/members.ts';
import { showType } from '../types/show.ts';
import type { Callable, CheckedModule, Nominal, Param, TypeParam } from '../types/symbols.ts';
import {
  bindingsOf,
  isString,
  type ObjectType,
  selfType,
  substitute,
  type Substitution,
  type Type,
} from '../types/type.ts';
import { IDENTIFIER } from './estree.ts';
import { Renamer } from './renamer.ts';
import { ScriptTypes } from './script-types.ts';

/** They are properties of an exception that has been thrown, and methods of one that is a value. */
const ERROR_MEMBERS = [
  '  message: string & (() => string);',
  '  cause: (Error | undefined) & (() => Error | undefined);',
];

/** Whether a value goes into Encore, where more is accepted, or comes out. */
type Flow = 'in' | 'out';

const typeScriptNames = `
  any unknown never number bigint boolean string symbol object keyof readonly infer is unique asserts Array Error Pick Promise
  PromiseLike AsyncIterable Symbol Object globalThis Map Set ReadonlyMap ReadonlySet Uint8Array ArrayBuffer Date Input
`
  .trim()
  .split(/\s+/);

export function emitDeclarations(
  checked: CheckedModule,
  program: readonly CheckedModule[],
  blocking: Blocking,
  options: BoundaryOptions,
): string {
  return new Declarations(blocking, options).write(checked, hostExterns(program));
}

/**
 * A TypeScript module with a function for each `extern` that is left to the host, for its author to fill in.
 * @param facade How it imports the facade, for the types that that exports.
 */
export function emitStubs(
  checked: CheckedModule,
  externs: readonly Callable[],
  blocking: Blocking,
  options: BoundaryOptions,
  facade: string,
): string {
  return new Declarations(blocking, options).stubs(checked, externs, facade);
}

function key(name: string): string {
  return IDENTIFIER.test(name) && name !== 'new' ? name : JSON.stringify(name);
}

function documented(span: Span, declaration: string, indent = ''): string {
  const lines = docComment(span)
    .replaceAll('*/', '*\\/')
    .replace(/@(?=ts-|internal)/g, '\\@')
    .split(/[\n\u2028\u2029]/);
  const comment =
    lines.length > 1
      ? ['/**', ...lines.map((line) => ` * ${line}`.trimEnd()), ' */']
      : lines[0]
        ? [`/** ${lines[0]} */`]
        : [];
  return [...comment, declaration].map((line) => indent + line).join('\n');
}

class Declarations {
  private readonly renamer = new Renamer(typeScriptNames);
  private readonly names = new Map<Nominal | TypeParam, string>();
  private readonly mentioned: Nominal[] = [];
  private readonly scripts: ScriptTypes;

  constructor(
    private readonly blocking: Blocking,
    private readonly options: BoundaryOptions,
  ) {
    this.scripts = new ScriptTypes(options.locate);
  }

  write(checked: CheckedModule, externs: readonly Callable[]): string {
    const { functions, nominals } = exportsOf(checked);
    const exported = nominals.map((nominal) => [this.nameOf(nominal), className(nominal)]);
    const parts = functions.map((callable) => {
      const name = exportName(callable, externs);
      const local = this.renamer.fresh(name);
      exported.push([local, name]);
      return documented(
        callable.syntax.span,
        `declare ${callable.syntax.isConstant ? 'const' : 'function'} ${local}${this.signature(callable)};`,
      );
    });
    if (externs.length > 0) {
      const local = this.renamer.fresh(PROVIDE);
      exported.push([local, PROVIDE]);
      const members = externs.map((extern) =>
        documented(
          extern.syntax.span,
          `${key(extern.name)}?${this.header(extern, extern.result, new Map(), 'out')};`,
          '  ',
        ),
      );
      parts.push(
        `/** Supplies the \`extern\` functions that are left to the host. */\ndeclare function ${local}(functions: {\n${members.join('\n')}\n}): void;`,
      );
    }
    for (const nominal of this.mentioned) parts.push(this.nominal(nominal, nominals.includes(nominal)));
    const list = exported.map(([local, name]) => `  ${local === name ? name : `${local} as ${name}`},\n`).join('');
    return `${[...this.scripts.header, ...parts, `export {\n${list}};`].join('\n\n')}\n`;
  }

  stubs(checked: CheckedModule, externs: readonly Callable[], facade: string): string {
    const parts = [...new Map(externs.map((extern) => [extern.name, extern])).values()].map((extern) => {
      const { name, syntax, result } = extern;
      const local = this.renamer.fresh(identifier(name));
      const body = `{\n  throw new Error(${JSON.stringify(`the extern function \`${name}\` is not written yet`)});\n}`;
      const declaration = `function ${local}${this.header(extern, result, new Map(), 'out')} ${body}`;
      return documented(
        syntax.span,
        local === name ? `export ${declaration}` : `${declaration}\nexport { ${local} as ${key(name)} };`,
      );
    });
    const { nominals } = exportsOf(checked);
    const imports: string[] = [];
    for (const nominal of this.mentioned) {
      const [name, local] = [className(nominal), this.nameOf(nominal)];
      if (nominals.includes(nominal)) imports.push(name === local ? name : `${name} as ${local}`);
      else parts.push(this.nominal(nominal, false));
    }
    const header = imports.length > 0 ? [`import type { ${imports.join(', ')} } from ${JSON.stringify(facade)};`] : [];
    return `${[`// Import all of this as \`externs\`, and call \`${PROVIDE}(externs)\`.`, ...header, ...this.scripts.header, ...parts].join('\n\n')}\n`;
  }

  private nameOf(nominal: Nominal): string {
    if (!this.names.has(nominal)) {
      this.names.set(nominal, this.renamer.fresh(className(nominal)));
      this.mentioned.push(nominal);
    }
    return this.names.get(nominal)!;
  }

  /** Type parameters keep their names, which in Encore do not start with a capital as other types' do. */
  private paramName({ name }: TypeParam): string {
    return this.renamer.scoped(() => this.renamer.fresh(identifier(name)));
  }

  private typeParams(params: readonly TypeParam[], bindings: Substitution = new Map()): string {
    const each = params.map(
      (param) =>
        this.paramName(param) + (param.bound ? ` extends ${this.type(substitute(param.bound, bindings), 'in')}` : ''),
    );
    return each.length > 0 ? `<${each.join(', ')}>` : '';
  }

  private type(type: Type, flow: Flow): string {
    const part = (inner: Type): string => this.type(inner, flow);
    const isIn = flow === 'in';
    switch (type.kind) {
      case 'int':
      case 'uint':
        return isIn ? 'number | bigint' : (this.options.int ?? 'number');
      case 'real':
        return 'number';
      case 'bool':
        return 'boolean';
      case 'char':
        return 'string';
      case 'unit':
        return 'void';
      case 'never':
      case 'null':
      case 'error':
      case 'c':
        return 'unknown';
      case 'range':
        return `{ start: ${part({ kind: 'int' })}; stop: ${part({ kind: 'int' })}; step${isIn ? '?' : ''}: ${part({ kind: 'int' })} }`;
      case 'array':
        return `${isIn ? 'readonly ' : ''}${grouped(part(type.item))}[]`;
      case 'tuple':
        return `${isIn ? 'readonly ' : ''}[${type.items.map(part).join(', ')}]`;
      case 'maybe': {
        const item = needsBox(type.item)
          ? `{ value: ${part(type.item)} }`
          : type.item.kind === 'function'
            ? `(${part(type.item)})`
            : part(type.item);
        return `${item} | undefined${isIn ? ' | null' : ''}`;
      }
      case 'future':
        return `${isIn ? 'PromiseLike' : 'Promise'}<${part(type.item.kind === 'future' ? innermost(type) : type.item)}>`;
      case 'stream':
        return `AsyncIterable<${part(type.item)}>`;
      case 'par':
        return `{ readonly [Symbol.toStringTag]: ${JSON.stringify(showType(type))} }`;
      case 'borrowed':
        return part(type.item);
      case 'param':
        return this.paramName(type.param);
      case 'composite':
        return type.parts.map((each) => this.type(each, 'out')).join(' & ');
      case 'union':
        return type.parts.map(part).join(' | ');
      case 'function': {
        const params = type.params.map((param, index) => `arg${index + 1}: ${this.type(param, isIn ? 'out' : 'in')}`);
        return `(${params.join(', ')}) => ${part(!isIn && this.blocking.closuresBlock(type) ? { kind: 'future', item: type.result } : type.result)}`;
      }
      case 'object': {
        if (type.nominal.builtin === 'String') return 'string';
        if (type.nominal.builtin === 'Exception') return 'Error';
        if (type.nominal.script) return this.scripts.text(type.nominal.script, (arg) => this.type(arg, 'out'));
        const counterpart = counterpartOf(type);
        if (counterpart) return this.counterpart(counterpart, type, flow);
        const { nominal, args } = dataTypeOf(type) ?? type;
        const name =
          this.nameOf(nominal) + (args.length > 0 ? `<${args.map((arg) => this.type(arg, 'out')).join(', ')}>` : '');
        const required = isIn && !isData(nominal) ? requiredOf(type) : undefined;
        const isPartial = required && required.length < visibleMethods(type).length;
        return isPartial
          ? `Pick<${name}, ${required.map((method) => JSON.stringify(memberName(method.name, type))).join(' | ')}>`
          : name;
      }
    }
  }

  private counterpart(counterpart: Counterpart, { nominal, args }: ObjectType, flow: Flow): string {
    const parts = args.map((arg) => this.type(arg, flow));
    const applied = parts.length > 0 ? `<${parts.join(', ')}>` : '';
    const isIn = flow === 'in';
    switch (counterpart) {
      case 'record':
        return `${this.nameOf(nominal)}${isIn ? '.Input' : ''}${applied}`;
      case 'list':
        return this.type({ kind: 'array', item: args[0]! }, flow);
      case 'set':
        return isIn ? `ReadonlySet${applied} | readonly ${grouped(parts[0]!)}[]` : `Set${applied}`;
      case 'map':
        if (!isIn) return `Map${applied}`;
        return `ReadonlyMap${applied}${isString(args[0]!) ? ` | { readonly [key: string]: ${parts[1]} }` : ''}`;
      case 'bytes':
        return isIn ? 'Uint8Array | ArrayBuffer' : 'Uint8Array';
      case 'instant':
        return isIn ? 'Date | string' : 'Date';
    }
  }

  /** @param flow The direction in which the arguments cross. */
  private params(params: readonly Param[], bindings: Substitution, flow: Flow): string[] {
    const renamer = new Renamer(['self']);
    return params.map(
      ({ name, type, fallback, isVariadic }) =>
        `${isVariadic ? '...' : ''}${renamer.fresh(identifier(name))}${fallback ? '?' : ''}: ${this.type(substitute(type, bindings), flow)}`,
    );
  }

  private header(
    { params, typeParams }: Callable,
    result: Type,
    bindings: Substitution,
    flow: Flow,
    self?: Nominal,
  ): string {
    const all = [...(self ? [`self: ${this.type(selfType(self), 'in')}`] : []), ...this.params(params, bindings, flow)];
    const generic = this.typeParams([...(self?.typeParams ?? []), ...typeParams], bindings);
    return `${generic}(${all.join(', ')}): ${this.type(substitute(result, bindings), flow === 'in' ? 'out' : 'in')}`;
  }

  private signature(callable: Callable, receiver?: Type, bindings: Substitution = new Map(), self?: Nominal): string {
    if (callable.syntax.isConstant)
      return `: ${isBigConstant(callable) ? 'bigint' : this.type(callable.result, 'out')}`;
    const delivery = deliveryOf(this.blocking, callable, receiver);
    const result: Type =
      delivery === 'call'
        ? callable.result
        : { kind: delivery === 'stream' ? 'stream' : 'future', item: callable.result };
    return this.header(callable, result, bindings, 'in', self);
  }

  private nominal(nominal: Nominal, isExported: boolean): string {
    const { syntax, typeParams, init } = nominal;
    const name = this.nameOf(nominal);
    const generic = this.typeParams(typeParams);
    const self = selfType(nominal);
    const initParams = (): string => this.params(init?.params ?? [], new Map(), 'in').join(', ');
    const method = ({ method: each, owner }: Member): string =>
      documented(
        each.syntax.span,
        `${key(memberName(each.name, self))}${this.signature(each, self, bindingsOf(owner), hasStaticMethods(nominal) ? nominal : undefined)};`,
        '  ',
      );
    const body = (members: readonly string[]): string => (members.length > 0 ? `{\n${members.join('\n')}\n}` : '{}');
    const statics = (prefix: string): string[] =>
      (isExported ? visibleStatics(nominal) : []).map((each) =>
        documented(
          each.syntax.span,
          `${prefix}${each.syntax.isConstant ? 'readonly ' : ''}${key(staticName(each.name, nominal))}${this.signature(each)};`,
          '  ',
        ),
      );
    const value = (members: readonly string[]): string =>
      members.length > 0 ? `\ndeclare const ${name}: ${body(members)};` : '';
    if (syntax.isRecord) {
      const properties = (flow: Flow, indent: string): string[] =>
        propertiesOf(self).map(({ key: text, type, isOptional }) => {
          const mark = flow === 'in' && isOptional ? '?' : '';
          return `${indent}readonly ${key(text)}${mark}: ${this.type(type, flow)};`;
        });
      const input = body(properties('in', '    ')).replace(/\n}$/, '\n  }');
      const call = `  ${generic}(${initParams()}): ${this.type(self, 'out')};`;
      return [
        documented(syntax.span, `type ${name}${generic} = ${body(properties('out', '  '))};`),
        `\ndeclare namespace ${name} {\n  /** What Encore accepts for it. */\n  type Input${generic} = ${input};\n}`,
        value(isExported ? [call, ...visibleMethods(self).map(method), ...statics('')] : []),
      ].join('');
    }
    switch (syntax.kind) {
      case 'case': {
        const call = `${generic}(${initParams()}): ${this.type(nominal.composition!, 'out')};`;
        const members = statics('');
        return documented(
          syntax.span,
          members.length > 0 ? value([`  ${call}`, ...members]).trimStart() : `declare function ${name}${call}`,
        );
      }
      case 'trait':
        return (
          documented(syntax.span, `interface ${name}${generic} ${body(visibleMethods(self).map(method))}`) +
          value(statics(''))
        );
      case 'data': {
        const union = documented(
          syntax.span,
          `type ${name}${generic} =${nominal.cases.map((each) => `\n  | ${this.variant(each, nominal)}`).join('') || ' never'};`,
        );
        return union + value(isExported ? [...visibleMethods(self).map(method), ...statics('')] : []);
      }
      case 'annotation':
      case 'class': {
        const constructor = isConstructible(nominal)
          ? documented((init?.syntax ?? syntax).span, `constructor(${initParams()});`, '  ')
          : '  private constructor();';
        const fields = visibleFields(nominal).map((field) =>
          documented(
            field.syntax.span,
            [
              `get ${key(memberName(field.name, self))}(): ${this.type(field.type, 'out')};`,
              ...(isWritable(field)
                ? [`set ${key(memberName(field.name, self))}(value: ${this.type(field.type, 'in')});`]
                : []),
            ].join('\n  '),
            '  ',
          ),
        );
        if (isErrorClass(nominal)) fields.push(...ERROR_MEMBERS);
        return documented(
          syntax.span,
          `declare class ${name}${generic}${isErrorClass(nominal) ? ' extends Error' : ''} ${body([...statics('static '), constructor, ...fields, ...visibleMethods(self).map(method)])}`,
        );
      }
    }
  }

  private variant(nominal: Nominal, data: Nominal): string {
    const types = fieldTypes(nominal, selfType(data));
    const { tag, keys } = namesOfCase(nominal);
    const members = keys.map((text, index) => `; readonly ${key(text)}: ${this.type(types[index]!, 'out')}`);
    return `{ readonly ${tagOf(data)}: ${JSON.stringify(tag)}${members.join('')} }`;
  }
}

/** JavaScript flattens a promise of a promise. */
function innermost(type: Type): Type {
  return type.kind === 'future' ? innermost(type.item) : type;
}

function grouped(type: string): string {
  return /^[\w$.]+(<[^<>]*>)?$/.test(type) ? type : `(${type})`;
}
