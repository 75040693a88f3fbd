/**
 * Solves the flows of a program by union-find. It loads only the code that the program can reach, so the call graph is
 * found along with the solution.
 */
import {
  type Body,
  type Class,
  type Code,
  emptyCode,
  ENTRY,
  fieldLabel,
  type Flows,
  ITEM,
  Mark,
  methodLabel,
  moduleOf,
  SELF,
  type Term,
} from './flows.ts';

const NO_ENTRIES: ReadonlyMap<never, never> = new Map<never, never>();
const NONE: readonly never[] = [];

/**
 * A set of unified terms, in a union-find forest. Most have no parts, marks or code, so each of those is allocated on
 * first use.
 */
export class Node {
  parent: Node | undefined = undefined;
  children: ReadonlyMap<string, Node> = NO_ENTRIES;
  marks: ReadonlyMap<Mark, string> = NO_ENTRIES;
  classes: readonly ReachableClass[] = NONE;
  functions: readonly ReachableFunction[] = NONE;

  adopt(label: string, child: Node): Node {
    this.children = (this.children === NO_ENTRIES ? new Map() : (this.children as Map<string, Node>)).set(label, child);
    return child;
  }

  /** A node that has the mark already keeps its earlier text. */
  mark(mark: Mark, text: string): void {
    if (!this.marks.has(mark)) this.marks = new Map(this.marks).set(mark, text);
  }

  addClass(klass: ReachableClass): void {
    if (this.classes === NONE) this.classes = [klass];
    else (this.classes as ReachableClass[]).push(klass);
  }

  addFunction(fn: ReachableFunction): void {
    if (this.functions === NONE) this.functions = [fn];
    else (this.functions as ReachableFunction[]).push(fn);
  }

  get root(): Node {
    let root: Node = this.parent ?? this;
    while (root.parent) root = root.parent;
    for (let node = this.parent; node?.parent;) {
      const next: Node = node.parent;
      node.parent = root;
      node = next;
    }
    if (this.parent) this.parent = root;
    return root;
  }

  child(label: string): Node | undefined {
    return this.root.children.get(label)?.root;
  }
}

const sizeOf = ({ children, classes, functions }: Node): number => children.size + classes.length + functions.length;

/** A callable or closure that the program can reach. */
export interface ReachableFunction {
  readonly code: Code;
  readonly module: string;
  /** Finds what the terms in its code stand for. */
  readonly nodeOf: (term: Term) => Node;
}

/** A class that reachable code instantiates. */
export interface ReachableClass extends Class {
  readonly module: string;
  readonly node: Node;
  /** Those of its methods that can be called. */
  readonly called: Map<string, ReachableFunction>;
}

/** Another package has a runtime and a library of its own, so its functions and classes count as foreign code. */
function unseen(id: string, module: string): Body {
  const code = {
    ...emptyCode([[id], [id, ENTRY]]),
    acts: true,
    tie: `uses the module \`${module}\` of another package`,
  };
  return { same: [], marks: [[[id], Mark.Foreign, module]], uses: [], codes: [code] };
}

export class FlowGraph {
  readonly functions: ReachableFunction[] = [];
  readonly classes = new Map<string, ReachableClass>();
  private readonly globals = new Map<string, Node>();
  private readonly bodies = new Map<string, ReachableFunction>();
  private readonly pending = new Set<string>();
  private readonly reflected = new Set<string>();
  private readonly marked: Node[] = [];

  constructor(private readonly flowsOf: (module: string) => Flows | undefined) {}

  nodeOf(term: Term, locals: Node[] = []): Node {
    const root = term[0];
    let node = typeof root === 'number' ? (locals[root] ??= new Node()) : this.globals.get(root);
    if (!node) this.globals.set(root as string, (node = new Node()));
    for (let at = 1; at < term.length; at++) {
      const holder: Node = node.root;
      node = holder.children.get(term[at] as string) ?? holder.adopt(term[at] as string, new Node());
    }
    return node.root;
  }

  private unify(first: Node, second: Node): void {
    const pairs = [first, second];
    for (let at = 0; at < pairs.length; at += 2) {
      const a = pairs[at]!.root;
      const b = pairs[at + 1]!.root;
      if (a === b) continue;
      const small = sizeOf(a) <= sizeOf(b) ? a : b;
      const large = small === a ? b : a;
      small.parent = large;
      small.marks.forEach((text, mark) => large.mark(mark, text));
      for (const klass of small.classes) large.addClass(klass);
      for (const fn of small.functions) large.addFunction(fn);
      small.children.forEach((child, label) => {
        const other = large.children.get(label);
        if (other) pairs.push(other, child);
        else large.adopt(label, child);
      });
    }
  }

  /** Loads the program's entry points and all that they reach, up to a fixed point. */
  start(outside: readonly Body[]): void {
    for (const body of outside) this.loadBody('', '', body);
    for (let seen = -1; seen !== this.progress();) {
      seen = this.progress();
      for (const id of this.pending) if (!this.bodies.has(id) && !this.classes.has(id)) this.load(id);
      this.pending.clear();
      this.propagateMarks();
      for (const klass of [...this.classes.values()]) this.callMethods(klass);
    }
  }

  private progress(): number {
    let count = this.bodies.size + this.pending.size;
    for (const { called } of this.classes.values()) count += 1 + called.size;
    return count;
  }

  private load(id: string): void {
    const module = moduleOf(id);
    const flows = this.flowsOf(module);
    const info = flows?.classes[id];
    if (!info) this.loadBody(id, module, flows?.bodies[id] ?? unseen(id, module));
    if (!info) return;
    const klass = { ...info, module, node: this.nodeOf([id]), called: new Map() };
    klass.node.addClass(klass);
    this.classes.set(id, klass);
  }

  private loadBody(id: string, module: string, { same, marks, uses, codes }: Body): void {
    const locals: Node[] = [];
    const nodeOf = (term: Term): Node => this.nodeOf(term, locals);
    for (const pair of same) this.unify(nodeOf(pair[0]), nodeOf(pair[1]));
    for (const [term, mark, text] of marks) {
      const node = nodeOf(term);
      node.mark(mark, text);
      if (mark === Mark.Compared || mark === Mark.Inspected || mark === Mark.Foreign) this.marked.push(node);
    }
    for (const used of uses) this.pending.add(used);
    for (const code of codes) {
      const fn = { code, module, nodeOf };
      this.functions.push(fn);
      if (!this.bodies.has(id)) this.bodies.set(id, fn);
      for (const term of code.terms) nodeOf(term).addFunction(fn);
      for (const term of code.calls) nodeOf(term);
      for (const name of code.reflects) this.reflected.add(name);
    }
  }

  /** A method is reachable once it is named on a term that may be of its class. Foreign code may call any. */
  private callMethods({ methods, node, called }: ReachableClass): void {
    for (const [name, , id] of methods) {
      const isCalled = node.child(methodLabel(name)) ?? (this.reflected.has(name) || node.root.marks.has(Mark.Foreign));
      if (!isCalled || called.has(name)) continue;
      if (!this.bodies.has(id)) this.load(id);
      called.set(name, this.bodies.get(id)!);
      this.unify(node, this.nodeOf([id, SELF]));
      const { children } = node.root;
      if (children.has(methodLabel(name))) this.unify(children.get(methodLabel(name))!, this.nodeOf([id, ENTRY]));
      else node.root.adopt(methodLabel(name), this.nodeOf([id, ENTRY]));
    }
  }

  /** Passes `Compared`, `Inspected` and `Foreign` on to the parts of a value that each of them reaches. */
  private propagateMarks(): void {
    const partsFor = (mark: Mark, node: Node): string[] => {
      const labels = [...node.children.keys()];
      if (mark === Mark.Foreign) return labels;
      const tuples = labels.filter((label) => label.startsWith(','));
      const cases = node.classes.filter(({ kind }) => kind === 'case');
      if (mark === Mark.Compared) return tuples;
      return [ITEM, ...tuples, ...cases.flatMap(({ fields }) => fields.map(([name]) => fieldLabel(name)))];
    };
    for (const mark of [Mark.Compared, Mark.Inspected, Mark.Foreign]) {
      const nodes = new Set(this.marked.map(({ root }) => root).filter(({ marks }) => marks.has(mark)));
      for (const node of nodes) {
        // `==` looks into records and cases, as hashing does.
        if (mark === Mark.Compared && node.classes.some(({ kind }) => kind === 'case')) {
          node.mark(Mark.Inspected, node.marks.get(mark)!);
          this.marked.push(node);
        }
        for (const part of partsFor(mark, node).flatMap((label) => node.child(label) ?? [])) {
          part.mark(mark, node.marks.get(mark)!);
          nodes.add(part);
        }
      }
    }
  }
}
