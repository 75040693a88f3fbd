/** Bytes on the standard output and error, in order with what is printed. */
import { flush, host } from '../host.ts';

export interface ByteSink {
  write(data: Uint8Array): void;
}

function sink(method: 'write' | 'writeError'): ByteSink {
  // It keeps the start of a character that the next write completes.
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  return {
    write(data) {
      flush();
      const isText = host.isTextOnly || !(globalThis as { process?: NodeJS.Process }).process?.stdout;
      const output = isText ? decoder.decode(data, { stream: true }) : data;
      if (output.length > 0) (host[method] as (output: string | Uint8Array) => void)(output);
    },
  };
}

let sinks: readonly [ByteSink, ByteSink] | undefined;

export function standardSink(isError: boolean): ByteSink {
  return (sinks ??= [sink('write'), sink('writeError')])[isError ? 1 : 0];
}
