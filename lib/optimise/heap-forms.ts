/**
 * Frees recursion from the engine's stack. Each function that lowering has marked gets a *heap form*, a generator with the
 * same body, and a test at its start that goes there when the stack is short. `rt/heap-stack.ts` has the protocol.
 *
 *     function f(n) {
 *       if (stack.room < 400 || stack.driven === f) return descend(f, f$of$heap(n), 144);
 *       stack.room -= 400;
 *       try { return g(n) + 1; } finally { stack.room += 400; }
 *     }
 *     function* f$of$heap(n) {
 *       return ((result = drive(g, undefined, [n])) === stack ? yield "f (a.enc:2:3)" : result) + 1;
 *     }
 *
 * The functions of a cycle of direct calls leave the counter alone: they call copies that take the room as an argument.
 */
import { copyName } from '../analyse/mangle.ts';
import * as ir from '../ir/ir.ts';
import { rewrite, rewriteParts } from '../ir/rewrite.ts';
import { declaredBy, mapStatement, primitiveOf } from '../ir/traverse.ts';
import { frameOf } from './frame-size.ts';

type Node = ir.Expr | ir.Stmt;
type Call = ir.Expr & { readonly kind: 'call' | 'new' };

const STACK = ir.runtime('stack');
const ROOM = ir.member(STACK, 'room');
const THIS: ir.Expr = { kind: 'this' };

/** Bytes that a function counts for those between it and the next that counts, such as `map`. */
const UNCOUNTED_BYTES = 256;
/** The runtime's functions that call back, and have a variant for heap forms. */
const HAS_VARIANT = new Set(['tailCall', 'chain', 'showObject', 'showContent', 'showMaybe', 'showArray', 'showTuple']);

const heapName = (name: string): string => copyName(name, ['heap']);
const roomName = (name: string): string => copyName(name, ['room']);
const here = (name: string): ir.Expr => ({ kind: 'global', home: { kind: 'here' }, name });
const readAll = (locals: readonly ir.Local[]): ir.Expr[] => locals.map((local) => ir.read(local));
const returning = (value: ir.Expr): ir.Stmt => ({ kind: 'return', value });

function isRecursiveCall(node: Node): node is Call {
  return (node.kind === 'call' || node.kind === 'new') && node.recursive !== undefined;
}

/** Whether a function is marked, and has a recursive call left that is its own, not a closure's. */
function needsHeapForm({ tracking, isGenerator, body }: ir.Code): boolean {
  let found = false;
  if (!tracking || isGenerator) return false;
  rewrite(body, (node) => {
    found ||= isRecursiveCall(node);
    return found || node.kind === 'function' || node.kind === 'foreign' ? (node as ir.Expr) : undefined;
  });
  return found;
}

function variantOf(node: Node): ir.Expr | undefined {
  const hasVariant = node.kind === 'global' && node.home.kind === 'runtime' && HAS_VARIANT.has(node.name);
  return hasVariant ? { ...node, name: `${node.name}OnHeap` } : undefined;
}

/** What `descend` is told of a frame. */
function sizeOf(code: ir.Code): ir.Expr {
  const { bytes, hasTry } = frameOf(code);
  return ir.constant(hasTry ? -bytes : bytes);
}

/** The generator for a function. Its closures are still as lowering has made them. */
function heapForm({ params, body }: ir.Code, isConstructor = false): ir.Code {
  const [result, receiver] = [{ hint: 'result' }, { hint: 'receiver' }];
  const locals = new Set([result]);
  const driven = ({ kind, callee, args }: Call): ir.Expr => {
    const operands: ir.Expr = { kind: 'array', items: rewrite(args, visit) };
    if (kind === 'new') return ir.primitive('driveNew', [callee, operands], callee.span);
    const drive = (target: ir.Expr, self: ir.Expr): ir.Expr =>
      ir.primitive('drive', [target, self, operands], callee.span);
    if (callee.kind !== 'member')
      return drive(
        rewrite(callee, (node) => variantOf(node) ?? visit(node)),
        ir.UNDEFINED,
      );
    if (ir.isStable(callee.object)) return drive(callee, callee.object);
    locals.add(receiver);
    const self = ir.read(receiver, true);
    return drive({ ...callee, object: ir.assignment(self, rewrite(callee.object, visit)) }, self);
  };
  const visit = (node: Node): ir.Expr | undefined => {
    if (node.kind === 'function' || node.kind === 'foreign') return node;
    if (isConstructor && node.kind === 'return') return returning(THIS) as Node as ir.Expr;
    if (!isRecursiveCall(node)) return undefined;
    const value = ir.read(result, true);
    const wait: ir.Expr = { kind: 'yield', value: ir.constant(node.recursive!.frame) };
    return ir.conditional(ir.binary('===', ir.assignment(value, driven(node)), STACK), wait, value);
  };
  const own = rewrite(body, visit);
  const declarations = [...locals].map((local): ir.Stmt => ({
    kind: 'declare',
    local,
    value: undefined,
    changes: true,
  }));
  return { params, body: [...declarations, ...own, ...(isConstructor ? [returning(THIS)] : [])], isGenerator: true };
}

/** A function's body, after the test that sends it to `form`, which is the call of its heap form. */
function guarded(code: ir.Code, self: ir.Expr, form: ir.Expr, body: readonly ir.Stmt[]): ir.Code {
  const { params, tracking } = code;
  const leave = [returning(ir.primitive('descend', [self, form, sizeOf(code)]))];
  const isDriven = ir.binary('===', ir.member(STACK, 'driven'), self);
  if (tracking!.kind === 'none') return { params, body: [ir.when(isDriven, leave), ...body], isGenerator: false };
  const bytes = ir.constant(frameOf(code).bytes + UNCOUNTED_BYTES);
  const test = ir.when(ir.binary('||', ir.binary('<', ROOM, bytes), isDriven), leave);
  if (tracking!.kind === 'argument') return { params, body: [test, ...body], isGenerator: false };
  const step = (operator: '+' | '-'): ir.Stmt => ir.assign(ROOM, ir.binary(operator, ROOM, bytes));
  return { params, body: [test, step('-'), { kind: 'try', body, cleanup: [step('+')] }], isGenerator: false };
}

/** The locals that a function uses and does not declare. */
function capturesOf(code: ir.Code): ir.Local[] {
  const [used, bound] = [new Set<ir.Local>(), new Set(code.params)];
  rewrite(code.body, (node) => {
    for (const local of declaredBy(node)) bound.add(local);
    if (node.kind === 'local') used.add(node.local);
    return undefined;
  });
  return [...used].filter((local) => !bound.has(local));
}

/** Gives the functions, by their names, that stand for one function or method. The first has its name. */
type Forms = (readonly [name: string, code: ir.Code])[];

class HeapForms {
  /** The cycle of each function that takes the room as an argument. */
  private readonly cycles = new Map<string, string>();
  /** Likewise for methods, as the cycle and the name. */
  private readonly methods = new Set<string>();
  private readonly starts = new Map<ir.Code, ir.Expr>();
  /** The heap forms of closures. */
  readonly lifted: ir.Definition[] = [];

  constructor(private readonly module: ir.Module) {
    const cycleOf = (code: ir.Code): string | undefined =>
      code.tracking?.kind === 'argument' && needsHeapForm(code) ? code.tracking.cycle : undefined;
    for (const definition of module.definitions) {
      const cycle = definition.kind === 'function' && cycleOf(definition.code);
      if (cycle) this.cycles.set(definition.name, cycle);
      if (definition.kind === 'class')
        for (const { name, code } of definition.methods)
          if (cycleOf(code)) this.methods.add(`${cycleOf(code)} ${name}`);
    }
  }

  definition(definition: ir.Definition): ir.Definition[] {
    if (definition.kind === 'function')
      return this.formsOf(definition.name, definition.code, definition.name, here).map(([name, code], index) =>
        index === 0 ? { ...definition, code } : { ...definition, name, code, isExported: false, origin: undefined },
      );
    if (definition.kind !== 'class')
      return [
        rewriteParts(definition, (node) =>
          node.kind === 'function'
            ? { ...node, code: { ...node.code, body: this.withClosures(node.code.body, definition.name) } }
            : undefined,
        ),
      ];
    const methods = definition.methods.flatMap((method) => {
      const made = method.kind === 'constructor' ? here(definition.name) : undefined;
      return this.formsOf(
        method.name,
        method.code,
        `${definition.name}$${method.name}`,
        (name) => ir.member(THIS, name),
        made,
      ).map(([name, code], index): ir.Method => ({
        ...method,
        kind: index === 0 ? method.kind : 'method',
        name,
        code,
      }));
    });
    return [{ ...definition, methods }];
  }

  /**
   * @param owner What the heap forms of its closures are named after.
   * @param made For a constructor, its class.
   */
  private formsOf(name: string, code: ir.Code, owner: string, refer: (name: string) => ir.Expr, made?: ir.Expr): Forms {
    const body = this.withClosures(code.body, owner);
    if (!needsHeapForm(code)) return [[name, { ...code, body }]];
    const form = heapForm(code, made !== undefined);
    const heap = [heapName(name), { ...form, body: this.withClosures(form.body, owner) }] as const;
    const start = ir.call(refer(heapName(name)), readAll(code.params));
    const self = made ?? refer(name);
    if (code.tracking!.kind !== 'argument') return [[name, guarded(code, self, start, body)], heap];
    const room = { hint: 'room' };
    const left = (from: ir.Expr): ir.Expr => ir.binary('-', from, ir.constant(frameOf(code).bytes));
    const test = ir.when(ir.binary('<', ir.read(room), ir.constant(0)), [
      returning(ir.primitive('runOnHeap', [start, sizeOf(code)])),
    ]);
    const inner = [test, ...this.passing(left(ir.read(room)), body)];
    return [
      [name, guarded(code, self, start, this.passing(left(ROOM), body))],
      [roomName(name), { params: [...code.params, room], body: inner, isGenerator: false }],
      heap,
    ];
  }

  /** Guards the closures in some statements. A closure knows itself by a variable that is declared before it. */
  private withClosures(body: readonly ir.Stmt[], owner: string): ir.Stmt[] {
    return body.flatMap((statement) => {
      const selves: ir.Stmt[] = [];
      const visit = (node: Node): ir.Expr | undefined => {
        // A printer may be handed to generic code, which a recursion through `show` then passes.
        if (node.kind === 'call' && primitiveOf(node)) return { ...node, args: rewrite(node.args, visit) };
        if (node.kind === 'global' && node.name === 'showObject') return variantOf(node);
        if (node.kind !== 'function') return undefined;
        const inner = this.withClosures(node.code.body, owner);
        if (!needsHeapForm(node.code)) return { ...node, code: { ...node.code, body: inner } };
        const local = { hint: 'closure' };
        const self = ir.read(local, true);
        selves.push({ kind: 'declare', local, value: undefined, changes: true });
        return ir.assignment(self, { ...node, code: guarded(node.code, self, this.startOf(node.code, owner), inner) });
      };
      const own = mapStatement(
        statement,
        (expr) => rewrite(expr, visit),
        (inner) => this.withClosures(inner, owner),
      );
      return [...selves, own];
    });
  }

  /**
   * The call of a closure's heap form. That is a top-level function which takes the captures too, because the engine makes a
   * prototype for every generator function that is created.
   */
  private startOf(closure: ir.Code, owner: string): ir.Expr {
    const known = this.starts.get(closure);
    if (known) return known;
    const form = heapForm(closure);
    const body = this.withClosures(form.body, owner);
    const params = [...form.params, ...capturesOf({ ...form, body })];
    const name = copyName(owner, [`heap${this.lifted.length}`]);
    this.lifted.push({ kind: 'function', name, code: { ...form, params, body }, isExported: false });
    const start = ir.call(ir.member(here(name), 'call'), [THIS, ...readAll(params)]);
    this.starts.set(closure, start);
    return start;
  }

  /** Makes the calls within a cycle go to the copies that take the room. */
  private passing(room: ir.Expr, body: readonly ir.Stmt[]): readonly ir.Stmt[] {
    const visit = (node: Node): ir.Expr | undefined => {
      if (node.kind === 'function' || node.kind === 'foreign') return node;
      if (!isRecursiveCall(node) || !this.takesRoom(node)) return undefined;
      const { callee, args } = rewriteParts(node, visit);
      return ir.call({ ...callee, name: roomName(callee.name) }, [...args, room]);
    };
    return rewrite(body, visit);
  }

  private takesRoom(call: Call): call is Call & { callee: ir.Expr & { kind: 'global' | 'member' } } {
    const { callee } = call;
    const { cycle } = call.recursive!;
    if (cycle === undefined) return false;
    if (callee.kind === 'member') return this.methods.has(`${cycle} ${callee.name}`);
    if (callee.kind !== 'global') return false;
    const isHere = callee.home.kind === 'here' || (callee.home.kind === 'module' && callee.home.id === this.module.id);
    return isHere && this.cycles.get(callee.name) === cycle;
  }
}

export function addHeapForms(module: ir.Module): ir.Module {
  let isRecursive = false;
  rewrite(module.definitions, (node) => {
    isRecursive ||= isRecursiveCall(node) && node.recursive!.frame !== '';
    return isRecursive ? (node as ir.Expr) : undefined;
  });
  if (!isRecursive) return module;
  const forms = new HeapForms(module);
  const definitions = module.definitions.flatMap((definition) => forms.definition(definition));
  return { ...module, definitions: [...definitions, ...forms.lifted] };
}
