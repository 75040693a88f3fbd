/** Lays a trace out as a sequence diagram: a lane for each actor, and time running down. */
import type { Party, TraceEvent } from '../../../../rt/trace/events.ts';

const MAX_LANES = 24;

const ARROW_STEP = 24;
const LABEL_STEP = 14;
const STEP = 5;

/** A message, or a future's value on its way to the actor that waited. Without `from`, it came from no actor. */
export interface Arrow {
  readonly kind: 'message' | 'reply';
  readonly from: number | undefined;
  readonly to: number;
  readonly label: string;
  readonly y: number;
}

/** A time during which an actor runs or waits. One without a `bottom` has not ended. */
export interface Activation {
  readonly kind: 'turn' | 'get' | 'await';
  readonly lane: number;
  /** A turn's method, or the place of a wait. */
  readonly detail: string;
  /** Whether no arrow nearby says which method it is. */
  readonly isLabelled: boolean;
  readonly top: number;
  bottom?: number;
}

export class Sequence {
  readonly lanes = new Map<Party, number>();
  readonly arrows: Arrow[] = [];
  readonly activations: Activation[] = [];
  height = STEP;
  /** Whether the program went on beyond what is here. */
  isCut = false;
  private readonly turns = new Map<Party, Activation>();
  private readonly waits = new Map<number, { activation: Activation; on: Party | undefined }>();
  /** The message of the last arrow, until a turn starts. */
  private justSent: number | undefined;

  private laneOf(party: Party): number {
    if (!this.lanes.has(party)) this.lanes.set(party, this.lanes.size);
    return this.lanes.get(party)!;
  }

  private begin(kind: Activation['kind'], actor: Party, detail: string, isLabelled = false): Activation {
    const activation = { kind, lane: this.laneOf(actor), detail, isLabelled, top: this.height };
    this.activations.push(activation);
    return activation;
  }

  private arrow(kind: Arrow['kind'], from: Party | undefined, to: Party, label: string): void {
    const y = (this.height += kind === 'message' ? ARROW_STEP : 2 * STEP);
    this.arrows.push({ kind, from: from === undefined ? undefined : this.laneOf(from), to: this.laneOf(to), label, y });
    if (from === to) this.height += 2 * STEP;
  }

  add(event: TraceEvent): void {
    const party = event.kind === 'send' ? event.to : event.actor;
    this.isCut ||= !this.lanes.has(party) && this.lanes.size >= MAX_LANES;
    if (this.isCut) return;
    switch (event.kind) {
      case 'send':
        this.justSent = event.message;
        return this.arrow('message', event.from, event.to, event.method);
      case 'turn': {
        const isLabelled = event.message !== undefined && event.message !== this.justSent;
        if (isLabelled) this.height += STEP;
        this.turns.set(event.actor, this.begin('turn', event.actor, event.method, isLabelled));
        this.height += isLabelled ? LABEL_STEP - STEP : 0;
        this.justSent = undefined;
        return;
      }
      case 'rest': {
        const turn = this.turns.get(event.actor);
        if (turn) turn.bottom = this.height = Math.max(this.height + STEP, turn.top + LABEL_STEP);
        return;
      }
      case 'wait':
        return void this.waits.set(event.wait, {
          activation: this.begin(event.how === 'await' ? 'await' : 'get', event.actor, event.site),
          on: event.on,
        });
      case 'resume': {
        const wait = this.waits.get(event.wait);
        if (!wait) return;
        if (wait.on === undefined || wait.on === event.actor) this.height += 2 * STEP;
        else this.arrow('reply', wait.on, event.actor, '');
        wait.activation.bottom = this.height;
      }
    }
  }
}
