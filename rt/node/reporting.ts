/** How a thread that runs Encore code reports faults and passes on output. */
import { createRequire } from 'node:module';
import { sep } from 'node:path';
import { Fault } from '../index.ts';

const require = createRequire(import.meta.url);

export const MAX_FRAMES = 12;
const MAX_CAUSES = 4;

/** Only the frames in Encore files; those of the runtime would tell the program's author nothing. */
export function describe(error: unknown, causes = MAX_CAUSES): string {
  if (!(error instanceof Error)) return `fault: ${String(error)}\n`;
  const frames = (error.stack ?? '').split('\n').filter((line) => /^\s+at .*\.enc:\d+/.test(line));
  const tidy = frames.map((frame) =>
    frame
      .replace(process.cwd() + sep, '')
      .replace(/\$blocking|\$fun|\$twin(?= )|\$of\$\w*(\$\d+)?/g, '')
      .replace(/\$(?=\w+ \()/g, '.'),
  );
  const shown = tidy.filter((frame, index) => frame !== tidy[index - 1]).slice(0, MAX_FRAMES);
  const heading = error instanceof Fault ? `fault[${error.kind}]` : `fault: ${error.name}`;
  const cause =
    error.cause === undefined || causes === 0 ? '' : describe(error.cause, causes - 1).replace(/^fault/, 'cause');
  return [`${heading}: ${error.message}`, ...shown, cause].join('\n');
}

/** What JavaScript code prints takes its place among the program's own output. */
export function redirect(name: 'stdout' | 'stderr', write: (text: string) => void): void {
  let stream: unknown;
  const make = (): unknown =>
    new (require('node:stream') as typeof import('node:stream')).Writable({
      write(chunk: Buffer, _, done) {
        write(chunk.toString());
        done();
      },
    });
  Object.defineProperty(process, name, { get: () => (stream ??= make()) });
}
