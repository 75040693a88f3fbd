/** From a kernel's IR to a WebAssembly module. It imports its memory. */
import * as k from '../../ir/kernel.ts';
import { float, name, opcodeOf, section, signed, sized, TYPE_CODES, unsigned, vector } from './binary.ts';

const MAGIC = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const Section = { type: 1, import: 2, function: 3, export: 7, global: 6, code: 10 } as const;
const Kind = { function: 0, memory: 2 } as const;
const NO_RESULT = 0x40;
const CONSTANTS = { i32: 'i32.const', i64: 'i64.const', f64: 'f64.const', v128: 'v128.const' } as const;

/** Gives the module in base 64. */
export function emitKernel({ functions }: k.Kernel): string {
  // Imported functions are numbered first, and are known only once the code has been seen.
  const imports = new Map<string, number>();
  const encode = (): number[][] => functions.map((func) => new FunctionEncoder(func, functions, imports).encode());
  let codes = encode();
  if (imports.size > 0) codes = encode();
  const signature = (params: readonly k.Type[], results: readonly k.Type[]): number[] =>
    [0x60].concat(...[params, results].map((types) => vector(types.map((type) => [TYPE_CODES[type]]))));
  const typesOf = (locals: readonly k.Local[]): k.Type[] => locals.map(({ type }) => type);
  const bytes = MAGIC.concat(
    section(Section.type, [
      ...[...imports.values()].map((arity) => signature(Array<k.Type>(arity).fill('f64'), ['f64'])),
      ...functions.map(({ params, results }, index) =>
        signature(index === 0 ? ['i32'] : typesOf(params), typesOf(results)),
      ),
    ]),
    section(Section.import, [
      ...[...imports.keys()].map((each, index) => [...each.split('.').flatMap(name), Kind.function, index]),
      [...name('arena'), ...name('memory'), Kind.memory, 0, 1],
    ]),
    section(
      Section.function,
      functions.map((_, index) => unsigned(imports.size + index)),
    ),
    section(Section.global, [[TYPE_CODES.i64, 1, ...opcodeOf('i64.const'), 0, ...opcodeOf('end')]]),
    section(
      Section.export,
      functions.flatMap((func, index) =>
        func.name ? [[...name(func.name), Kind.function, ...unsigned(imports.size + index)]] : [],
      ),
    ),
    section(Section.code, codes.map(sized)),
  );
  let text = '';
  for (let at = 0; at < bytes.length; at += 4096) text += String.fromCharCode(...bytes.slice(at, at + 4096));
  return btoa(text);
}

class FunctionEncoder {
  private readonly bytes: number[] = [];
  private readonly indices = new Map<k.Local, number>();
  /** The constructs that are open, innermost last. */
  private readonly labels: (k.Label | undefined)[] = [];
  /** The work of this call, which is added to the module's global at its end. */
  private readonly work: k.Local = { type: 'i64', changes: true };
  private readonly index: k.Local = { type: 'i64', changes: true };

  /** @param imports The host's functions that have been seen, with the number of their parameters. */
  constructor(
    private readonly func: k.Func,
    private readonly functions: readonly k.Func[],
    private readonly imports: Map<string, number>,
  ) {}

  encode(): number[] {
    const { params, results, body } = this.func;
    const isEntry = this.func === this.functions[0];
    // JavaScript would have to make a bigint for a parameter of 64 bits.
    const given: readonly k.Local[] = isEntry ? [{ type: 'i32', changes: false }] : params;
    for (const param of given) this.indexOf(param);
    if (isEntry) this.statement(k.set(params[0]!, k.op('i64.extend_i32_u', k.read(given[0]!))));
    this.statements(body);
    if (isEntry) this.expr(k.i32(0));
    this.emit('global.get', 0);
    this.expr(k.read(this.work));
    this.emit('i64.add');
    if (isEntry) {
      this.emit('f64.convert_i64_u');
      this.memory('store', 'f64', 8, k.WORK);
      this.expr(k.i64(0n));
    }
    this.emit('global.set', 0);
    for (const result of results) this.expr(k.read(result));
    this.emit('end');
    const declarations = unsigned(this.indices.size - given.length);
    for (const [{ type }, index] of this.indices) if (index >= given.length) declarations.push(1, TYPE_CODES[type]);
    return declarations.concat(this.bytes);
  }

  private emit(instruction: string, immediate?: number): void {
    const opcode = opcodeOf(instruction);
    if (opcode.length === 1) this.bytes.push(opcode[0]!);
    else this.bytes.push(...opcode);
    if (immediate !== undefined) this.number(immediate);
  }

  private number(value: number): void {
    if (value < 128) this.bytes.push(value);
    else this.bytes.push(...unsigned(value));
  }

  private indexOf(local: k.Local): number {
    let index = this.indices.get(local);
    if (index === undefined) this.indices.set(local, (index = this.indices.size));
    return index;
  }

  private construct(instruction: string, label: k.Label | undefined, build: () => void, type = NO_RESULT): void {
    this.emit(instruction, type);
    this.labels.push(label);
    build();
    this.labels.pop();
    this.emit('end');
  }

  private memory(verb: 'load' | 'store', type: k.Type, size: number, offset: number): void {
    this.emit(`${type}.${verb}${size > 1 ? '' : verb === 'load' ? '8_u' : '8'}`, 0);
    this.number(offset);
  }

  /** Traps unless the value on the stack holds. */
  private require(): void {
    this.emit('i32.eqz');
    this.construct('if', undefined, () => this.emit('unreachable'));
  }

  private depthOf(label: k.Label): number {
    return this.labels.length - 1 - this.labels.lastIndexOf(label);
  }

  /** Leaves a block if a test has an outcome. `&&`, `||` and `not` become jumps, which the engine would not make of them. */
  private branch(test: k.Expr, outcome: boolean, label: k.Label): void {
    if (test.kind === 'operation' && test.operator === 'i32.eqz') return this.branch(test.args[0]!, !outcome, label);
    if (test.kind === 'conditional' && [test.then, test.otherwise].some(({ kind }) => kind === 'constant')) {
      const isShortIfTrue = test.then.kind === 'constant';
      const [short, rest] = isShortIfTrue ? [test.then, test.otherwise] : [test.otherwise, test.then];
      const skip = { hint: 'decided' };
      return this.construct('block', skip, () => {
        this.branch(
          test.test,
          isShortIfTrue,
          short.kind === 'constant' && Boolean(short.value) === outcome ? label : skip,
        );
        this.branch(rest, outcome, label);
      });
    }
    this.expr(outcome ? test : k.not(test));
    this.emit('br_if', this.depthOf(label));
  }

  private statements(body: readonly k.Stmt[]): void {
    for (const statement of body) this.statement(statement);
  }

  private statement(statement: k.Stmt): void {
    switch (statement.kind) {
      case 'set':
        this.expr(statement.value);
        return this.emit('local.set', this.indexOf(statement.local));
      case 'store':
        this.expr(statement.address);
        this.expr(statement.value);
        return this.memory('store', statement.value.type, statement.size, statement.offset);
      case 'drop':
        this.expr(statement.value);
        return this.emit('drop');
      case 'bulk':
        for (const arg of statement.args) this.expr(arg);
        return this.emit(statement.operator);
      case 'require':
        this.expr(statement.value);
        return this.require();
      case 'work':
        return this.statement(k.set(this.work, k.op('i64.add', k.read(this.work), statement.value)));
      case 'if': {
        const { test, then, otherwise } = statement;
        const [only] = then;
        if (only?.kind === 'leave' && otherwise.length === 0) return this.branch(test, true, only.label);
        const [skip, end] = [{ hint: 'else' }, { hint: 'end' }];
        const first = (): void =>
          this.construct('block', skip, () => {
            this.branch(test, false, skip);
            this.statements(otherwise.length > 0 ? [...then, { kind: 'leave', label: end }] : then);
          });
        if (otherwise.length === 0) return first();
        return this.construct('block', end, () => {
          first();
          this.statements(otherwise);
        });
      }
      case 'block':
        return this.construct('block', statement.label, () => this.statements(statement.body));
      case 'leave':
        return this.emit('br', this.depthOf(statement.label));
      case 'loop':
        return this.construct('loop', undefined, () => {
          const { until } = statement;
          this.statements(statement.body);
          if (until.kind === 'counted')
            this.statement(k.set(until.counter, k.op('i64.add', k.read(until.counter), k.i64(until.step))));
          this.expr(until.kind === 'counted' ? k.op('i64.ne', k.read(until.counter), until.end) : until.test);
          this.emit('br_if', 0);
        });
      case 'call':
        for (const arg of statement.args) this.expr(arg);
        this.emit('call', this.imports.size + this.functions.indexOf(statement.callee));
        for (const local of statement.results.toReversed()) this.emit('local.set', this.indexOf(local));
    }
  }

  /** Adds the offset of an item to the address on the stack. */
  private advance(index: k.Local, size: number): void {
    this.emit('local.get', this.indexOf(index));
    this.emit('i32.wrap_i64');
    this.emit('i32.const', Math.log2(size));
    this.emit('i32.shl');
    this.emit('i32.add');
  }

  private expr(expr: k.Expr): void {
    switch (expr.kind) {
      case 'constant':
        this.emit(CONSTANTS[expr.type]);
        if (expr.type !== 'f64' && expr.value >= 0 && expr.value < 64) return this.number(Number(expr.value));
        return void this.bytes.push(...(expr.type === 'f64' ? float(Number(expr.value)) : signed(BigInt(expr.value))));
      case 'local':
        return this.emit('local.get', this.indexOf(expr.local));
      case 'operation':
        for (const arg of expr.args) this.expr(arg);
        if (!expr.operator.startsWith('Math.')) return this.emit(expr.operator);
        this.imports.set(expr.operator, expr.args.length);
        return this.emit('call', [...this.imports.keys()].indexOf(expr.operator));
      case 'conditional': {
        const { test, then, otherwise } = expr;
        if (expr.type === 'i64' && [then, otherwise].every(({ kind }) => kind === 'local' || kind === 'constant')) {
          for (const part of [then, otherwise, test]) this.expr(part);
          return this.emit('select');
        }
        this.expr(test);
        const arms = (): void => {
          this.expr(then);
          this.emit('else');
          this.expr(otherwise);
        };
        return this.construct('if', undefined, arms, TYPE_CODES[expr.type]);
      }
      case 'load':
        this.expr(expr.address);
        return this.memory('load', expr.type, expr.size, expr.offset);
      case 'item':
        this.expr(expr.array);
        this.expr(expr.index);
        this.emit('local.tee', this.indexOf(this.index));
        this.expr(expr.length);
        this.emit('i64.lt_u');
        this.require();
        return this.advance(this.index, expr.size);
      case 'cursor':
        this.expr(k.read(expr.base));
        return this.advance(expr.counter, expr.size);
    }
  }
}
