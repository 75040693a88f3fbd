/** Files, by descriptor. Whatever touches the disk gives a future, so only the actor that asked has to wait. */
import { Future } from '../actors/future.ts';
import { badArgument, Fault } from '../faults.ts';
import { perror } from '../host.ts';
import { nodeProcess } from './node.ts';
import { fulfilled, Reader } from './reader.ts';

const CHUNK_SIZE = 1 << 16;

const node = (): NodeJS.Process => nodeProcess('using files');
const fs = (): typeof import('node:fs') => node().getBuiltinModule('node:fs');

function explain(action: string, error: NodeJS.ErrnoException): string {
  const [, reason] =
    node()
      .getBuiltinModule('node:util')
      .getSystemErrorMap()
      .get(error.errno ?? 0) ?? [];
  return `cannot ${action}: ${error.code === 'EISDIR' ? 'it is a folder' : (reason ?? error.message)}`;
}

/** @param action What is being done, as in "cannot …". */
export function attempt<T>(
  action: string,
  start: (done: (error: Error | null, result: T) => void) => void,
): Promise<T> {
  return new Promise<T>((resolve, reject) => start((error, result) => (error ? reject(error) : resolve(result)))).catch(
    (error: Error) => {
      throw Object.assign(new Fault('InputOutput', explain(action, error)), { cause: error });
    },
  );
}

export async function readChunk(descriptor: number, position: number | null, name: string): Promise<Buffer> {
  const chunk = Buffer.allocUnsafe(CHUNK_SIZE);
  return chunk.subarray(
    0,
    await attempt<number>(`read ${name}`, (done) => fs().read(descriptor, chunk, 0, CHUNK_SIZE, position, done)),
  );
}

/** The files with output that is not written yet. As in C, it is written when the program exits, if not before. */
let unflushed: Set<OpenFile> | undefined;

function keepUntilFlushed(file: OpenFile): void {
  if (!unflushed) node().once('exit', () => unflushed!.forEach((each) => each.flushAtExit()));
  (unflushed ??= new Set()).add(file);
}

/** Its owner waits for each operation before it starts the next. */
class OpenFile {
  private readonly input = new Reader(() => this.read());
  /** What is not written yet: `pieces`, and then `text`. */
  private pieces: Uint8Array[] = [];
  private text = '';
  private unwritten = 0;
  private isOpen = true;
  /** Kept only where reads and writes mix, since reading ahead moves the system's own. */
  private position: number | null;

  constructor(
    private readonly descriptor: number,
    private readonly name: string,
    private readonly mode: string,
  ) {
    this.position = mode.includes('+') ? 0 : null;
  }

  reader(): Reader {
    this.require(this.mode.includes('r'), 'read');
    return this.input;
  }

  write(content: string | Uint8Array | null): Future<void> {
    this.require(!this.mode.includes('r'), 'write');
    if (content === null) badArgument(`cannot write null to ${this.name}`);
    if (this.position !== null && !this.mode.includes('a')) this.position -= this.input.discard();
    if (this.unwritten === 0) keepUntilFlushed(this);
    if (typeof content === 'string') this.text += content;
    else if (content.length > 0) {
      this.encodeText();
      this.pieces.push(content);
    }
    this.unwritten += content.length;
    return this.unwritten < CHUNK_SIZE ? fulfilled(undefined) : this.flush();
  }

  flush(): Future<void> {
    return Future.from(this.writeOutput());
  }

  close(): Future<void> {
    if (!this.isOpen) return fulfilled(undefined);
    this.isOpen = false;
    const release = (): Promise<void> =>
      attempt(`close ${this.name}`, (done) => fs().close(this.descriptor, (error) => done(error, undefined)));
    return Future.from(this.writeOutput().finally(release));
  }

  flushAtExit(): void {
    const bytes = this.takeOutput();
    try {
      for (let at = 0; at < bytes.length;)
        at += this.wrote(fs().writeSync(this.descriptor, bytes, at, bytes.length - at, this.writePosition()));
    } catch (error) {
      perror(`fault[InputOutput]: ${explain(`write ${this.name}`, error as Error)}\n`);
      node().exitCode ||= 1;
    }
  }

  private require(modeAllows: boolean, action: string): void {
    if (!this.isOpen) badArgument(`cannot ${action} ${this.name}: it has been closed`);
    if (!modeAllows && !this.mode.includes('+'))
      badArgument(`cannot ${action} ${this.name}: it was opened with mode "${this.mode}"`);
  }

  private async read(): Promise<Buffer> {
    await this.writeOutput();
    const chunk = await readChunk(this.descriptor, this.position, this.name);
    if (this.position !== null) this.position += chunk.length;
    return chunk;
  }

  private async writeOutput(): Promise<void> {
    const bytes = this.takeOutput();
    for (let at = 0; at < bytes.length;) {
      at += this.wrote(
        await attempt<number>(`write ${this.name}`, (done) => {
          fs().write(this.descriptor, bytes, at, bytes.length - at, this.writePosition(), done);
        }),
      );
    }
  }

  private encodeText(): void {
    if (this.text) this.pieces.push(Buffer.from(this.text));
    this.text = '';
  }

  private takeOutput(): Uint8Array {
    this.encodeText();
    const bytes = this.pieces.length === 1 ? this.pieces[0]! : Buffer.concat(this.pieces);
    [this.pieces, this.unwritten] = [[], 0];
    unflushed?.delete(this);
    return bytes;
  }

  private writePosition(): number | null {
    return this.mode.includes('a') ? null : this.position;
  }

  private wrote(count: number): number {
    if (this.writePosition() !== null) this.position! += count;
    return count;
  }
}

/** @param mode As for C's `fopen`. */
export function openFile(path: string, mode: string): Future<OpenFile> {
  const { open } = fs();
  const name = JSON.stringify(path);
  const flags = String(mode)
    .replace(/(?<=.)b/, '')
    .replace('+x', 'x+');
  if (!/^(r|a|wx?)\+?$/.test(flags))
    badArgument(`cannot open ${name}: the mode must be "r", "w", "wx" or "a", perhaps with "+", but it is "${mode}"`);
  const opened = attempt<number>(`open ${name}`, (done) => open(path, flags, done));
  return Future.from(opened.then((descriptor) => new OpenFile(descriptor, name, flags)));
}

export function fileExists(path: string): Future<boolean> {
  return Future.from(
    fs()
      .promises.access(path)
      .then(
        () => true,
        () => false,
      ),
  );
}
