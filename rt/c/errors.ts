/** How a system call fails. */

/** Each throws an error with a `code` if it fails. */
export type Calls = Record<string, (...args: never[]) => void>;

/** Each stands at the place of its number in WASI preview 1. */
const NAMES = `SUCCESS 2BIG ACCES ADDRINUSE ADDRNOTAVAIL AFNOSUPPORT AGAIN ALREADY BADF BADMSG BUSY CANCELED CHILD
CONNABORTED CONNREFUSED CONNRESET DEADLK DESTADDRREQ DOM DQUOT EXIST FAULT FBIG HOSTUNREACH IDRM ILSEQ INPROGRESS INTR
INVAL IO ISCONN ISDIR LOOP MFILE MLINK MSGSIZE MULTIHOP NAMETOOLONG NETDOWN NETRESET NETUNREACH NFILE NOBUFS NODEV NOENT
NOEXEC NOLCK NOLINK NOMEM NOMSG NOPROTOOPT NOSPC NOSYS NOTCONN NOTDIR NOTEMPTY NOTRECOVERABLE NOTSOCK NOTSUP NOTTY NXIO
OVERFLOW OWNERDEAD PERM PIPE PROTO PROTONOSUPPORT PROTOTYPE RANGE ROFS SPIPE SRCH STALE TIMEDOUT TXTBSY XDEV`.split(
  /\s/,
);

/** What Node refuses before it asks the system. */
const REFUSALS: Readonly<Record<string, string>> = { ERR_OUT_OF_RANGE: 'EINVAL', ERR_ACCESS_DENIED: 'EACCES' };

export function fail(code: string): never {
  throw Object.assign(new Error(code), { code });
}

export function codeOf(error: unknown): string | undefined {
  const { code } = (error ?? {}) as { code?: unknown };
  return typeof code === 'string' ? (REFUSALS[code] ?? code) : undefined;
}

/** The WASI number of a system call's error. Anything else, such as the exit of a program, is thrown again. */
export function errorNumberOf(error: unknown): number {
  const code = codeOf(error) ?? (error instanceof RangeError ? 'EFAULT' : undefined);
  if (code === undefined) throw error;
  return NAMES.indexOf(NAMES.includes(code.slice(1)) ? code.slice(1) : 'IO');
}
