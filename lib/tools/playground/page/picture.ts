/** The picture of the messages between actors. */
import type { TraceEvent } from '../../../../rt/trace/events.ts';
import { count } from '../../../diagnostics/wording.ts';
import { MAX_EVENTS } from '../protocol.ts';
import { batched, html, svg } from './dom.ts';
import { type Arrow, Sequence, type Activation } from './sequence.ts';

const LANE = { least: 90, most: 190 };
const BAR = 10;
const MARGIN = 24;
const HUES = 6;
const CHAR_WIDTH = 7;

export class Picture {
  private sequence = new Sequence();
  private events = 0;
  private lane = LANE.least;
  private readonly drawSoon = batched(() => this.draw());

  constructor(private readonly element: HTMLElement) {
    new ResizeObserver(this.drawSoon).observe(element);
  }

  clear(): void {
    this.sequence = new Sequence();
    this.events = 0;
    this.element.replaceChildren();
  }

  add(event: TraceEvent): void {
    if (++this.events > MAX_EVENTS) this.sequence.isCut = true;
    this.sequence.add(event);
    this.drawSoon();
  }

  draw(): void {
    const { lanes, arrows, activations, isCut } = this.sequence;
    if (lanes.size === 0) return;
    const names = [...lanes.keys()].map(String);
    this.lane = Math.max(LANE.least, Math.min(LANE.most, Math.floor(this.element.clientWidth / names.length)));
    const [width, height] = [this.lane * names.length, this.sequence.height + MARGIN];
    const messages = arrows.filter(({ kind }) => kind === 'message');
    const summary = `${isCut ? 'The first ' : ''}${count(messages.length, 'message')}, among ${count(names.length, 'actor')}`;
    const heads = names.map((name, lane) => html('span', { class: `hue-${lane % HUES}`, title: name }, name));
    const drawing = svg(
      'svg',
      { width, height, 'role': 'img', 'aria-label': summary },
      ...names.map((_, lane) => svg('path', { class: 'lifeline', d: `M${this.x(lane)} 0v${height}` })),
      // A turn during an `await` lies on top of it.
      ...activations.map((activation) => this.bar(activation, height)),
      ...arrows.map((arrow) => this.arrow(arrow)),
    );
    const inWords = messages.map(({ from, to, label }) =>
      html('li', {}, `${from === undefined ? '' : `${names[from]} sends `}${label} to ${names[to]}`),
    );
    const diagram = html(
      'div',
      { class: 'diagram' },
      html('div', { class: 'heads' }, ...heads.map((head) => html('div', {}, head))),
      drawing,
      html('ol', { class: 'unseen' }, ...inWords),
      html('p', { class: 'summary' }, `${summary}.`),
    );
    diagram.style.width = `${width}px`;
    this.element.replaceChildren(diagram);
  }

  private x(lane: number): number {
    return Math.round((lane + 0.5) * this.lane);
  }

  private label(text: string, x: number, y: number, room: number, style: string): SVGElement {
    const [whole, most] = [String(text), Math.max(4, Math.floor(room / CHAR_WIDTH))];
    return svg('text', { x, y, class: style }, whole.length > most ? `${whole.slice(0, most - 1)}…` : whole);
  }

  private bar({ kind, lane, detail, isLabelled, top, bottom }: Activation, end: number): SVGElement {
    const x = this.x(lane);
    const title = svg('title', {}, kind === 'turn' ? `runs ${detail}` : `waits in ${kind} at ${detail}`);
    const height = (bottom ?? end) - top;
    if (kind !== 'turn') return svg('path', { class: `wait ${kind}`, d: `M${x} ${top}v${height}` }, title);
    const bar = svg('rect', { x: x - BAR / 2, y: top, width: BAR, height, rx: 3 }, title);
    const room = lane === this.sequence.lanes.size - 1 ? this.lane / 2 - BAR : this.lane - 2 * BAR;
    const label = isLabelled ? [this.label(detail, x + BAR, top + 10, room, 'method')] : [];
    return svg('g', { class: `turn hue-${lane % HUES}` }, bar, ...label);
  }

  private arrow({ kind, from, to, label, y }: Arrow): SVGElement {
    const way = from === undefined || from < to ? 1 : -1;
    const tip = this.x(to) - (way * BAR) / 2;
    const start = from === undefined ? this.x(to) - this.lane / 2 + BAR : this.x(from) + (way * BAR) / 2;
    const isLoop = from === to;
    const line = isLoop ? `M${tip} ${y}h18a5 5 0 0 1 0 10h-18` : `M${start} ${y}H${tip}`;
    const head = `M${tip - way * 7} ${y + (isLoop ? 10 : 0) - 4}l${way * 7} 4l${-way * 7} 4`;
    const text = isLoop
      ? this.label(label, tip + 6, y - 7, this.lane / 2, '')
      : this.label(
          label,
          start + way * (from === undefined ? 0 : 8),
          y - 7,
          Math.abs(tip - start) - 8,
          way > 0 ? '' : 'leftward',
        );
    return svg(
      'g',
      { class: kind },
      svg('title', {}, kind === 'reply' ? 'the value that was waited for' : String(label)),
      svg('path', { class: 'line', d: line }),
      svg('path', { class: 'head', d: head }),
      text,
    );
  }
}
