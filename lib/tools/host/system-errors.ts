/** Node's errors about files, in plain words. */

export function isSystemError(error: unknown): error is NodeJS.ErrnoException {
  return error instanceof Error && 'syscall' in error;
}

/** `permission denied`, out of `EACCES: permission denied, open 'a'`. */
export function reasonFor({ message }: Error): string {
  return /^E[A-Z]+: ([^,]*)/.exec(message)?.[1] ?? message;
}

export function describeSystemError(error: NodeJS.ErrnoException): string {
  const { path, syscall } = error;
  if (syscall === 'uv_cwd') return 'the current folder no longer exists';
  if (path === undefined) return error.message;
  if (syscall === 'mkdtemp') return `cannot write in ${path.replace(/[/\\][^/\\]*$/, '')}: ${reasonFor(error)}`;
  return `cannot ${syscall === 'mkdir' ? 'make' : 'use'} ${path}: ${reasonFor(error)}`;
}
