/** The IR as text, for `check --emit ir`. Operators are parenthesised, so that the text shows the shape of the tree. */
import { generate } from 'astring';
import { showConstant } from '../types/print.ts';
import type { Code, Definition, Expr, Home, Label, Local, Module, Stmt } from './ir.ts';

export function printIr({ definitions, loads = [] }: Module): string {
  const parts = [
    ...loads.map((home) => `load ${homeName(home)}`),
    ...definitions.map((each) => new Printer().definition(each)),
  ];
  return parts.map((part) => `${part}\n`).join('\n');
}

function homeName(home: Home): string {
  switch (home.kind) {
    case 'module':
      return home.id;
    case 'here':
      return '';
    case 'runtime':
      return 'runtime';
    case 'foreign':
      return JSON.stringify(home.specifier);
  }
}

function braced(parts: readonly string[]): string {
  return parts.length === 0 ? '{}' : `{\n  ${parts.join('\n').replaceAll('\n', '\n  ')}\n}`;
}

/** Prints one definition. */
class Printer {
  private readonly names = new Map<Local | Label, string>();
  private readonly hintCounts = new Map<string, number>();

  /** Symbols with the same hint are told apart by a number: `x`, `x#2`. */
  private name(symbol: Local | Label): string {
    if (!this.names.has(symbol)) {
      const count = (this.hintCounts.get(symbol.hint) ?? 0) + 1;
      this.hintCounts.set(symbol.hint, count);
      this.names.set(symbol, count === 1 ? symbol.hint : `${symbol.hint}#${count}`);
    }
    return this.names.get(symbol)!;
  }

  definition(definition: Definition): string {
    const head = `${definition.isExported ? 'export ' : ''}${definition.kind} ${definition.name}`;
    switch (definition.kind) {
      case 'function':
        return head + this.code(definition.code);
      case 'constant':
      case 'effect':
        return `${head} = ${this.expr(definition.value)}`;
      case 'class':
        return `${head} ${braced(definition.methods.map(({ kind, name, code }) => `${kind} ${name}${new Printer().code(code)}`))}`;
    }
  }

  private code({ params, body, isGenerator }: Code): string {
    return `(${params.map((param) => this.name(param)).join(', ')}) ${isGenerator ? 'generator ' : ''}${this.block(body)}`;
  }

  private block(body: readonly Stmt[]): string {
    return braced(body.map((each) => this.statement(each)));
  }

  private statement(stmt: Stmt): string {
    switch (stmt.kind) {
      case 'declare':
        return `${stmt.changes ? 'var' : 'val'} ${this.name(stmt.local)}${stmt.value ? ` = ${this.bare(stmt.value)}` : ''}`;
      case 'run':
        return this.bare(stmt.value);
      case 'throw':
      case 'return':
        return stmt.value ? `${stmt.kind} ${this.bare(stmt.value)}` : stmt.kind;
      case 'try': {
        const { body, handler, cleanup } = stmt;
        return [
          `try ${this.block(body)}`,
          handler ? ` catch ${this.name(handler.local)} ${this.block(handler.body)}` : '',
          cleanup ? ` finally ${this.block(cleanup)}` : '',
        ].join('');
      }
      case 'if':
        return `if ${this.bare(stmt.test)} ${this.block(stmt.then)}${stmt.otherwise.length > 0 ? ` else ${this.block(stmt.otherwise)}` : ''}`;
      case 'switch':
        return `switch ${this.bare(stmt.subject)} ${braced(stmt.cases.map(({ value, body }) => `case ${showConstant(value)} ${this.block(body)}`))}`;
      case 'block':
        return `${this.name(stmt.label)}: ${this.block(stmt.body)}`;
      case 'loop': {
        const { counter } = stmt;
        const head = counter
          ? `for ${this.name(counter.local)} = ${this.bare(counter.start)} next ${this.bare(counter.next)} `
          : '';
        const [test, body] = [`while ${this.bare(stmt.test)}`, this.block(stmt.body)];
        return `${this.name(stmt.label)}: ${head}${stmt.testsFirst ? `${test} ${body}` : `do ${body} ${test}`}`;
      }
      case 'break':
      case 'continue':
        return `${stmt.kind} ${this.name(stmt.label)}`;
    }
  }

  private list(items: readonly Expr[]): string {
    return items.map((item) => this.bare(item)).join(', ');
  }

  /** An expression as an operand. */
  private expr(expr: Expr): string {
    const text = this.bare(expr);
    return ['unary', 'binary', 'conditional', 'assign', 'yield', 'function'].includes(expr.kind) ? `(${text})` : text;
  }

  /** An expression without parentheses around the whole. */
  private bare(expr: Expr): string {
    switch (expr.kind) {
      case 'constant':
        return showConstant(expr.value) + (typeof expr.value === 'bigint' ? 'n' : '');
      case 'local':
        return this.name(expr.local);
      case 'this':
        return 'this';
      case 'global':
        return `${homeName(expr.home)}::${expr.name}`;
      case 'member':
        return `${this.expr(expr.object)}.${expr.name}`;
      case 'index':
        return `${this.expr(expr.object)}[${this.bare(expr.index)}]`;
      case 'call':
        return `${this.expr(expr.callee)}(${this.list(expr.args)})`;
      case 'new':
        return `new ${this.expr(expr.callee)}(${this.list(expr.args)})`;
      case 'array':
        return `[${this.list(expr.items)}]`;
      case 'sequence':
        return `sequence(${this.list(expr.items)})`;
      case 'object':
        return `{${expr.entries.map(([key, value]) => `${JSON.stringify(key)}: ${this.bare(value)}`).join(', ')}}`;
      case 'template':
        return `template(${this.list(expr.parts)})`;
      case 'unary':
        return `${expr.operator}${expr.operator === 'typeof' ? ' ' : ''}${this.expr(expr.operand)}`;
      case 'binary':
        return `${this.expr(expr.left)} ${expr.operator} ${this.expr(expr.right)}`;
      case 'conditional':
        return `${this.expr(expr.test)} ? ${this.expr(expr.then)} : ${this.expr(expr.otherwise)}`;
      case 'assign':
        return `${this.expr(expr.target)} = ${this.bare(expr.value)}`;
      case 'yield':
        return `yield${expr.delegates ? '*' : ''} ${this.expr(expr.value)}`;
      case 'function':
        return `function${this.code(expr.code)}`;
      case 'foreign':
        return `js(${showConstant(generate(expr.code.expression))}${expr.args.map((arg, index) => `, ${expr.code.holes[index]} = ${this.bare(arg)}`).join('')})`;
    }
  }
}
