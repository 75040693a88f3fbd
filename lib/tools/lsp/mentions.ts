/** Every name in one file, with what it means. */
import type { SourceFile, Span } from '../../diagnostics/source.ts';
import { selectedType } from '../../driver/completion.ts';
import type { Inspected, Workspace } from '../../driver/workspace/workspace.ts';
import type * as Syntax from '../../syntax/tree.ts';
import type { TypeScope } from '../../types/declarations/annotations.ts';
import type { Body } from '../../types/expressions/body.ts';
import { findLibraryMethod } from '../../types/expressions/library-methods.ts';
import { wordsOf } from '../../types/javascript/imports.ts';
import { scriptOf } from '../../types/javascript/script.ts';
import { casesOf, findMethod, traitsOf } from '../../types/members.ts';
import type { Observer } from '../../types/observer.ts';
import {
  type Callable,
  declaredCallables,
  type Nominal,
  type TypeParam,
  type Variable,
  withLifted,
} from '../../types/symbols.ts';
import type { Expr } from '../../types/tree.ts';
import { membersOf, selfType, type Type } from '../../types/type.ts';
import {
  type Context,
  exported,
  type Meaning,
  meaningOfDefinition,
  memberOfType,
  readingsOf,
  type Role,
  scriptMeaning,
} from './meaning.ts';

export interface Mention {
  readonly span: Span;
  readonly meaning: Meaning;
}

/** A member of a trait, and one that a class has for it. */
export type Implementation = readonly [asked: Span, given: Span];

type Selection = Syntax.ExprOf<'field' | 'method' | 'reference'>;

export function contextOf(body: Body): Context {
  return { ...typeContextOf(body.types), body };
}

export function typeContextOf({ checker: { environment }, module, typeParams }: TypeScope): Context {
  return { environment, module, typeParams };
}

export function selectorOf(syntax: Selection): string {
  return ('optional' in syntax && syntax.optional ? '?' : '') + ('send' in syntax && syntax.send ? '!' : '.');
}

export class Mentions implements Observer {
  readonly implementations: Implementation[] = [];
  private readonly byStart = new Map<number, Mention>();
  private sorted: Mention[] | undefined;
  protected readonly checked = new WeakMap<Syntax.Expr, Expr>();

  constructor(readonly file: SourceFile) {}

  /** @param draft Another text for the file. */
  collect(workspace: Workspace, path: string, draft?: Syntax.Module): this {
    const inspected = workspace.inspect(path, this, draft);
    if (inspected) this.declarations(inspected);
    return this;
  }

  get all(): Mention[] {
    return (this.sorted ??= [...this.byStart.values()].sort((a, b) => a.span.start - b.span.start));
  }

  /** A cursor just after a name is still on it. */
  at(offset: number): Mention | undefined {
    return this.all.findLast(({ span }) => span.start <= offset && offset <= span.end);
  }

  /** The parsers and the checker make up names, with the place of something else. */
  private add({ text, span }: Syntax.Name, meaning: Meaning | undefined): void {
    if (meaning && span.file === this.file && this.file.text.slice(span.start, span.end) === text)
      this.byStart.set(span.start, { span, meaning });
  }

  /** Records the words of a dotted path. If the whole does not resolve, its longest prefix that does is recorded. */
  private words(context: Context, words: readonly Syntax.Name[], role: Role): Meaning | undefined {
    const texts = words.map(({ text }) => text);
    const [reading] = readingsOf(context, texts, role);
    if (!reading && words.length > 1) this.words(context, words.slice(0, -1), 'holder');
    reading?.forEach((meaning, index) => this.add(words[index]!, meaning));
    return reading?.at(-1);
  }

  variable(variable: Variable): void {
    this.add({ text: variable.name, span: variable.span }, { kind: 'variable', variable });
  }

  type(scope: TypeScope, { path }: Syntax.NamedType, resolved: Type): void {
    const meaning = this.words(typeContextOf(scope), wordsOf(path), 'type');
    if (meaning?.kind === 'script' && scriptOf(resolved)) this.add(path.name, scriptMeaning(resolved));
  }

  pattern(body: Body, syntax: Syntax.Pattern, subject: Type): void {
    if (syntax.kind !== 'name' && syntax.kind !== 'apply') return;
    const name = syntax.kind === 'name' ? syntax.name : syntax.path.name;
    const symbol = membersOf(subject)
      .flatMap(casesOf)
      .find((each) => each.name === name.text);
    const meaning = this.words(
      { ...contextOf(body), body: undefined },
      syntax.kind === 'name' ? [name] : wordsOf(syntax.path),
      'value',
    );
    const extractor = syntax.kind === 'apply' && memberOfType(subject, name.text, 'call')[0];
    this.add(name, symbol ? { kind: 'type', symbol } : extractor || meaning);
    if (name.text === '_') this.byStart.delete(name.span.start);
  }

  expression(body: Body, syntax: Syntax.Expr, checked: Expr): void {
    this.checked.set(syntax, checked);
    const context = contextOf(body);
    switch (syntax.kind) {
      case 'this':
        return this.add({ text: 'this', span: syntax.span }, { kind: 'value', name: 'this', type: checked.type });
      case 'name':
        return void this.words(context, wordsOf(syntax.path), 'value');
      case 'infix':
        return void this.words(context, wordsOf(syntax.path), 'call');
      case 'call':
        if (syntax.callee.kind === 'name')
          this.labels(this.words(context, wordsOf(syntax.callee.path), 'call'), syntax.args);
        break;
      case 'new':
        if (syntax.type.kind === 'named')
          this.labels(this.words(context, wordsOf(syntax.type.path), 'type'), syntax.args);
        break;
      case 'field':
      case 'reference':
        return void this.selection(body, syntax);
      case 'method':
        this.labels(this.selection(body, syntax), syntax.args);
        break;
      default:
        return;
    }
    // Only the call knows which of a JavaScript function's signatures it has chosen.
    const mention = checked.kind === 'script' ? checked.mention : undefined;
    const known = mention && this.byStart.get(mention.span.start);
    if (known?.meaning.kind !== 'script' || !mention?.declared()) return;
    const member = { type: known.meaning.member.type, declared: mention.declared };
    this.byStart.set(known.span.start, { ...known, meaning: { kind: 'script', member } });
  }

  private selection(body: Body, syntax: Selection): Meaning | undefined {
    const { target, name } = syntax;
    const role = syntax.kind === 'field' ? 'value' : 'call';
    const receiver = this.checked.get(target)?.type;
    let meaning: Meaning | undefined;
    if (receiver) {
      const type = selectedType(receiver, selectorOf(syntax));
      [meaning] = type ? memberOfType(type, name.text, role) : [];
      const callable = type && role === 'call' ? findLibraryMethod(body, type, name.text)?.callee : undefined;
      if (callable) meaning = { kind: 'callable', callable };
    } else if (target.kind === 'name' && target.path.name.text === 'super' && body.thisType) {
      const [chosen] = target.typeArgs;
      const trait = chosen?.kind === 'named' ? this.words(contextOf(body), wordsOf(chosen.path), 'type') : undefined;
      const callable = traitsOf(body.thisType)
        .filter(({ nominal }) => trait?.kind !== 'type' || trait.symbol === nominal)
        .map(({ nominal }) => nominal.methods.get(name.text))
        .find((method) => method?.syntax.body);
      meaning = callable && { kind: 'callable', callable };
    } else if (target.kind === 'name') return this.words(contextOf(body), [...wordsOf(target.path), name], role);
    this.add(name, meaning);
    return meaning;
  }

  /** The names in `f(name = value)`. */
  private labels(callee: Meaning | undefined, args: readonly Syntax.Expr[]): void {
    const params = (callee && calledBy(callee)?.params) ?? [];
    for (const arg of args) {
      if (arg.kind !== 'assign' || arg.target.kind !== 'name' || this.checked.has(arg.target)) continue;
      const { name } = arg.target.path;
      const variable = params.find((param) => param.name === name.text);
      this.add(name, variable && { kind: 'variable', variable });
    }
  }

  private declarations({ checked, environment }: Inspected): void {
    const { module } = checked;
    const context: Context = { environment, module, typeParams: [] };
    const scope = environment.scopeOf(module);
    const listed = (names: readonly Syntax.Name[], { own } = scope): void => {
      for (const name of names)
        this.add(name, meaningOfDefinition(environment, own.type.get(name.text) ?? own.function.get(name.text))[0]);
    };
    const declare = (
      syntax: Pick<Syntax.Field, 'name' | 'annotations'>,
      meaning: Meaning,
      params: readonly TypeParam[] = [],
    ): void => {
      this.add(syntax.name, meaning);
      for (const param of params) this.add({ text: param.name, span: param.span }, { kind: 'typeParam', param });
      for (const { path, args } of syntax.annotations ?? [])
        this.labels(this.words(context, wordsOf(path), 'type'), args);
    };
    if (module.syntax.name) this.add(module.syntax.name, { kind: 'module', name: module.syntax.name.text, module });
    listed(module.syntax.exports ?? []);
    for (const [{ name, alias, only = [], hiding, span }, imported] of module.imports) {
      // The classic syntax implies imports, which have no text.
      if (span.end === 0) continue;
      const meaning: Meaning = { kind: 'module', name: name.text, module: imported };
      for (const each of alias ? [name, alias] : [name])
        this.byStart.set(each.span.start, { span: each.span, meaning });
      listed([...only, ...hiding], environment.scopeOf(imported));
    }
    for (const from of scope.scripts) {
      const { alias, only = [], hiding } = from.syntax;
      if (alias) this.add(alias, { kind: 'scriptModule', from });
      for (const name of [...only, ...hiding]) this.add(name, exported(context, from, name.text)[0]);
    }
    for (const callable of declaredCallables(checked).flatMap(withLifted)) {
      const isDefaultValue = callable.parent && callable.parent.helpers.get(callable.name) !== callable;
      if (isDefaultValue) continue;
      for (const param of callable.params) this.variable(param);
      declare(callable.syntax, { kind: 'callable', callable }, callable.typeParams);
      if (module.syntax.isClassic) this.furtherHeads(callable);
    }
    for (const definition of scope.own.type.values()) {
      const symbol = environment.types.get(definition)!;
      declare(symbol.syntax, { kind: 'type', symbol }, symbol.typeParams);
      if (symbol.kind === 'alias') continue;
      for (const field of symbol.fields.values()) declare(field.syntax, { kind: 'field', field, type: field.type });
      this.inclusions(symbol);
    }
  }

  /** A classic function repeats its name in each head: `f(0) … | f(n) …`. */
  private furtherHeads(callable: Callable): void {
    const { span } = callable.syntax;
    for (const { 1: before, 2: text, index } of this.file.text
      .slice(span.start, span.end)
      .matchAll(/([^|]\|\s*)([\w']+)\s*\(/g)) {
      const start = span.start + index + before!.length;
      if (text === callable.name)
        this.add({ text, span: { ...span, start, end: start + text.length } }, { kind: 'callable', callable });
    }
  }

  private inclusions(nominal: Nominal): void {
    const self = selfType(nominal);
    for (const { type, extensions } of nominal.inclusions) {
      for (const { name, isMethod } of extensions)
        this.add(name, memberOfType(self, name.text, isMethod ? 'call' : 'value')[0]);
      const { fields, methods } = type.nominal;
      const pairs = [
        ...[...fields].map(([name, asked]) => [asked, nominal.fields.get(name)] as const),
        ...[...methods].map(([name, asked]) => [asked, findMethod(self, name)?.method] as const),
      ];
      for (const [asked, given] of pairs)
        if (given && given !== asked) this.implementations.push([asked.syntax.name.span, given.syntax.name.span]);
    }
  }
}

/** The function that runs when a name is given arguments. */
export function calledBy(meaning: Meaning): Callable | undefined {
  if (meaning.kind === 'callable') return meaning.callable;
  if (meaning.kind === 'value') return meaning.copied?.init;
  if (meaning.kind !== 'type') return undefined;
  const { symbol } = meaning;
  if (symbol.kind !== 'alias') return symbol.init;
  return typeof symbol.type === 'object' && symbol.type.kind === 'object' ? symbol.type.nominal.init : undefined;
}
