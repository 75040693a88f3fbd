/** The one memory and C library that all the embedded C of a thread shares, so that a pointer means the same everywhere. */
import type { FaultKind } from '../faults.ts';
import { abort, Fault, flush } from '../index.ts';
import { shared } from '../shared.ts';
import { Handles } from './handles.ts';
import library from './libc.c';
import { nodeOf } from './platform.ts';
import { systemCalls } from './system.ts';
import { compile, type Exports, Memory, wasm, type WasmFunction, type WasmGlobal, type WasmTable } from './wasm.ts';

const FAILURES: readonly (readonly [FaultKind, string])[] = [
  ['Abort', 'C called `abort`'],
  ['AssertionFailure', 'this assertion in C does not hold: '],
  ['NullReference', 'C followed a null pointer'],
  ['DivisionByZero', 'C divided by zero'],
];

interface Library extends Exports {
  readonly memory: Memory['source'];
  readonly __indirect_function_table: WasmTable;
  readonly __stack_pointer: WasmGlobal;
  readonly __stack_high: WasmGlobal;
  readonly __encore_start: WasmFunction;
  readonly __wasm_call_dtors: WasmFunction;
  readonly aligned_alloc: WasmFunction;
  readonly free: WasmFunction;
}

/** An expression in C that has started and not ended. */
export interface Running {
  readonly place: string;
  hole(index: number, address: number, size: number): void;
  finish(address: number, size: number): void;
}

let compiled: object | undefined;

export function libraryModule(): object {
  return (compiled ??= compile(library));
}

export class Machine {
  readonly memory = new Memory();
  readonly libc: Library;
  readonly handles = new Handles(this.memory);
  /** The innermost: Encore that C has called may run C again. */
  running: Running | undefined;
  private readonly pointers = new Map<unknown, number>();

  constructor() {
    const module = libraryModule();
    const fail = (failure: number, detail: number): never => {
      const [kind, message] = FAILURES[failure]!;
      if (kind === 'Abort') abort(message, this.running?.place ?? '');
      throw this.fault(kind, message + (detail ? this.memory.text(detail) : ''));
    };
    const wanted = wasm.Module.imports(module).map(({ name }) => name);
    const calls = systemCalls(this.memory, wanted);
    const imports = { encore: { ...calls, fail }, wasi_snapshot_preview1: calls };
    this.libc = new wasm.Instance(module, imports).exports as Library;
    this.memory.source = this.libc.memory;
    this.libc.__encore_start();
    // As at the end of a C program, the functions given to `atexit` run and open files are written out.
    nodeOf()?.once('exit', () => {
      this.libc.__wasm_call_dtors();
      flush();
    });
  }

  fault(kind: FaultKind, message: string): Error {
    return new Fault(kind, message, this.running?.place);
  }

  allocate(size: number, alignment = 16): number {
    const address = this.libc.aligned_alloc(alignment, Math.ceil((size || 1) / alignment) * alignment) >>> 0;
    if (address === 0) throw this.fault('BadArgument', 'C has run out of memory');
    return address;
  }

  /** A string of C's, which has to be freed. */
  copyOf(text: string): number {
    const address = this.allocate(3 * text.length + 1);
    this.memory.setText(address, text);
    return address;
  }

  pointerTo(code: unknown): number {
    const table = this.libc.__indirect_function_table;
    let index = this.pointers.get(code);
    if (index === undefined) {
      this.pointers.set(code, (index = table.grow(1)));
      table.set(index, code);
    }
    return index;
  }

  /** What has stopped the running C, as a fault if it is the C's own doing. */
  explain(error: unknown): unknown {
    if (!(error instanceof Error) || error instanceof Fault) return error;
    const { message } = error;
    const { __stack_pointer: pointer, __stack_high: top } = this.libc;
    const isTrap = error instanceof wasm.RuntimeError;
    if (/call stack size|too much recursion/.test(message) || (isTrap && pointer.value >>> 0 > top.value))
      return this.fault('StackOverflow', 'the stack of C is full');
    if (error instanceof wasm.LinkError)
      return this.fault('BadArgument', `C declares a function with the wrong type: ${message}`);
    if (!isTrap) return error;
    const name = /^\s+at (?:\S+\.wasm\.)?([a-zA-Z]\w*) \(wasm:/m.exec(error.stack ?? '')?.[1];
    const subject = name ? `the C function \`${name}\`` : 'C';
    if (/unreachable/i.test(message)) return this.fault('AssertionFailure', `${subject} reached a trap`);
    if (/table|signature|indirect/.test(message))
      return this.fault('NullReference', `${subject} called through a pointer that is null or has the wrong type`);
    if (/out of bounds/i.test(message))
      return this.fault('IndexOutOfBounds', `${subject} used an address outside its memory`);
    return this.fault('BadArgument', `${subject} was stopped: ${message}`);
  }
}

export function machine(): Machine {
  return shared('c', () => new Machine());
}
