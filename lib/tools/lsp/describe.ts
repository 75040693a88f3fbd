/** How a meaning is shown: its declaration in one line, its modes and its doc comment. */
import { CompletionItemKind } from 'vscode-languageserver';
import { excerpt } from '../../diagnostics/source.ts';
import { classicSpelling } from '../../syntax/classic/wording.ts';
import { docComment } from '../../syntax/comments.ts';
import type * as Syntax from '../../syntax/tree.ts';
import { sumOf } from '../../types/members.ts';
import { modeNames, type Modes, modesOf } from '../../types/modes.ts';
import { showType } from '../../types/show.ts';
import {
  type Alias,
  type Callable,
  isRequired,
  listsFields,
  type Nominal,
  type TypeParam,
} from '../../types/symbols.ts';
import { partsOf, substitute, type Substitution, type Type } from '../../types/type.ts';
import { builtinDocs, modeDocs } from './builtins.ts';
import type { Meaning } from './meaning.ts';

export interface Description {
  readonly code: string;
  readonly language?: 'typescript';
  readonly modes?: Modes;
  /** The type or module that declares it. */
  readonly home?: string;
  readonly doc: string;
  readonly kind: CompletionItemKind;
}

/** A function's header, in the parts between which its parameters stand. */
export interface Header {
  readonly before: string;
  readonly params: readonly string[];
  readonly after: string;
}

const joined = (...words: readonly (string | false | undefined)[]): string => words.filter(Boolean).join(' ');

export function textOf({ before, params, after }: Header): string {
  return before + params.join(', ') + after;
}

export class Describer {
  /** @param isClassic Whether the reader's file is in the classic syntax. */
  constructor(private readonly isClassic: boolean) {}

  /** A typedef keeps the name that it was written with. */
  type(type: Type, written?: Syntax.Type): string {
    const name = written?.kind === 'named' && written.args.length === 0 ? written.path.name.text : undefined;
    const shown = name && /^\p{Lu}/u.test(name) && type.kind !== 'param' ? name : showType(type);
    return this.isClassic ? classicSpelling(shown) : shown;
  }

  private typeParam({ name, mode, bound, lowerBound, isShown, variance, retention }: TypeParam): string {
    const bounds = [bound && this.type(bound), isShown && retention !== 'template' && 'Show']
      .filter(Boolean)
      .join(' + ');
    const sign = variance > 0 ? '+' : variance < 0 ? '-' : '';
    const modes = this.isClassic ? [] : modeNames(mode);
    return joined(
      retention,
      ...modes,
      sign + name,
      lowerBound && `>: ${this.type(lowerBound)}`,
      bounds && `: ${bounds}`,
    );
  }

  private typeParams(params: readonly TypeParam[]): string {
    const list = params.map((param) => this.typeParam(param)).join(', ');
    return list && (this.isClassic ? `<${list}>` : `[${list}]`);
  }

  params({ params, syntax }: Callable, bindings: Substitution = new Map()): string[] {
    return params.map(({ name, type, isVariadic }, index) => {
      const { type: written, fallback } = syntax.params[index]!;
      const shown = substitute(type, bindings);
      const text = isVariadic ? `${this.type(partsOf(shown)[0] ?? shown)}...` : this.type(shown, written);
      return joined(name, ':', text, fallback && `= ${excerpt(fallback.span)}`);
    });
  }

  header(callable: Callable, bindings: Substitution = new Map()): Header {
    const { name, syntax, owner, home, typeParams } = callable;
    const result = this.type(substitute(callable.result, bindings), syntax.result);
    const word = syntax.isStream ? 'stream' : owner || home || this.isClassic ? 'def' : 'fun';
    const start = joined(
      isRequired(callable) && 'require',
      syntax.extern && 'extern',
      syntax.isStatic && 'static',
      syntax.isConstant ? 'val' : word,
      syntax.isPrivate && 'private',
      syntax.isExtractor && 'match',
      name,
    );
    if (syntax.isConstant)
      return { before: `${start} : ${result} = ${excerpt(syntax.body!.span)}`, params: [], after: '' };
    return {
      before: `${start}${this.typeParams(typeParams)}(`,
      params: this.params(callable, bindings),
      after: `) : ${result}`,
    };
  }

  private nominal(symbol: Nominal | Alias): string {
    const name = symbol.syntax.name.text + this.typeParams(symbol.typeParams);
    if (symbol.kind === 'alias')
      return `typedef ${name} = ${typeof symbol.type === 'object' ? this.type(symbol.type) : '_'}`;
    const { syntax, init, publicComposition } = symbol;
    const fields = listsFields(symbol) && init ? this.params(init).join(', ') : '';
    const included = syntax.kind === 'data' ? sumOf(symbol.inclusions.map(({ type }) => type)) : publicComposition;
    const traits = syntax.includes && included && `: ${this.type(included)}`;
    if (syntax.isRecord) return joined('record', `${name}(${fields})`, traits);
    const classicMode =
      syntax.mode === 'shared' ? 'shared' : syntax.kind === 'class' && syntax.mode !== 'active' && 'passive';
    return joined(this.isClassic ? classicMode : syntax.mode, syntax.kind, name + (fields && `(${fields})`), traits);
  }

  describe(meaning: Meaning): Description {
    switch (meaning.kind) {
      case 'variable': {
        const { name, mutable, type } = meaning.variable;
        const code = joined(!this.isClassic && (mutable ? 'var' : 'val'), name, ':', this.type(type));
        return { code, modes: modesOf(type), doc: '', kind: CompletionItemKind.Variable };
      }
      case 'value': {
        const { name, type } = meaning;
        return { code: `${name} : ${this.type(type)}`, modes: modesOf(type), doc: '', kind: CompletionItemKind.Field };
      }
      case 'field': {
        const { field, type } = meaning;
        const code = `${field.mutable ? 'var' : 'val'} ${field.name} : ${this.type(type, field.syntax.type)}`;
        const doc =
          listsFields(field.owner) && sharesLine(field.syntax, field.owner.syntax) ? '' : docComment(field.syntax.span);
        return { code, modes: modesOf(type), home: field.owner.name, doc, kind: CompletionItemKind.Field };
      }
      case 'callable': {
        const { owner, home, parent, module, syntax } = meaning.callable;
        const { Constant, Method, Function } = CompletionItemKind;
        return {
          code: textOf(this.header(meaning.callable, meaning.bindings)),
          home: (owner ?? home ?? parent ?? module).name,
          doc: docComment(syntax.span) || inheritedDoc(meaning.callable),
          kind: syntax.isConstant ? Constant : owner ? Method : Function,
        };
      }
      case 'type': {
        const { symbol } = meaning;
        const { Class, Interface, Enum, EnumMember, Struct } = CompletionItemKind;
        const kinds = {
          class: Class,
          trait: Interface,
          data: Enum,
          case: EnumMember,
          annotation: Struct,
          typedef: Struct,
        };
        return {
          code: this.nominal(symbol),
          modes: symbol.kind === 'alias' ? 0 : symbol.modes,
          home: symbol.module.name,
          doc: docComment(symbol.syntax.span),
          kind: symbol.kind !== 'alias' && symbol.syntax.isRecord ? Struct : kinds[symbol.syntax.kind],
        };
      }
      case 'typeParam':
        return {
          code: this.typeParam(meaning.param),
          modes: meaning.param.mode,
          doc: '',
          kind: CompletionItemKind.TypeParameter,
        };
      case 'module': {
        const header = meaning.module?.syntax.name;
        const code = `module ${meaning.module?.name ?? meaning.name}`;
        return { code, doc: header ? docComment(header.span) : '', kind: CompletionItemKind.Module };
      }
      case 'script': {
        const { type } = meaning.member;
        const declared = meaning.member.declared();
        if (!declared)
          return { code: this.type(type), modes: modesOf(type), doc: '', kind: CompletionItemKind.Property };
        return {
          code: declared.signature,
          language: 'typescript',
          doc: declared.doc,
          kind: CompletionItemKind.Property,
        };
      }
      case 'scriptModule':
        return {
          code: `import js ${JSON.stringify(meaning.from.syntax.name.text)}`,
          doc: '',
          kind: CompletionItemKind.Module,
        };
      case 'builtin': {
        const [code, doc] = builtinDocs.get(meaning.name) ?? [meaning.name, ''];
        return { code, doc, kind: code.includes('(') ? CompletionItemKind.Function : CompletionItemKind.Struct };
      }
    }
  }
}

function sharesLine({ span: a }: Syntax.Field, { span: b }: Syntax.Nominal): boolean {
  return a.file.lineOf(a.start) === b.file.lineOf(b.start);
}

function inheritedDoc({ owner, name }: Callable): string {
  const asked = (owner?.inclusions ?? []).flatMap(({ type }) => type.nominal.methods.get(name) ?? []);
  return asked.map(({ syntax }) => docComment(syntax.span)).find(Boolean) ?? '';
}

function factsOf({ modes = 0, home }: Description, quote: string): string {
  return [
    ...(home ? [`In ${quote}${home}${quote}.`] : []),
    ...modeNames(modes).map((mode) => `${quote}${mode}${quote}: ${modeDocs[mode].replaceAll('`', quote)}.`),
  ].join(' ');
}

export function markdownOf(description: Description): string {
  const { code, language = 'encore', doc } = description;
  const fence = '`'.repeat(Math.max(2, ...(code.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  return [`${fence}${language}\n${code}\n${fence}`, factsOf(description, '`'), doc].filter(Boolean).join('\n\n');
}

/** The doc comment stays as it was written. */
export function plainTextOf(description: Description): string {
  return [description.code, factsOf(description, ''), description.doc].filter(Boolean).join('\n\n');
}
