/**
 * In 2014 `new C` ran no `init`, which was a method like any other. Later `new` called it, and nothing else could. So each
 * `new C` with a call of `init` after it becomes one `new`. If a file has one without the other, it is parsed again, with
 * the `init`s concerned as ordinary methods under another name.
 */
import type { Callable, Expr, ExprOf, Name } from '../tree.ts';
import { block, declare, named, unitType } from './nodes.ts';
import { spelling, type Vocabulary } from './vocabulary.ts';

/** New names for a demoted `init`. Each is as long as `init`, so that an interface file keeps its columns. */
const otherNames = ['prep', 'fill', ...Array.from({ length: 36 }, (_, n) => `ini${n.toString(36)}`)];

export class Initialisers {
  /** The `init`s of this file, by class. */
  private readonly inits = new Map<string, Callable>();
  private readonly unpairedCalls = new Set<Expr>();
  /** Each `new C` without parentheses that has no call of `init` yet, with its class's name. */
  private readonly unpairedCreations = new Map<Expr, string>();
  private readonly otherName: string;

  /** @param demoted The classes whose `init` is an ordinary method. */
  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly demoted: ReadonlySet<string>,
  ) {
    this.otherName = otherNames.find((name) => vocabulary.count(name, 0, Infinity) === 0) ?? 'init';
  }

  /**
   * The classes whose `init` the file uses as an ordinary method, as in 2014. Known only once the whole file is parsed.
   */
  toDemote(): ReadonlySet<string> {
    if (this.unpairedCalls.size > 0) return new Set(this.inits.keys());
    return new Set([...this.unpairedCreations.values()].filter((name) => this.inits.get(name)?.params.length));
  }

  /** Nothing receives what a constructor gives, whatever its head says. */
  method(owner: Name, method: Callable): Callable {
    if (method.name.text !== 'init') return method;
    this.inits.set(owner.text, method);
    return this.demoted.has(owner.text)
      ? { ...method, name: { ...method.name, text: this.otherName } }
      : { ...method, result: unitType(method.result.span) };
  }

  call(call: ExprOf<'method'>): Expr {
    if (call.name.text !== 'init') return call;
    const renamed = this.demoted.size > 0 ? { ...call, name: { ...call.name, text: this.otherName } } : call;
    this.unpairedCalls.add(renamed);
    return renamed;
  }

  creation(creation: ExprOf<'new'>, isCalled: boolean): Expr {
    const { type, args, span } = creation;
    if (!isCalled && type.kind === 'named') this.unpairedCreations.set(creation, type.path.name.text);
    if (!isCalled || !this.isDemoted(creation)) return creation;
    const object = this.vocabulary.fresh('object', span);
    const name = { text: this.otherName, span };
    const target = named(object);
    const call: Expr = {
      kind: 'method',
      target,
      optional: false,
      send: false,
      maySend: true,
      name,
      typeArgs: [],
      args,
      span,
    };
    const result = named({ ...object, span: { ...span, start: span.end } });
    return block([declare(object, { ...creation, args: [] }, false), call, result], span);
  }

  /** Moves each `x = new C` down to its `x.init(…)`, if nothing between them or in the arguments can see `x`. */
  pairUp(statements: readonly Expr[]): readonly Expr[] {
    if (this.unpairedCalls.size === 0) return statements;
    const result: (Expr | undefined)[] = [...statements];
    const creations = new Map<string, number>();
    statements.forEach((statement, index) => {
      if (statement.kind === 'declare' || statement.kind === 'assign') {
        const { value } = statement;
        const place = statement.kind === 'declare' ? statement.bindings[0]!.name : statement.target;
        if (value.kind === 'new' && value.args.length === 0 && !this.isDemoted(value))
          creations.set(spelling(place.span), index);
      }
      if (statement.kind !== 'method' || !this.unpairedCalls.has(statement)) return;
      const { target, args, span } = statement;
      const at = creations.get(spelling(target.span));
      if (at === undefined) return;
      const setter = statements[at] as ExprOf<'declare' | 'assign'>;
      // Any call might read a field or an array's item.
      if (target.kind !== 'name' && at !== index - 1) return;
      if (this.vocabulary.count(nameOf(target), setter.span.end, span.end) !== 1) return;
      this.unpairedCalls.delete(statement);
      this.unpairedCreations.delete(setter.value);
      result[at] = undefined;
      // The declaration stays the same object, as it may yet turn out to be assigned.
      result[index] = Object.assign(setter, { value: { ...setter.value, args, span }, span });
    });
    return result.filter((statement) => statement !== undefined);
  }

  private isDemoted({ type }: ExprOf<'new'>): boolean {
    return type.kind === 'named' && this.demoted.has(type.path.name.text);
  }
}

function nameOf(place: Expr): string {
  if (place.kind === 'call') return nameOf(place.callee);
  return place.kind === 'name' ? place.path.name.text : place.kind === 'field' ? place.name.text : '';
}
