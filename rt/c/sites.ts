/** Running an expression in C, and keeping its holes in step with the variables and fields that they stand for. */
import { type Linkable, load } from './link.ts';
import { type Machine, machine, type Running } from './machine.ts';
import { type Crossing, fetch, store } from './values.ts';
import type { WasmFunction } from './wasm.ts';

/** The reader of a `value` is that value; the others are functions. */
type Hole = readonly [crossing: Crossing, access: 'value' | 'variable' | 'field' | 'call'];
type Site = readonly [place: string, result: Crossing, holes: readonly Hole[]];
type Writer = ((value: unknown) => void) | undefined;

/** Where C has a hole. Right behind that, it has a copy of what was last put there. */
interface Slot {
  readonly index: number;
  readonly address: number;
  readonly size: number;
  value: unknown;
}

const NOTHING_YET = {};

class Run implements Running {
  readonly place: string;
  result: unknown;
  private readonly slots: (Slot | undefined)[];
  /** The strings that were copied for it. */
  private copies: { readonly start: number; readonly end: number }[] | undefined;

  constructor(
    private readonly machine: Machine,
    private readonly site: Site,
    private readonly readers: readonly unknown[],
    private readonly writers: readonly Writer[] | undefined,
  ) {
    this.place = site[0];
    this.slots = new Array<Slot | undefined>(readers.length);
  }

  hole(index: number, address: number, size: number): void {
    const holes = this.site[2];
    const access = holes[index]![1];
    if (access === 'field' || access === 'call') this.writeBack();
    this.read((this.slots[index] ??= { index, address, size, value: NOTHING_YET }));
    if (access === 'call')
      for (const slot of this.slots) if (slot && holes[slot.index]![1] === 'variable') this.read(slot);
  }

  finish(address: number, size: number): void {
    this.writeBack();
    this.result = this.take(this.site[1], address, size);
  }

  free(): void {
    if (this.copies) for (const { start } of this.copies) this.machine.libc.free(start);
  }

  private read(slot: Slot): void {
    const { index, address, size } = slot;
    const { 0: crossing, 1: access } = this.site[2][index]!;
    const value = access === 'value' ? this.readers[index] : (this.readers[index] as () => unknown)();
    if (crossing === 'string' && value === slot.value) return;
    slot.value = value;
    const copy = store(this.machine, crossing, value, address, size);
    if (copy) (this.copies ??= []).push({ start: copy, end: copy + 3 * (value as string).length });
    if (this.writers?.[index]) this.markClean(slot);
  }

  private markClean({ address, size }: Slot): void {
    const { bytes } = this.machine.memory;
    for (let at = address; at < address + size; at++) bytes[at + size] = bytes[at]!;
  }

  private isDirty({ address, size }: Slot): boolean {
    const { bytes } = this.machine.memory;
    for (let at = address; at < address + size; at++) if (bytes[at] !== bytes[at + size]) return true;
    return false;
  }

  /** Fields go first: C has reached them through the variables as they were. */
  private writeBack(): void {
    if (!this.writers) return;
    this.writeAll('field');
    this.writeAll('variable');
  }

  private writeAll(wanted: Hole[1]): void {
    for (const slot of this.slots) {
      const write = slot && this.writers![slot.index];
      if (!write) continue;
      const { 0: crossing, 1: access } = this.site[2][slot.index]!;
      if (access !== wanted || !this.isDirty(slot)) continue;
      this.markClean(slot);
      write((slot.value = this.take(crossing, slot.address, slot.size)));
    }
  }

  /** A string that Encore gets a pointer into is not freed. */
  private take(crossing: Crossing, address: number, size: number): unknown {
    const { machine } = this;
    for (let at = 0; this.copies && crossing === 'bytes' && at + 4 <= size; at += 4) {
      const pointer = machine.memory.word(address + at);
      this.copies = this.copies.filter(({ start, end }) => pointer < start || pointer > end);
    }
    return fetch(machine, crossing, address, size);
  }
}

class CModule implements Linkable {
  loaded: Linkable['loaded'];
  private machine: Machine | undefined;
  private readonly functions: WasmFunction[] = [];

  constructor(
    private readonly sites: readonly Site[],
    readonly links: Linkable['links'],
    readonly inherited: readonly string[],
    readonly code: string,
  ) {}

  run(index: number, readers: readonly unknown[], writers?: readonly Writer[]): unknown {
    const shared = (this.machine ??= machine());
    const { running: outer, libc } = shared;
    const run = new Run(shared, this.sites[index]!, readers, writers);
    // Reading the stack pointer costs as much as the rest of a call, and its value is known if no other C is running.
    const stack = outer && libc.__stack_pointer.value;
    shared.running = run;
    try {
      (this.functions[index] ??= (this.loaded ?? load(shared, this)).exports[`__site_${index}`] as WasmFunction)();
      return run.result;
    } catch (error) {
      const fault = shared.explain(error);
      libc.__stack_pointer.value = stack ?? libc.__stack_high.value;
      throw fault;
    } finally {
      shared.running = outer;
      run.free();
      if (!outer) shared.handles.collectIfDue();
    }
  }
}

/** The C of one Encore module. Nothing is done with it until some of it runs. */
export function cModule(...parts: ConstructorParameters<typeof CModule>): CModule {
  return new CModule(...parts);
}
