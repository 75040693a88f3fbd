/** The names that can stand at the cursor. */
import { type CompletionItem, CompletionItemKind, type Position } from 'vscode-languageserver';
import { isSelector, languageWords, selectableNames, selectedType } from '../../driver/completion.ts';
import { folderOf, joinPath } from '../../driver/host.ts';
import { Packages } from '../../driver/packages.ts';
import { keywords as classicWords } from '../../syntax/classic/lexer.ts';
import type { Token } from '../../syntax/token.ts';
import type * as Syntax from '../../syntax/tree.ts';
import { builtinTypeNames, type TypeScope } from '../../types/declarations/annotations.ts';
import { isAwaitable } from '../../types/expressions/await.ts';
import type { Body } from '../../types/expressions/body.ts';
import { builtinNames } from '../../types/expressions/builtins.ts';
import { findLibraryMethod, libraryMethodNames } from '../../types/expressions/library-methods.ts';
import { scriptNames, wordsOf } from '../../types/javascript/imports.ts';
import { casesOf, findMethod, methodNames } from '../../types/members.ts';
import { enclosingClass } from '../../types/symbols.ts';
import type { Expr } from '../../types/tree.ts';
import { membersOf, type Type } from '../../types/type.ts';
import { Describer, type Description } from './describe.ts';
import { draftOf, isHole, tokensBefore } from './draft.ts';
import type { Editor } from './editor.ts';
import {
  type Context,
  lookUp,
  type Meaning,
  memberOf,
  memberOfType,
  namesOf,
  readingsOf,
  type Role,
  typeOf,
} from './meaning.ts';
import { contextOf, Mentions, selectorOf, typeContextOf } from './mentions.ts';
import { offsetOf, rangeOf } from './places.ts';

/** Observes the check of a draft, and collects the names that could stand at its placeholder. */
class Candidates extends Mentions {
  /** The candidates by name, those of the innermost scope first. */
  readonly found = new Map<string, Meaning>();
  isType = false;

  private offer(names: Iterable<string>, meaningsOf: (name: string) => readonly Meaning[]): void {
    for (const name of names) {
      const [meaning] =
        this.found.has(name) || !/^[\p{ID_Continue}']+$/u.test(name) || isHole(name) ? [] : meaningsOf(name);
      if (meaning) this.found.set(name, meaning);
    }
  }

  override type(scope: TypeScope, syntax: Syntax.NamedType): void {
    this.path(typeContextOf(scope), wordsOf(syntax.path), 'type');
  }

  override pattern(body: Body, syntax: Syntax.Pattern, subject: Type): void {
    if (!(syntax.kind === 'name' ? isHole(syntax.name.text) : syntax.kind === 'apply' && isHole(syntax.path.name.text)))
      return;
    for (const symbol of membersOf(subject).flatMap(casesOf)) this.found.set(symbol.name, { kind: 'type', symbol });
    const extractors = methodNames(subject).filter((name) => findMethod(subject, name)!.method.syntax.isExtractor);
    this.offer(extractors, (name) => memberOfType(subject, name, 'call'));
  }

  override expression(body: Body, syntax: Syntax.Expr, checked: Expr): void {
    this.checked.set(syntax, checked);
    const named = syntax.kind === 'call' ? syntax.callee : syntax;
    if (named.kind === 'name') this.path(contextOf(body), wordsOf(named.path), 'value');
    if (syntax.kind === 'new' && syntax.type.kind === 'named')
      this.path(contextOf(body), wordsOf(syntax.type.path), 'type');
    if (
      (syntax.kind !== 'field' && syntax.kind !== 'method' && syntax.kind !== 'reference') ||
      !isHole(syntax.name.text)
    )
      return;
    const { target } = syntax;
    const receiver = this.checked.get(target)?.type;
    if (!receiver)
      return target.kind === 'name'
        ? this.path(contextOf(body), [...wordsOf(target.path), syntax.name], 'value')
        : undefined;
    // In the classic syntax a dot also sends a message.
    const selectors = body.callable.module.syntax.isClassic ? [selectorOf(syntax), '!'] : [selectorOf(syntax)];
    for (const selector of selectors) this.members(contextOf(body), receiver, selector, target.kind === 'this');
  }

  private members({ body }: Context, receiver: Type, selector: string, isThis: boolean): void {
    const names = selectableNames(receiver, selector, { inside: body && enclosingClass(body.callable), isThis });
    const role = selector.endsWith('!') ? 'call' : 'value';
    const type = selectedType(receiver, selector);
    if (!type) return;
    this.offer(names, (name) => memberOfType(type, name, role));
    if (!body || selector.endsWith('!')) return;
    this.offer(libraryMethodNames(body, type), (name) => [
      { kind: 'callable', callable: findLibraryMethod(body, type, name)!.callee },
    ]);
    if (isAwaitable(type)) this.offer(['await'], (name) => [{ kind: 'builtin', name }]);
  }

  private path(context: Context, words: readonly Syntax.Name[], role: Role): void {
    const at = words.findIndex(({ text }) => isHole(text));
    if (at < 0) return;
    const { body, environment, typeParams } = context;
    const scope = namesOf(context);
    const before = words.slice(0, at).map(({ text }) => text);
    const inScope = (namespace?: string): string[] => scope.namesIn(namespace).map((name) => name.split('.')[0]!);
    this.isType = role === 'type';
    if (at === 0) {
      const own = this.isType
        ? typeParams.map(({ name }) => name)
        : [...[...(body?.variableNames() ?? [])].reverse(), ...helperNames(body)];
      const names = [
        ...own,
        ...inScope(),
        ...(this.isType ? builtinTypeNames : builtinNames),
        ...scriptNames(environment, scope, undefined),
      ];
      return this.offer(names, (name) =>
        [role, 'holder' as const].flatMap((each) =>
          lookUp({ ...context, body: this.isType ? undefined : body }, name, each),
        ),
      );
    }
    for (const holder of readingsOf(context, before, 'holder').map((reading) => reading.at(-1)!)) {
      const type = typeOf(holder);
      if (type) this.members(context, type, '.', false);
      const statics =
        holder.kind === 'type' && holder.symbol.kind !== 'alias' && !this.isType
          ? [...holder.symbol.statics.values()]
          : [];
      const names = [
        ...(holder.kind === 'module' ? inScope(holder.name) : []),
        ...(holder.kind === 'scriptModule' ? scriptNames(environment, scope, before[0]) : []),
        ...statics
          .filter(({ syntax, home }) => !syntax.isPrivate || (body && home === enclosingClass(body.callable)))
          .map(({ name }) => name),
      ];
      this.offer(names, (name) => [role, 'holder' as const].flatMap((each) => memberOf(context, holder, name, each)));
    }
  }
}

function helperNames(body: Body | undefined): string[] {
  const names: string[] = [];
  for (let callable = body?.callable; callable; callable = callable.parent) names.push(...callable.helpers.keys());
  return names;
}

/** Keywords that are followed by a name being declared, which cannot be completed. */
const declaring = new Set(['val', 'var', 'def', 'fun', 'class', 'trait', 'typedef', 'for', 'repeat']);

export class Completer {
  private last: { readonly found: ReadonlyMap<string, Meaning>; readonly describer: Describer } | undefined;

  constructor(private readonly editor: Editor) {}

  complete(path: string, position: Position): CompletionItem[] {
    const workspace = this.editor.workspaceOf(path);
    const module = workspace.syntaxOf(path);
    if (!module) return [];
    const { file } = module;
    const offset = offsetOf(file, position);
    let start = offset;
    while (/[\p{ID_Continue}']/u.test(file.text[start - 1] ?? '')) start -= 1;
    const end = offset + /^[\p{ID_Continue}']*/u.exec(file.text.slice(offset, offset + 200))![0].length;
    const tokens = tokensBefore(module, start);
    const previous = tokens?.at(-1);
    // Nothing is completed in a number or a character, or after the dot of a real.
    if (
      !tokens ||
      /^[\d']/.test(file.text.slice(start, offset)) ||
      (previous?.kind === 'keyword' && declaring.has(previous.text))
    )
      return [];
    const range = rangeOf({ file, start, end: offset });
    const item = (label: string, kind: CompletionItemKind, rank: number, detail?: string): CompletionItem => ({
      label,
      kind,
      detail,
      sortText: `${rank}${label}`,
      textEdit: { range, newText: label },
    });
    const line = tokens.slice(tokens.findLastIndex(({ startsLine }) => startsLine));
    const isOnLine = previous !== undefined && file.lineOf(previous.end) === file.lineOf(start);
    if (isOnLine && line[0]!.text === 'import' && line[0]!.kind === 'keyword')
      return this.importable(path, line.slice(1)).map(([name, kind]) => item(name, kind, 0));

    const draft = draftOf(module, tokens, start, end);
    const candidates = new Candidates(file);
    if (draft) workspace.inspect(path, candidates, draft);
    const describer = new Describer(module.isClassic === true);
    this.last = { found: candidates.found, describer };
    const items = [...candidates.found].map(([name, meaning]) => {
      // JavaScript's global names are too many to describe before one is looked at.
      if (meaning.kind === 'script') return item(name, CompletionItemKind.Property, 2);
      const { kind, code } = describer.describe(meaning);
      return item(name, kind, meaning.kind === 'variable' ? 0 : 1, code);
    });
    if (isSelector(previous) || candidates.isType) return items;
    const words = module.isClassic ? classicWords : languageWords;
    return [
      ...items,
      ...[...words]
        .filter((word) => !candidates.found.has(word))
        .map((word) => item(word, CompletionItemKind.Keyword, 3)),
    ];
  }

  /** What an item of the latest list stands for. */
  describe(item: CompletionItem): Description | undefined {
    const meaning = item.kind === CompletionItemKind.Keyword ? undefined : this.last?.found.get(item.label);
    return meaning && this.last!.describer.describe(meaning);
  }

  /** @param tokens Those after `import`: the start of a module's name, or all of it and the start of a list. */
  private importable(path: string, tokens: readonly Token[]): [string, CompletionItemKind][] {
    const { host } = this.editor;
    const words = tokens.map(({ text }) => text).filter((text) => text !== 'qualified');
    const listAt = words.findIndex((word) => ['(', 'hiding', 'as'].includes(word));
    const parts = words.slice(0, listAt < 0 ? undefined : listAt).filter((word) => word !== '.');
    const packages = new Packages(host);
    const roots = [...this.editor.searchFolders(path), host.standardLibrary];
    if (tokens.some(({ kind }) => kind === 'string')) return [];
    if (listAt >= 0) {
      const [source] = roots
        .map((root) => host.identify(`${joinPath(root, parts.join('/'))}.enc`))
        .filter((each) => this.editor.mayMention(each, ''));
      const syntax =
        source && ['(', ','].includes(words.at(-1)!) ? this.editor.workspaceOf(source).syntaxOf(source) : undefined;
      return (syntax?.exports ?? syntax?.declarations.map(({ name }) => name) ?? []).map(({ text }) => [
        text,
        CompletionItemKind.Reference,
      ]);
    }
    if (words.length > 0 && words.at(-1) !== '.') return [];
    const entries = roots.flatMap((root) =>
      [...host.list(parts.reduce(joinPath, root))].filter((name) => joinPath(root, name) !== path),
    );
    const prefix = parts.map((part) => `${part}.`).join('');
    const installed = packages
      .dependencies(folderOf(path))
      .flatMap(({ exports }) => exports.filter((name) => name.startsWith(prefix)));
    const names = [
      ...entries.flatMap((name) => /^[\p{ID_Continue}']+(?=\.enc$)|^\p{Lu}[\p{ID_Continue}']*$/u.exec(name) ?? []),
      ...installed.map((name) => name.slice(prefix.length).split('.')[0]!),
    ];
    return [...new Set(names)].map((name) => [name, CompletionItemKind.Module]);
  }
}
