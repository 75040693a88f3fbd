/** From the IR of functions and classes to ESTree. */
import type * as ES from 'estree';
import type { Span } from '../diagnostics/source.ts';
import * as ir from '../ir/ir.ts';
import type { Constant } from '../types/tree.ts';
import type { Renamer } from './renamer.ts';

export const IDENTIFIER = /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u;

export function identifier(name: string, span?: Span): ES.Identifier {
  if (!span) return { type: 'Identifier', name };
  const line = span.file.lineOf(span.start);
  const start = { line, column: span.start - span.file.lineStart(line), file: span.file };
  return { type: 'Identifier', name, loc: { start, end: start } };
}

/** Safe inside an HTML `<script>` and for tools that take U+2028 for a line's end. */
function harden(text: string): string {
  return text.replace(/<(?=[/!])|[\u2028\u2029]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function stringLiteral(value: string): ES.Literal {
  return { type: 'Literal', value, raw: harden(JSON.stringify(value)) };
}

function literal(value: Constant): ES.Expression {
  if (value === undefined) return identifier('undefined');
  if (typeof value === 'string') return stringLiteral(value);
  if ((typeof value === 'number' || typeof value === 'bigint') && (value < 0 || Object.is(value, -0))) {
    return { type: 'UnaryExpression', operator: '-', prefix: true, argument: literal(-value) };
  }
  return typeof value === 'bigint'
    ? { type: 'Literal', value, bigint: String(value), raw: `${value}n` }
    : { type: 'Literal', value };
}

function block(body: ES.Statement[]): ES.BlockStatement {
  return { type: 'BlockStatement', body };
}

/** Whether a statement is a `let` without a value. Adjacent ones are merged into one declaration. */
function isBare(statement: ES.Statement): statement is ES.VariableDeclaration {
  return statement.type === 'VariableDeclaration' && !statement.declarations[0]!.init;
}

interface Enclosing {
  /** Absent for a `switch`, which only catches a `break` without a label. */
  readonly label: ir.Label | undefined;
  readonly isBlock: boolean;
  name?: string;
}

export class Translator {
  private enclosing: Enclosing[] = [];

  constructor(
    private readonly names: Renamer,
    private readonly globalName: (home: ir.Home, name: string) => string,
  ) {}

  /** astring prints no comments inside an expression, so the mark for bundlers is made a part of the callee's name. */
  constant(id: ES.Identifier, value: ir.Expr): ES.VariableDeclaration {
    const mark = (node: ES.Node): void => {
      if (node.type === 'ObjectExpression')
        node.properties.forEach((property) => mark((property as ES.Property).value));
      if (node.type === 'CallExpression' && node.callee.type === 'Identifier')
        node.callee.name = `/* @__PURE__ */ ${node.callee.name}`;
    };
    let init = this.expression(value);
    mark(init);
    if (init.type === 'NewExpression' && init.callee.type === 'Identifier' && init.arguments.length === 0)
      init = identifier(`/* @__PURE__ */ new ${init.callee.name}()`);
    return { type: 'VariableDeclaration', kind: 'const', declarations: [{ type: 'VariableDeclarator', id, init }] };
  }

  classBody({ methods, types, offered }: ir.Definition & { kind: 'class' }): ES.ClassBody {
    const statics = Object.entries({ $types: types, $offered: offered }).flatMap(
      ([name, ids]): ES.PropertyDefinition[] => {
        const value: ES.Expression | undefined = ids && { type: 'ArrayExpression', elements: ids.map(stringLiteral) };
        return value
          ? [
              {
                type: 'PropertyDefinition',
                key: identifier(name),
                value,
                computed: false,
                static: true,
                decorators: [],
              },
            ]
          : [];
      },
    );
    return { type: 'ClassBody', body: [...statics, ...methods.map((method) => this.method(method))] };
  }

  private method({ kind, name, code, span }: ir.Method): ES.MethodDefinition {
    const value: ES.FunctionExpression = { type: 'FunctionExpression', ...this.code(code) };
    return {
      type: 'MethodDefinition',
      kind,
      key: identifier(name, span),
      value,
      computed: false,
      static: false,
      decorators: [],
    };
  }

  code({ params, body, isGenerator }: ir.Code): {
    params: ES.Identifier[];
    body: ES.BlockStatement;
    generator: boolean;
  } {
    const outer = this.enclosing;
    this.enclosing = [];
    const result = this.names.scoped(() => ({
      params: params.map((param) => identifier(this.names.declare(param))),
      body: block(this.statements(body)),
      generator: isGenerator,
    }));
    this.enclosing = outer;
    return result;
  }

  private statements(body: readonly ir.Stmt[]): ES.Statement[] {
    const result: ES.Statement[] = [];
    for (const statement of body.flatMap((each) => this.statement(each))) {
      const last = result.at(-1);
      if (last && isBare(last) && isBare(statement)) last.declarations.push(...statement.declarations);
      else result.push(statement);
    }
    return result;
  }

  private scope(body: readonly ir.Stmt[]): ES.BlockStatement {
    return this.names.scoped(() => block(this.statements(body)));
  }

  private declaration(local: ir.Local, value: ir.Expr | undefined, changes: boolean): ES.VariableDeclaration {
    // The name is taken first, so that nothing inside the value is hidden by it.
    const id = identifier(this.names.declare(local));
    return {
      type: 'VariableDeclaration',
      kind: changes ? 'let' : 'const',
      declarations: [{ type: 'VariableDeclarator', id, init: value && this.expression(value) }],
    };
  }

  private statement(statement: ir.Stmt): ES.Statement | ES.Statement[] {
    switch (statement.kind) {
      case 'declare':
        return this.declaration(statement.local, statement.value, statement.changes);
      case 'run':
        return { type: 'ExpressionStatement', expression: this.expression(statement.value) };
      case 'return':
        return { type: 'ReturnStatement', argument: statement.value && this.expression(statement.value) };
      case 'throw':
        return { type: 'ThrowStatement', argument: this.expression(statement.value) };
      case 'try': {
        const { body, handler, cleanup } = statement;
        return {
          type: 'TryStatement',
          block: this.scope(body),
          handler:
            handler &&
            this.names.scoped(() => ({
              type: 'CatchClause',
              param: identifier(this.names.declare(handler.local)),
              body: this.scope(handler.body),
            })),
          finalizer: cleanup && this.scope(cleanup),
        };
      }
      case 'if': {
        const [test, consequent] = [this.expression(statement.test), this.scope(statement.then)];
        const rest = this.scope(statement.otherwise);
        const alternate =
          rest.body.length === 0
            ? null
            : rest.body.length === 1 && rest.body[0]!.type === 'IfStatement'
              ? rest.body[0]
              : rest;
        return { type: 'IfStatement', test, consequent, alternate };
      }
      case 'switch':
        return this.labelled({ label: undefined, isBlock: false }, () => ({
          type: 'SwitchStatement',
          discriminant: this.expression(statement.subject),
          cases: statement.cases.map(({ value, body }) => {
            const inner = this.scope(body);
            if (!ir.endsInJump(body)) inner.body.push({ type: 'BreakStatement' });
            return { type: 'SwitchCase', test: literal(value), consequent: [inner] };
          }),
        }));
      case 'block': {
        const inner = this.labelled({ label: statement.label, isBlock: true }, () =>
          block(this.statements(statement.body)),
        );
        return inner.type === 'BlockStatement' ? inner.body : inner;
      }
      case 'loop':
        return this.labelled({ label: statement.label, isBlock: false }, () =>
          this.names.scoped(() => this.loop(statement)),
        );
      case 'break':
      case 'continue': {
        const target = this.enclosing.findLast(({ label }) => label === statement.label)!;
        const implied = this.enclosing.findLast(
          ({ label, isBlock }) => !isBlock && (label || statement.kind === 'break'),
        );
        if (target !== implied) target.name ??= `${statement.label.hint}${this.enclosing.indexOf(target) || ''}`;
        return {
          type: statement.kind === 'break' ? 'BreakStatement' : 'ContinueStatement',
          label: target === implied ? null : identifier(target.name!),
        };
      }
    }
  }

  /** A statement gets its label only if a jump needs it. */
  private labelled(entry: Enclosing, build: () => ES.Statement): ES.Statement {
    this.enclosing.push(entry);
    const body = build();
    this.enclosing.pop();
    return entry.name ? { type: 'LabeledStatement', label: identifier(entry.name), body } : body;
  }

  private loop({ counter, test, testsFirst, body }: ir.Stmt & { kind: 'loop' }): ES.Statement {
    if (!counter)
      return {
        type: testsFirst ? 'WhileStatement' : 'DoWhileStatement',
        test: this.expression(test),
        body: this.scope(body),
      };
    const init = this.declaration(counter.local, counter.start, true);
    const update = this.expression(ir.assignment(ir.read(counter.local), counter.next));
    return { type: 'ForStatement', init, test: this.expression(test), update, body: this.scope(body) };
  }

  private expressions(exprs: readonly ir.Expr[]): ES.Expression[] {
    return exprs.map((expr) => this.expression(expr));
  }

  expression(expr: ir.Expr): ES.Expression {
    switch (expr.kind) {
      case 'constant':
        return literal(expr.value);
      case 'local':
        return identifier(this.names.nameOf(expr.local), expr.span);
      case 'this':
        return { type: 'ThisExpression' };
      case 'global':
        return identifier(this.globalName(expr.home, expr.name), expr.span);
      case 'member':
        return {
          type: 'MemberExpression',
          object: this.expression(expr.object),
          property: identifier(expr.name, expr.span),
          computed: false,
          optional: false,
        };
      case 'index':
        return {
          type: 'MemberExpression',
          object: this.expression(expr.object),
          property: this.expression(expr.index),
          computed: true,
          optional: false,
        };
      case 'call':
        return {
          type: 'CallExpression',
          callee: this.expression(expr.callee),
          arguments: this.expressions(expr.args),
          optional: false,
        };
      case 'new':
        return { type: 'NewExpression', callee: this.expression(expr.callee), arguments: this.expressions(expr.args) };
      case 'array':
        return { type: 'ArrayExpression', elements: this.expressions(expr.items) };
      case 'sequence':
        return { type: 'SequenceExpression', expressions: this.expressions(expr.items) };
      case 'object':
        return {
          type: 'ObjectExpression',
          properties: expr.entries.map(([key, value]) => ({
            type: 'Property',
            kind: 'init',
            key: IDENTIFIER.test(key) ? identifier(key) : stringLiteral(key),
            value: this.expression(value),
            method: false,
            shorthand: false,
            computed: false,
          })),
        };
      case 'template':
        return this.template(expr.parts);
      case 'unary':
        return {
          type: 'UnaryExpression',
          operator: expr.operator,
          prefix: true,
          argument: this.expression(expr.operand),
        };
      case 'binary': {
        const { operator } = expr;
        const operands = { left: this.expression(expr.left), right: this.expression(expr.right) };
        const isLogical = operator === '&&' || operator === '||' || operator === '??';
        return isLogical
          ? { type: 'LogicalExpression', operator, ...operands }
          : { type: 'BinaryExpression', operator, ...operands };
      }
      case 'conditional':
        return {
          type: 'ConditionalExpression',
          test: this.expression(expr.test),
          consequent: this.expression(expr.then),
          alternate: this.expression(expr.otherwise),
        };
      case 'assign':
        return this.assignment(expr.target, expr.value);
      case 'yield':
        return { type: 'YieldExpression', argument: this.expression(expr.value), delegate: expr.delegates ?? false };
      case 'function': {
        const code = this.code(expr.code);
        if (code.generator || expr.hasThis) return { type: 'FunctionExpression', ...code };
        const [only, more] = code.body.body;
        const value = only?.type === 'ReturnStatement' && !more ? only.argument : undefined;
        return {
          type: 'ArrowFunctionExpression',
          params: code.params,
          body: value ?? code.body,
          expression: Boolean(value),
        };
      }
      case 'foreign':
        return fillHoles(
          expr.code.expression,
          new Map(expr.code.holes.map((hole, index) => [hole, this.expression(expr.args[index]!)])),
        ) as ES.Expression;
    }
  }

  private assignment(target: ir.Expr, value: ir.Expr): ES.Expression {
    const left = this.expression(target) as ES.Identifier | ES.MemberExpression;
    const isUpdate =
      value.kind === 'binary' &&
      (value.operator === '+' || value.operator === '-') &&
      value.left.kind === 'local' &&
      target.kind === 'local' &&
      value.left.local === target.local;
    if (!isUpdate) return { type: 'AssignmentExpression', operator: '=', left, right: this.expression(value) };
    const adds = value.operator === '+';
    if (value.right.kind === 'constant' && value.right.value === 1)
      return { type: 'UpdateExpression', operator: adds ? '++' : '--', prefix: true, argument: left };
    return { type: 'AssignmentExpression', operator: adds ? '+=' : '-=', left, right: this.expression(value.right) };
  }

  private template(parts: readonly ir.Expr[]): ES.Expression {
    const texts = [''];
    const expressions: ES.Expression[] = [];
    for (const part of parts) {
      if (part.kind === 'constant') texts.push(texts.pop()! + String(part.value));
      else {
        expressions.push(this.expression(part));
        texts.push('');
      }
    }
    if (expressions.length === 0) return stringLiteral(texts[0]!);
    const raw = (text: string): string =>
      harden(
        JSON.stringify(text)
          .slice(1, -1)
          .replace(/`|\$(?=\{)/g, '\\$&'),
      );
    const quasis = texts.map((text, index): ES.TemplateElement => ({
      type: 'TemplateElement',
      tail: index === expressions.length,
      value: { raw: raw(text), cooked: text },
    }));
    return { type: 'TemplateLiteral', quasis, expressions };
  }
}

/** A copy of embedded code with each hole's identifier replaced. */
function fillHoles(node: unknown, holes: ReadonlyMap<string, ES.Expression>): unknown {
  if (Array.isArray(node)) return node.map((item) => fillHoles(item, holes));
  if (typeof node !== 'object' || node === null || !('type' in node)) return node;
  const filled = node.type === 'Identifier' && holes.get((node as ES.Identifier).name);
  return filled || Object.fromEntries(Object.entries(node).map(([key, value]) => [key, fillHoles(value, holes)]));
}
