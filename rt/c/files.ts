/** The system calls on the contents of open files. Those named `fd_…` are WASI's, and the others are declared in posix.c. */
import { type Descriptors, Flag, type OpenFile } from './descriptors.ts';
import { type Calls, fail } from './errors.ts';
import { fs, isTerminal, pathOfDescriptor, retry, sleep } from './platform.ts';
import type { Memory } from './wasm.ts';

const [POLLIN, POLLOUT, POLLHUP, POLLNVAL, POLLFD_BYTES] = [0x1, 0x2, 0x2000, 0x4000, 8];
const [SEEK_SET, SEEK_CUR, SEEK_END, LAST_ADVICE] = [0, 1, 2, 5];

function sizeOf({ descriptor }: OpenFile): number {
  return Number(fs().fstatSync(descriptor, { bigint: true }).size);
}

/** Only Linux tells how far into a file the standard input has got. */
function positionOf({ position, descriptor }: OpenFile): number {
  if (position !== null) return position;
  const facts = pathOfDescriptor(descriptor)?.replace('/fd/', '/fdinfo/') ?? fail('ESPIPE');
  return Number(/^pos:\s*(\d+)/m.exec(fs().readFileSync(facts, 'utf8'))?.[1] ?? fail('ESPIPE'));
}

function offsetOf(value: bigint): number {
  return value < 0n || value > Number.MAX_SAFE_INTEGER ? fail('EINVAL') : Number(value);
}

/** @param offset Where `pread` reads, which leaves the position alone. */
function read(file: OpenFile, bytes: Uint8Array, offset?: number): number {
  if (file.channel) return file.channel.read(bytes, !(file.flags & Flag.NonBlocking));
  if (file.kind === 'folder') fail('EISDIR');
  const count = fs().readSync(
    file.descriptor,
    bytes,
    0,
    bytes.length,
    file.kind === 'file' ? (offset ?? file.position) : null,
  );
  if (offset === undefined && file.position !== null) file.position += count;
  return count;
}

function write(file: OpenFile, bytes: Uint8Array, offset?: number): number {
  if (file.channel) return file.channel.write(bytes, !(file.flags & Flag.NonBlocking));
  if (file.output) {
    file.output(bytes);
    return bytes.length;
  }
  if (file.kind !== 'file') return fs().writeSync(file.descriptor, bytes);
  const start = offset ?? (file.flags & Flag.Append ? sizeOf(file) : positionOf(file));
  const count = fs().writeSync(file.descriptor, bytes, 0, bytes.length, start);
  if (offset === undefined) file.position = start + count;
  return count;
}

/** What `poll` reports. The end of a pipe shows only to those who ask for input, since finding it takes a read. */
function eventsOf(file: OpenFile | undefined, wanted: number): number {
  if (!file) return POLLNVAL;
  if (file.kind !== 'stream') return wanted & (POLLIN | POLLOUT);
  const writable = file.flags & Flag.Write ? wanted & POLLOUT : 0;
  const state = wanted & POLLIN && file.flags & Flag.Read ? file.channel!.state() : 'empty';
  if (state === 'ended') return writable | POLLHUP | (file.channel!.kind === 'socket' ? POLLIN : 0);
  return writable | (state === 'readable' ? POLLIN : 0);
}

export function fileCalls(memory: Memory, files: Descriptors): Calls {
  const seekable = (file: OpenFile): OpenFile => (file.kind === 'stream' ? fail('ESPIPE') : file);
  /** The parts move in one call, so that an appended record stays whole, and a pipe is not waited for twice. */
  const transfer =
    (move: typeof read, access: Flag) =>
    (number: number, vectors: number, count: number, offset: bigint | undefined, result: number): void => {
      if (offset !== undefined) seekable(files.get(number));
      const file = files.get(number, access);
      const parts: Uint8Array[] = [];
      let length = 0;
      for (let at = vectors; at < vectors + 8 * count; at += 8) {
        if (memory.word(at + 4) === 0) continue;
        parts.push(memory.slice(memory.word(at), memory.word(at + 4)));
        length += memory.word(at + 4);
      }
      const whole = parts.length === 1 ? parts[0]! : new Uint8Array(length);
      const copied = parts.length === 1 ? [] : parts;
      let at = 0;
      if (move === write) for (const part of copied) whole.set(part, (at += part.length) - part.length);
      const moved = length && move(file, whole, offset === undefined ? undefined : offsetOf(offset));
      if (move === read) for (const part of copied) part.set(whole.subarray(at, Math.min(moved, (at += part.length))));
      memory.setWord(result, moved);
    };
  const inSequence =
    (call: ReturnType<typeof transfer>) =>
    (number: number, vectors: number, count: number, result: number): void =>
      call(number, vectors, count, undefined, result);
  const seek = (number: number, offset: bigint, whence: number, result: number): void => {
    const file = seekable(files.get(number));
    if (![SEEK_SET, SEEK_CUR, SEEK_END].includes(whence)) fail('EINVAL');
    if (file.kind === 'device') return memory.setWide(result, 0);
    const start = whence === SEEK_SET ? 0 : whence === SEEK_CUR ? positionOf(file) : sizeOf(file);
    const position = offsetOf(BigInt(start) + offset);
    // Merely asking for the position leaves the standard input with the one that it shares.
    if (whence !== SEEK_CUR || offset !== 0n) file.position = position;
    memory.setWide(result, position);
  };
  const flushed = (number: number): number => {
    sleep(0);
    return files.get(number).descriptor;
  };

  return {
    // The library asks which folders were opened for it. None are: see posix.c.
    fd_prestat_get: () => fail('EBADF'),
    fd_read: inSequence(transfer(read, Flag.Read)),
    fd_write: inSequence(transfer(write, Flag.Write)),
    fd_pread: transfer(read, Flag.Read),
    fd_pwrite: transfer(write, Flag.Write),
    fd_seek: seek,
    fd_tell: (number: number, result: number) => seek(number, 0n, SEEK_CUR, result),
    fd_sync: (number: number) => fs().fsyncSync(flushed(number)),
    fd_datasync: (number: number) => fs().fdatasyncSync(flushed(number)),
    fd_close: (number: number) => files.close(number),
    fd_renumber: (from: number, to: number) => files.renumber(from, to),
    fd_filestat_set_size: (number: number, size: bigint) => fs().ftruncateSync(flushed(number), offsetOf(size)),
    fd_allocate(number: number, offset: bigint, length: bigint) {
      const file = seekable(files.get(number, Flag.Write));
      const size = length > 0n ? offsetOf(offset + length) : fail('EINVAL');
      if (file.kind !== 'file') fail('ENODEV');
      if (size > sizeOf(file)) fs().ftruncateSync(file.descriptor, size);
    },
    // A system is free to ignore advice.
    fd_advise(number: number, _offset: bigint, _length: bigint, advice: number) {
      seekable(files.get(number));
      if (advice < 0 || advice > LAST_ADVICE) fail('EINVAL');
    },
    get_flags: (number: number, result: number) => memory.setWord(result, files.get(number).flags),
    set_flags(number: number, flags: number) {
      const file = files.get(number);
      if (file.mustAppend && !(flags & Flag.Append)) fail('ENOTSUP');
      const changeable = Flag.Append | Flag.NonBlocking;
      file.flags = (file.flags & ~changeable) | (flags & changeable);
    },
    require_terminal(number: number) {
      if (!isTerminal(files.get(number).descriptor)) fail('ENOTTY');
    },
    available(number: number, result: number) {
      const file = files.get(number);
      if (file.kind === 'file') return memory.setWord(result, sizeOf(file) - positionOf(file));
      if (file.kind !== 'stream') fail('ENOTTY');
      memory.setWord(result, file.flags & Flag.Read ? file.channel!.available() : 0);
    },
    poll(list: number, count: number, milliseconds: number, result: number) {
      const look = (): number | undefined => {
        let ready = 0;
        for (let index = 0; index < count; index++) {
          const at = (list >>> 0) + index * POLLFD_BYTES;
          const number = memory.view.getInt32(at, true);
          const events = number < 0 ? 0 : eventsOf(files.find(number), memory.view.getUint16(at + 4, true));
          memory.view.setUint16(at + 6, events, true);
          if (events !== 0) ready += 1;
        }
        return ready || undefined;
      };
      sleep(0);
      memory.setWord(result, retry(look, milliseconds) ?? 0);
    },
  };
}
