/** The order that the protocol prescribes: `initialize`, the work, `shutdown`, `exit`. The library does not enforce it. */
import { PassThrough, type Readable, type Writable } from 'node:stream';
import {
  type Connection,
  createConnection,
  ErrorCodes,
  Message,
  ResponseError,
  StreamMessageReader,
  StreamMessageWriter,
} from 'vscode-languageserver/node';

type Phase = 'starting' | 'running' | 'shut down';

/** Once the input has ended, this long without a message means that all of it has been handled. */
const IDLE_MS = 200;

class Writer extends StreamMessageWriter {
  /** Settles when all that was given to `write` is out. */
  drained: Promise<unknown> = Promise.resolve();

  override write(message: Message): Promise<void> {
    const written = super.write(message);
    this.drained = written.catch(() => undefined);
    return written;
  }
}

function refusalOf(phase: Phase, method: string, params: unknown): ResponseError | undefined {
  if (phase === 'shut down') return new ResponseError(ErrorCodes.InvalidRequest, 'the server has been shut down');
  if (method !== 'initialize')
    return phase === 'starting'
      ? new ResponseError(ErrorCodes.ServerNotInitialized, 'send `initialize` first')
      : undefined;
  if (phase === 'running') return new ResponseError(ErrorCodes.InvalidRequest, 'the server is initialized already');
  const { capabilities } = (params ?? {}) as { capabilities?: unknown };
  return typeof capabilities === 'object' && capabilities !== null
    ? undefined
    : new ResponseError(ErrorCodes.InvalidParams, '`initialize` needs the `capabilities` of the client');
}

/** A connection whose handlers see only the messages that are in order. It ends the process, with 0 only after a `shutdown`. */
export function connect(input: Readable, output: Writable): Connection {
  const writer = new Writer(output);
  let phase: Phase = 'starting';
  let idle: NodeJS.Timeout | undefined;
  const exit = (): void => {
    const status = phase === 'shut down' ? 0 : 1;
    void writer.drained.then(() => process.exit(status));
  };
  // Given the input itself, the library would exit at its end, with messages still unanswered.
  const reader = new StreamMessageReader(input.pipe(new PassThrough(), { end: false }));
  for (const event of ['end', 'error']) input.on(event, () => (idle ??= setTimeout(exit, IDLE_MS)));
  return createConnection(reader, writer, {
    messageStrategy: {
      handleMessage(message, next) {
        if (Message.isNotification(message) && message.method === 'exit') return exit();
        const refusal = Message.isRequest(message) && refusalOf(phase, message.method, message.params);
        if (refusal) {
          const response = { jsonrpc: '2.0', id: message.id, error: refusal.toJson() };
          void writer.write(response);
        } else if (Message.isRequest(message)) phase = message.method === 'shutdown' ? 'shut down' : 'running';
        const isDropped = refusal || (Message.isNotification(message) && phase !== 'running');
        const result = isDropped ? undefined : next(message);
        idle?.refresh();
        return result;
      },
    },
  });
}
