/**
 * Carries messages of any size over the core's inboxes: splits them into records, waits when an inbox is full, and
 * joins the records again.
 */
import { clock } from '../actors/event-loop.ts';
import { Core, type Memory, threadsCore, type ThreadsCore } from '../core/threads.ts';
import { Reader, releaseRoom, takeRoom, Writer } from './words.ts';

/** The low bits of a record's header. */
const enum Header {
  Sender = 31,
  HasMore = 32,
}

/** About 30 µs. */
const SPINS = 30_000;
const LINGER_MS = 5;
const STREAK = 8;
const FEW_WORDS = 4096;
const GATHER_MS = 0.03;

/** Takes a message, or leaves it for later and gives `false`. It may only do that if `canWait`. */
export type Receiver = (from: number, reader: Reader, canWait: boolean) => boolean;

export class Transport {
  readonly core: ThreadsCore;
  /** All of the shared memory. */
  readonly words: Int32Array;
  readonly writer: Writer;
  /** The room that the last message took in its inbox, or a little more. */
  lastSize = 0;
  /** How often this thread has run out of messages since it last sent one. */
  private unanswered = 0;
  private readonly reader = new Reader();
  private readonly batches: readonly Int32Array[];
  /** The records that are being read. */
  private batch: Int32Array;
  private at = 0;
  private end = 0;
  /** What was taken from the inbox only to make room in it. */
  private readonly backlog: Int32Array[] = [];
  /** By sender: the start of a message that takes several records. The first of them holds only its length. */
  private readonly unfinished: ({ readonly words: Int32Array; length: number } | undefined)[] = [];

  constructor(
    memory: Memory,
    readonly me: number,
  ) {
    const core = (this.core = threadsCore(memory));
    this.words = new Int32Array(memory.buffer);
    const view = (address: number, length: number): Int32Array => new Int32Array(memory.buffer, address, length);
    this.writer = new Writer(view(core.stagedAt(Core.World, me), core.pieceSize()));
    this.batches = [0, 1].map((which) => view(core.batchAt(Core.World, me, which), 2 * core.pieceSize()));
    this.batch = this.batches[0]!;
  }

  /** Sends the writer's words. It returns once all are in the inbox, so no later message can overtake them. */
  send(to: number): void {
    const { words, staged, length } = this.writer;
    this.unanswered = 0;
    this.lastSize = length + (length >> 8) + 1;
    if (words === staged) return this.push(to, length, 0);
    staged[0] = length;
    this.push(to, 1, Header.HasMore);
    for (let start = 0; start < length; start += staged.length) {
      const end = Math.min(start + staged.length, length);
      staged.set(words.subarray(start, end));
      this.push(to, end - start, end < length ? Header.HasMore : 0);
    }
    this.writer.reset();
  }

  private push(to: number, length: number, flags: number): void {
    const header = (length << Core.LengthShift) | flags | this.me;
    if (this.core.push(Core.World, this.me, to, header)) return;
    do if (this.core.waitFor(Core.World, this.me, to)) this.makeRoom();
    while (!this.core.push(Core.World, this.me, to, header));
    this.core.stopWaiting(Core.World, this.me);
  }

  /** Waits briefly for a thread that is moving an actor. That thread may need room in this one's inbox to finish. */
  pause(): void {
    this.core.waitFor(Core.World, this.me, this.me);
    this.core.stopWaiting(Core.World, this.me);
    this.makeRoom();
  }

  private makeRoom(): void {
    for (let taken = 0, size; taken < this.core.ringSize(); taken += size) {
      if ((size = this.core.take(Core.World, this.me, 1)) === 0) return;
      this.backlog.push(this.batches[1]!.slice(0, size));
    }
  }

  /**
   * Lets messages accumulate, for a thread that is out of work. Each poll takes the inbox's cache line from its writer,
   * and a thread that only ever receives keeps nobody waiting by polling less often.
   */
  backOff(): void {
    if (this.at < this.end || this.end > FEW_WORDS || ++this.unanswered <= STREAK) return;
    for (const until = clock() + GATHER_MS; clock() < until;);
  }

  /** Watches the inbox for a moment, and tells whether something has come. */
  spinForMessage(): boolean {
    return Boolean(this.core.spinForRecord(Core.World, this.me, SPINS));
  }

  /** Stops the thread until something comes, or for a short while. */
  waitForMessage(): void {
    const { core, me } = this;
    if (this.spinForMessage() || !core.prepareToSleep(Core.World, me, false, core.deadThreads(Core.World))) return;
    // Pairs with `wakeReader` in termination.h. If a record has come since `prepareToSleep`, the word is no longer 0
    // and there is no wait.
    Atomics.wait(this.words, core.awakeAt(Core.World, me) >> 2, 0, LINGER_MS);
  }

  /**
   * Passes at most `limit` records to the receiver, and tells whether there were any, counting one that it left for
   * later. The receiver may call this again once it has read its message.
   */
  receive(limit: number, receiver: Receiver, canWait: boolean): boolean {
    const { reader } = this;
    let count = 0;
    for (; count < limit && (this.at < this.end || this.refill()); count++) {
      const { batch } = this;
      const header = batch[this.at]!;
      const from = header & Header.Sender;
      const start = this.at + 1;
      const end = start + (header >>> Core.LengthShift);
      const isWhole = !(header & Header.HasMore) && !this.unfinished[from];
      this.at = end;
      reader.words = batch;
      reader.at = start;
      if (!isWhole) this.assemble(from, batch.subarray(start, end), !(header & Header.HasMore), receiver);
      else if (!receiver(from, reader, canWait)) {
        this.at = start - 1;
        return true;
      }
    }
    return count > 0;
  }

  private refill(): boolean {
    const earlier = this.backlog.shift();
    this.batch = earlier ?? this.batches[0]!;
    this.at = 0;
    this.end = earlier?.length ?? this.core.take(Core.World, this.me, 0);
    return this.end > 0;
  }

  private assemble(from: number, piece: Int32Array, isLast: boolean, receiver: Receiver): void {
    const message = this.unfinished[from];
    if (!message) return void (this.unfinished[from] = { words: takeRoom(piece[0]!), length: 0 });
    message.words.set(piece, message.length);
    message.length += piece.length;
    if (!isLast) return;
    this.unfinished[from] = undefined;
    const reader = new Reader();
    reader.words = message.words;
    receiver(from, reader, false);
    releaseRoom(message.words);
  }
}
