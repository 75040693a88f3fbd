/** How a thread that runs Encore code reports faults and passes on output. */
import { sep } from 'node:path';
import { Fault, perror, print } from '../index.ts';
import { divert } from '../system/output.ts';

const MAX_FRAMES = 12;
const MAX_CAUSES = 4;
/** The program may leave it. */
const FIRST_FOLDER = startFolder();

function startFolder(): string {
  try {
    return process.cwd() + sep;
  } catch {
    return '';
  }
}

/** Only the frames in Encore files; those of the runtime would tell the program's author nothing. */
export function describe(error: unknown, causes = MAX_CAUSES): string {
  if (!(error instanceof Error)) return `fault: ${String(error)}\n`;
  const frames = (error.stack ?? '').split('\n').filter((line) => /^\s+at .*\.enc:\d+/.test(line));
  const tidy = frames.map((frame) =>
    frame
      .replace('file://', '')
      .replace(FIRST_FOLDER, '')
      .replace(/\$blocking|\$fun|\$twin(?= )|\$of\$\w*(\$\d+)?/g, '')
      .replace(/\$(?=\w+ \()/g, '.'),
  );
  const shown = tidy.filter((frame, index) => frame !== tidy[index - 1]).slice(0, MAX_FRAMES);
  const heading = error instanceof Fault ? `fault[${error.kind}]` : `fault: ${error.name}`;
  const cause =
    error.cause === undefined || causes === 0 ? '' : describe(error.cause, causes - 1).replace(/^fault/, 'cause');
  return [`${heading}: ${error.message}`, ...shown, cause].join('\n');
}

export function showEncoreFrames(): void {
  process.setSourceMapsEnabled(true);
  Error.stackTraceLimit = 2 * MAX_FRAMES;
}

export function useStreamsForConsole(): void {
  const { Console } = process.getBuiltinModule('node:console');
  const made = new Console(process.stdout, process.stderr);
  for (const name of ['log', 'info', 'debug', 'warn', 'error'] as const) console[name] = made[name].bind(made);
}

/** For a worker whose output is collected: what JavaScript writes takes its place among what Encore prints. */
export function collectStreams(): void {
  for (const [stream, write] of [
    [process.stdout, print],
    [process.stderr, perror],
  ] as const) {
    const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
    divert(stream, (bytes) => void write(decoder.decode(bytes, { stream: true })));
  }
  if (process.versions.bun || process.versions.deno) useStreamsForConsole();
}
