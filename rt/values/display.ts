/** Values by their content, as `f"…"` shows them. The walk keeps its own stack, since a list is as deep as it is long. */
import { contentOf, type FieldLayout, Is, type Layout, type Printer, type Structure } from './content.ts';
import { fromJust } from './maybe.ts';
import { showReference } from './show.ts';
import { useWhileShown } from './shown.ts';
import { hasType } from './types.ts';

/** What only the caller can do, since it may have to wait: print a value, by its own `show` if there is no printer. */
export type ShowRequest = readonly [value: unknown, printer?: Printer];
/** Calls a method of a library collection that runs none of the program's code. */
type Reader = (collection: object, method: string) => unknown;

const escapes: Readonly<Record<string, string | undefined>> = { '\n': '\\n', '\t': '\\t', '\r': '\\r', '\\': '\\\\' };

/** As a literal, so that no text can pass for the syntax around it, or steer a terminal. */
export function quote(text: string, mark: string): string {
  const escaped = text.replace(
    /["'\\\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu,
    (char) =>
      escapes[char] ??
      (char === mark ? `\\${mark}` : '"\''.includes(char) ? char : `\\u{${char.codePointAt(0)!.toString(16)}}`),
  );
  return mark + escaped + mark;
}

/** A value whose parts are being shown. */
interface Frame {
  /** Set if the value could be a part of itself. */
  readonly object?: object;
  readonly open: string;
  readonly close: string;
  readonly parts: readonly unknown[];
  /** For a structure, the properties that hold its parts. Each is read only in its turn, since a `show` may have changed it. */
  readonly keys?: readonly string[];
  /** Whether several actors may be showing it: a linear case that may have been frozen, and all that is in it. */
  readonly isView?: boolean;
  readonly layoutAt: (index: number) => Layout;
  readonly labelAt: (index: number) => string;
}

interface Visit {
  readonly frame: Frame;
  next: number;
  readonly inView: boolean;
  /** Ends the use of the part that is being shown. */
  endUse: (() => void) | undefined;
}

const comma = (index: number): string => (index > 0 ? ', ' : '');

/** A caller that stops early has to call `return`, which ends the loans of the parts that were being shown. */
export function* display(root: unknown, rootLayout: Layout, read: Reader): Generator<ShowRequest, string, string> {
  if (typeof root === 'string' && typeof rootLayout !== 'object') return root;
  const visits: Visit[] = [];
  const entered = new Set<object | undefined>();
  let text = '';
  try {
    for (let value = root, layout = rootLayout, inView = false; ;) {
      const shown = unfold(value, layout, read, inView);
      if (typeof shown === 'string') text += shown;
      else if (!('open' in shown)) text += yield shown;
      else if (shown.object && entered.has(shown.object)) text += `${shown.open}…${shown.close}`;
      else {
        text += shown.open;
        entered.add(shown.object);
        visits.push({ frame: shown, next: 0, inView: inView || shown.isView === true, endUse: undefined });
      }
      let visit = visits.at(-1);
      for (; visit && visit.next >= visit.frame.parts.length; visit = visits.at(-1)) {
        visits.pop()!.endUse?.();
        entered.delete(visit.frame.object);
        text += visit.frame.close;
      }
      if (!visit) return text;
      const { object, keys, parts, labelAt, layoutAt } = visit.frame;
      const at = visit.next++;
      text += labelAt(at);
      visit.endUse?.();
      visit.endUse = undefined;
      value = keys ? (object as Structure)[keys[at]!] : parts[at];
      visit.endUse = useWhileShown(keys ? object! : parts, keys?.[at] ?? at, value);
      layout = layoutAt(at);
      inView = visit.inView;
    }
  } finally {
    for (const { endUse } of visits.reverse()) endUse?.();
  }
}

function unfold(value: unknown, layout: Layout, read: Reader, inView: boolean): string | Frame | ShowRequest {
  if (typeof layout === 'function') return [value, layout];
  const [head, ...args] = typeof layout === 'object' ? layout : [typeof layout === 'string' ? layout : ''];
  if (head === 'unit') return '()';
  if (value === undefined) return 'Nothing';
  if (head === 'maybe' || fromJust(value) !== value)
    return { open: 'Just(', close: ')', parts: [fromJust(value)], layoutAt: () => args[0], labelAt: comma };
  if (typeof value === 'string') return quote(value, head === 'char' ? "'" : '"');
  if (value === null || head === 'range' || (typeof value !== 'object' && typeof value !== 'function'))
    return `${value as number}`;
  const parts = value as unknown[];
  if (head === 'tuple') return { open: '(', close: ')', parts, layoutAt: (at) => args[at], labelAt: comma };
  if (Array.isArray(value))
    return { object: value, open: '[', close: ']', parts, layoutAt: () => args[0], labelAt: comma };
  const { id, flags } = contentOf(value);
  if (head === 'union') return unfold(value, memberFor(value, args), read, inView);
  const typeArgs = head.startsWith('of ') ? args : [];
  // Behind a trait, only a record is sure to be something that anybody may look into.
  if ('$tag' in value && id && (!/^(trait|show) /.test(head) || flags & Is.Record)) {
    const isView = inView || ('$isLinear' in value && (head === '' || hasType(value, 'std:Std.Show')));
    // The `show` of a linear or subordinate case may change it, so that is only for its owner to call.
    const mayCall = !isView || !('$isLinear' in value || '$role' in value);
    return flags & Is.SelfShowing && mayCall ? [value] : unfoldStructure(value as Structure, typeArgs, isView);
  }
  if (head.startsWith('show ')) return [value];
  const name = id?.replace(/^.*\./s, '');
  const collection = id?.startsWith('std:Collections.') && unfoldCollection(value, name!, typeArgs, read);
  return collection || showReference(value, name ?? (/^reference (\w+)/.exec(head)?.[1] || 'object'));
}

/** The layout of the member of a union that an object belongs to. */
function memberFor(object: object, members: readonly Layout[]): Layout {
  const isMember = (layout: Layout): boolean => {
    const head = typeof layout === 'object' ? layout[0] : layout;
    return typeof head === 'string' && hasType(object, head.slice(head.indexOf(' ') + 1));
  };
  return members.find(isMember) ?? 'trait ';
}

function unfoldStructure(object: Structure, args: readonly Layout[], isView: boolean): string | Frame {
  const { keys, flags } = contentOf(object);
  const fields = (object.$content?.().slice(2) as FieldLayout[] | undefined) ?? keys.map(undescribedField);
  if (fields.length === 0 && !(flags & Is.Record)) return object.$tag;
  return {
    object,
    open: `${object.$tag}(`,
    close: ')',
    parts: fields,
    keys: fields.map(([name, , property = name]) => property),
    isView,
    layoutAt: (at) => substitute(fields[at]![1], args),
    labelAt: (at) => `${comma(at)}${fields[at]![0]} = `,
  };
}

function undescribedField(property: string): FieldLayout {
  return [property.replaceAll('$prime', "'").replace(/^\$|\$$/g, ''), undefined, property];
}

function substitute(layout: Layout, args: readonly Layout[]): Layout {
  if (typeof layout === 'number') return args[layout];
  if (typeof layout !== 'object') return layout;
  const [head, ...parts] = layout;
  return [head, ...parts.map((part) => substitute(part, args))];
}

/** Of the objects of the library's collections, those that are themselves collections can list their items. */
function unfoldCollection(object: object, name: string, args: readonly Layout[], read: Reader): Frame | undefined {
  const method = ['key_value_pairs', 'to_array'].find((each) => each in object);
  if (!method) return undefined;
  // A priority queue would sort its items by the program's comparison, so it shows them as they lie.
  const items = (name === 'PriorityQueue' ? Reflect.get(object, 'heap') : read(object, method)) as unknown[];
  const common = { object, open: `${name}[`, close: ']' };
  if (!name.endsWith('Map')) return { ...common, parts: items, layoutAt: () => args[0], labelAt: comma };
  const labelAt = (at: number): string => (at % 2 === 1 ? ' => ' : comma(at));
  return { ...common, parts: items.flat(), layoutAt: (at) => args[at % 2], labelAt };
}
