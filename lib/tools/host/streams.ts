/** The command's own output. Its reader may have gone, or its disk be full. */
import { reasonFor } from './system-errors.ts';

/** As a shell reports a process that SIGPIPE has ended. */
const BROKEN_PIPE = 141;

/** Tells why standard output failed, unless nobody wanted more of it, and gives the exit status. */
export function outputFailed(error: NodeJS.ErrnoException): number {
  if (error.code === 'EPIPE') return BROKEN_PIPE;
  complain(`encorec: cannot write to standard output: ${reasonFor(error)}\n`);
  return 1;
}

const stop = (error: Error): never => process.exit(outputFailed(error));
const ignore = (): void => undefined;

/** Gives the status of success. */
export function say(text: string | Uint8Array): number {
  process.stdout.off('error', stop).on('error', stop).write(text);
  return 0;
}

/** A message that nobody can read changes neither the work nor the exit status. */
export function complain(text: string): void {
  process.stderr.off('error', ignore).on('error', ignore).write(text);
}
