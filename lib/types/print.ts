/** The typed tree as text, for `check --emit tree`: a node on each line, with its type, and its parts indented below it. */
import { excerpt } from '../diagnostics/source.ts';
import { showType } from './show.ts';
import {
  type Callable,
  type CheckedModule,
  methodsOf,
  type Nominal,
  type TypeParam,
  type Variable,
  withLifted,
} from './symbols.ts';
import type { Constant, Expr, Pattern, TypeTest } from './tree.ts';
import type { Type } from './type.ts';

interface Node {
  readonly text: string;
  readonly children: readonly Node[];
}

export function printTree({ nominals, functions, annotations }: CheckedModule): string {
  const lines: string[] = [];
  const add = ({ text, children }: Node, indent: string): void => {
    lines.push(`${indent}${text}\n`);
    for (const child of children) add(child, `${indent}  `);
  };
  for (const nominal of nominals) add(nominalNode(nominal), '');
  for (const each of callableNodes('fun', [...functions, ...(annotations ? [annotations.lister] : [])])) add(each, '');
  return lines.join('');
}

/** Text is quoted, so that it stays on its line. */
export function showConstant(value: Constant): string {
  return typeof value === 'string' ? JSON.stringify(value) : Object.is(value, -0) ? '-0' : String(value);
}

const node = (text: string, children: readonly Node[] = []): Node => ({ text, children });
const labelled = (label: string, expr: Expr | undefined): Node[] => (expr ? [node(label, [exprNode(expr)])] : []);
const typed = ({ name, type }: Pick<Variable, 'name' | 'type'>): string => `${name} : ${showType(type)}`;
const bracketed = (items: readonly string[]): string => (items.length > 0 ? `[${items.join(', ')}]` : '');
const typeParams = (params: readonly TypeParam[]): string => bracketed(params.map(({ name }) => name));
const typeArgs = (types: readonly Type[]): string => bracketed(types.map(showType));
const showTest = ({ target, by }: TypeTest): string => `${showType(target)} by ${by}`;

function declaration(each: Pick<Variable, 'name' | 'type' | 'mutable'>): Node {
  return node(`${each.mutable ? 'var' : 'val'} ${typed(each)}`);
}

function nameOf({ name, owner, home }: Callable): string {
  const type = owner ?? home;
  return type ? `${type.name}.${name}` : name;
}

function nominalNode(nominal: Nominal): Node {
  const traits = nominal.composition ? ` : ${showType(nominal.composition)}` : '';
  return node(`${nominal.syntax.kind} ${nominal.name}${typeParams(nominal.typeParams)}${traits}`, [
    ...[...nominal.fields.values()].map(declaration),
    ...callableNodes('def', methodsOf(nominal)),
    ...callableNodes('static', [...nominal.statics.values()]),
  ]);
}

/** Each is followed by its `where` functions and default values. */
function callableNodes(keyword: string, callables: readonly Callable[]): Node[] {
  return callables.flatMap(withLifted).map((each) => {
    const signature = `${each.name}${typeParams(each.typeParams)}(${each.params.map(typed).join(', ')})`;
    return node(
      `${each.parent ? 'where' : keyword} ${signature} : ${showType(each.result)}`,
      each.body ? [exprNode(each.body)] : [],
    );
  });
}

function exprNode(expr: Expr): Node {
  const made = (detail: string, children: readonly (Expr | Node)[] = []): Node =>
    node(
      `${expr.kind}${detail && ` ${detail}`} : ${showType(expr.type)}`,
      children.map((child) => ('kind' in child ? exprNode(child) : child)),
    );
  switch (expr.kind) {
    case 'constant':
      return made(expr.value === undefined ? '()' : showConstant(expr.value));
    case 'variable':
      return made(expr.variable.name);
    case 'this':
    case 'nothing':
    case 'break':
    case 'continue':
      return made('');
    case 'just':
      return made('', [expr.item]);
    case 'tuple':
    case 'array':
    case 'format':
      return made('', expr.items);
    case 'field':
      return made(expr.field.name, [expr.target]);
    case 'index':
      return made('', [expr.array, expr.index]);
    case 'item':
      return made(String(expr.index), [expr.tuple]);
    case 'operation':
      return made(expr.operation, expr.args);
    case 'binary':
      return made(expr.operator, [expr.left, expr.right]);
    case 'convert':
      return made(expr.test ? `testing ${showTest(expr.test)}` : '', [expr.value]);
    case 'call':
      return made(nameOf(expr.callee) + typeArgs(expr.typeArgs), expr.args);
    case 'method':
    case 'send': {
      const prefix = expr.kind === 'method' && expr.isSuper ? 'super ' : '';
      return made(prefix + nameOf(expr.callee) + typeArgs(expr.typeArgs), [expr.target, ...expr.args]);
    }
    case 'invoke':
      return made('', [expr.closure, ...expr.args]);
    case 'new':
      return made(expr.nominal.name + typeArgs(expr.typeArgs), expr.args);
    case 'closure':
      return made(`(${expr.params.map(typed).join(', ')})`, [
        ...expr.captures.map((each) => node(`captures ${typed(each)}`)),
        expr.body,
      ]);
    case 'declare':
      return made('', [...expr.variables.map(declaration), expr.value]);
    case 'assign':
      return made(`${expr.operator ?? ''}=`, [expr.target, expr.value]);
    case 'consume':
      return made('', [expr.place]);
    case 'borrow':
      return made('', [declaration(expr.variable), expr.value, ...labelled('in', expr.body)]);
    case 'block':
      return made('', expr.body);
    case 'if':
      return made('', [
        ...expr.branches.flatMap(({ condition, body }) => [condition, ...labelled('then', body)]),
        ...labelled('else', expr.otherwise),
      ]);
    case 'match':
      return made(expr.isExhaustive ? '' : 'partial', [
        expr.subject,
        ...expr.clauses.map(({ pattern, guard, body }) =>
          node('clause', [patternNode(pattern), ...labelled('when', guard), exprNode(body)]),
        ),
      ]);
    case 'while':
      return made(expr.testsFirst ? '' : 'testing last', [expr.condition, ...labelled('do', expr.body)]);
    case 'repeat':
      return made('', [declaration(expr.variable), expr.times, ...labelled('do', expr.body)]);
    case 'for':
      return made('', [
        declaration(expr.variable),
        expr.source,
        ...labelled('by', expr.step),
        ...labelled('do', expr.body),
      ]);
    case 'try':
      return made('', [
        expr.body,
        ...expr.handlers.flatMap(({ variable, body }) => labelled(`catch ${typed(variable)}`, body)),
        ...labelled('finally', expr.cleanup),
      ]);
    case 'return':
      return made('', [expr.value]);
    case 'embed':
    case 'embedC':
    case 'script':
      return made(showConstant(excerpt(expr.span)), expr.args);
    case 'error':
      return made('', expr.args);
  }
}

function patternNode(pattern: Pattern): Node {
  const made = (detail: string, children: readonly Node[] = []): Node =>
    node(`pattern ${pattern.kind}${detail && ` ${detail}`}`, children);
  switch (pattern.kind) {
    case 'wildcard':
    case 'nothing':
      return made('');
    case 'bind':
      return made(typed(pattern.variable));
    case 'constant':
      return made(pattern.value === undefined ? '()' : showConstant(pattern.value));
    case 'just':
      return made('', [patternNode(pattern.item)]);
    case 'tuple':
      return made('', pattern.items.map(patternNode));
    case 'case':
      return made(pattern.nominal.name, pattern.items.map(patternNode));
    case 'test':
      return made(showTest(pattern.test), [patternNode(pattern.item)]);
    case 'either':
      return made('', pattern.alternatives.map(patternNode));
    case 'extractor':
      return made(typed(pattern.subject), [exprNode(pattern.call), patternNode(pattern.result)]);
  }
}
