/**
 * A few shared words beside the core's memory. By the first, no actor is sent away before a second thread has shown that
 * it can start. The others count, for each thread, the failures that the first thread has dealt with.
 */
export const enum Gate {
  /** No thread has been asked for. */
  Shut,
  Opening,
  Open,
  /** No other thread can start. */
  Barred,
}

export function newGate(threads: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(threads * Int32Array.BYTES_PER_ELEMENT));
}

export function gateState(gate: Int32Array): Gate {
  return Atomics.load(gate, 0);
}

/** Does nothing unless the gate is in the state `from`. */
export function moveGate(gate: Int32Array, from: Gate, to: Gate): void {
  if (Atomics.compareExchange(gate, 0, from, to) === (from as number)) Atomics.notify(gate, 0);
}

export function barGate(gate: Int32Array): void {
  moveGate(gate, Gate.Shut, Gate.Barred);
  moveGate(gate, Gate.Opening, Gate.Barred);
}

/** A supervisor that has died while it was starting cannot say so to a thread that is waiting. */
const LONGEST_START_MS = 20_000;

export function waitAtGate(gate: Int32Array): void {
  if (Atomics.wait(gate, 0, Gate.Opening, LONGEST_START_MS) === 'timed-out') barGate(gate);
}
