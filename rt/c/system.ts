/**
 * The system calls of the C library (WASI preview 1), but for those on files. Node's own WASI would write past the
 * runtime's buffer and so out of order, and is not there in a browser.
 */
import { exit, perror, print } from '../index.ts';
import { Descriptors, type Output } from './descriptors.ts';
import { type Calls, errorNumberOf } from './errors.ts';
import { fileCalls } from './files.ts';
import { metadataCalls } from './metadata.ts';
import { pathCalls } from './paths.ts';
import { elapsed, nodeOf, sleep } from './platform.ts';
import { type Memory, utf8 } from './wasm.ts';

const NOT_IMPLEMENTED = 52;
const [WALL_CLOCK, EVENT_BYTES, MAX_RANDOM_BYTES] = [0, 32, 1 << 16];

function now(clock: number): bigint {
  return BigInt(Math.round((elapsed() + (clock === WALL_CLOCK ? performance.timeOrigin : 0)) * 1e3)) * 1000n;
}

/** A character may be written one byte at a time. */
function textStream(write: (text: string) => void): Output {
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  return (bytes) => write(decoder.decode(bytes, { stream: true }));
}

export function systemCalls(memory: Memory, wanted: readonly string[]): Record<string, unknown> {
  const environment = Object.entries(nodeOf()?.env ?? {}).map(([name, value]) => utf8(`${name}=${value}\0`));
  const files = new Descriptors(memory, [textStream(print), textStream(perror)]);
  const calls: Calls = {
    ...fileCalls(memory, files),
    ...pathCalls(memory, files),
    ...metadataCalls(memory, files),
    environ_sizes_get(count: number, size: number) {
      memory.setWord(count, environment.length);
      memory.setWord(
        size,
        environment.reduce((total, { length }) => total + length, 0),
      );
    },
    environ_get(pointers: number, buffer: number) {
      environment.forEach((entry, index) => {
        memory.setWord(pointers + 4 * index, buffer);
        memory.bytes.set(entry, buffer >>> 0);
        buffer += entry.length;
      });
    },
    clock_res_get: (_: number, result: number) => memory.setWide(result, 1000),
    clock_time_get: (clock: number, _: bigint, result: number) => memory.setWide(result, now(clock)),
    random_get(address: number, length: number) {
      for (let at = 0; at < length; at += MAX_RANDOM_BYTES)
        crypto.getRandomValues(memory.slice(address + at, Math.min(MAX_RANDOM_BYTES, length - at)));
    },
    /** The library calls it only to sleep, since posix.c has its own `poll` and `select`. */
    poll_oneoff(subscription: number, event: number, _: number, result: number) {
      const at = subscription >>> 0;
      const start = memory.bytes[at + 40]! & 1 ? now(memory.word(at + 16)) : 0n;
      sleep(Number(memory.view.getBigUint64(at + 24, true) - start) / 1e6);
      memory.slice(event, EVENT_BYTES).fill(0).set(memory.slice(at, 8));
      memory.setWord(result, 1);
    },
    sched_yield: () => undefined,
    proc_exit: (status: number) => exit(status),
  };
  const guarded =
    (call: Calls[string]) =>
    (...args: never[]): number => {
      try {
        call(...args);
        return 0;
      } catch (error) {
        return errorNumberOf(error);
      }
    };
  return Object.fromEntries(wanted.map((name) => [name, calls[name] ? guarded(calls[name]) : () => NOT_IMPLEMENTED]));
}
