/** The signature of the call that the cursor is in. */
import type { Position } from 'vscode-languageserver';
import type { Token } from '../../syntax/token.ts';
import { unborrowed } from '../../types/type.ts';
import { Describer, type Header, textOf } from './describe.ts';
import { draftOf, openBrackets, tokensBefore } from './draft.ts';
import type { Editor } from './editor.ts';
import { declarationOf, type Meaning, typeOf } from './meaning.ts';
import { calledBy, Mentions } from './mentions.ts';
import { offsetOf } from './places.ts';

export interface Signature {
  readonly label: string;
  /** Where each starts and ends in the label. */
  readonly parameters: readonly [number, number][];
  readonly doc: string;
  readonly activeParameter: number;
}

export function signatureAt(editor: Editor, path: string, position: Position): Signature | null {
  const workspace = editor.workspaceOf(path);
  const module = workspace.syntaxOf(path);
  if (!module) return null;
  const { file } = module;
  const offset = offsetOf(file, position);
  // If the cursor is inside a string, the tokens before that string are used.
  const tokens =
    tokensBefore(module, offset) ??
    tokensBefore(module, Math.max(file.text.lastIndexOf('"', offset - 1), file.lineStart(position.line + 1)));
  if (!tokens) return null;
  const describer = new Describer(module.isClassic === true);
  for (const { index, commas, itemStart } of openBrackets(tokens)) {
    const name = calleeBefore(tokens, index);
    if (!name) continue;
    let meaning = editor.mentionsIn(path)?.at(name.start)?.meaning;
    if (!meaning) {
      const draft = draftOf(module, tokens.slice(0, index + 1), tokens[index]!.end, offset);
      meaning = draft && new Mentions(draft.file).collect(workspace, path, draft).at(name.start)?.meaning;
    }
    const declaration = meaning && meaning.kind !== 'script' ? declarationOf(meaning) : undefined;
    if (declaration?.start === name.start && declaration.file.path === file.path) return null;
    const header = meaning && headerOf(describer, meaning);
    if (!header) continue;
    const { params } = header;
    const label = tokens[itemStart + 1]?.text === '=' ? tokens[itemStart]!.text : undefined;
    const named = params.findIndex((param) => param.startsWith(`${label} `));
    const isVariadic = params.at(-1)?.includes('...');
    let end = header.before.length - ', '.length;
    return {
      label: textOf(header),
      parameters: params.map(({ length }) => [(end += ', '.length), (end += length)]),
      doc: describer.describe(meaning!).doc,
      activeParameter: named >= 0 ? named : isVariadic ? Math.min(commas, params.length - 1) : commas,
    };
  }
  return null;
}

/** The name before a `(`, and before any type arguments. */
function calleeBefore(tokens: readonly Token[], index: number): Token | undefined {
  if (tokens[index]!.text !== '(' || tokens[index]!.startsLine) return undefined;
  let at = index - 1;
  const [close, open] = tokens[at]?.text === '>' ? ['>', '<'] : [']', '['];
  for (let depth = 0; at >= 0 && (depth > 0 || tokens[at]!.text === close); at--)
    depth += Number(tokens[at]!.text === close) - Number(tokens[at]!.text === open);
  return tokens[at]?.kind === 'name' || tokens[at - 1]?.text === '.' ? tokens[at] : undefined;
}

function headerOf(describer: Describer, meaning: Meaning): Header | undefined {
  if (meaning.kind === 'builtin' || meaning.kind === 'script') return split(describer.describe(meaning).code);
  if (meaning.kind === 'value' && meaning.copied)
    return { before: 'copy(', params: describer.params(meaning.copied.init!), after: `) : ${meaning.copied.name}` };
  const value = typeOf(meaning);
  const type = value && unborrowed(value);
  if (type?.kind === 'function')
    return {
      before: '(',
      params: type.params.map((param) => describer.type(param)),
      after: `) -> ${describer.type(type.result)}`,
    };
  if (type) return undefined;
  if (meaning.kind === 'callable') return describer.header(meaning.callable, meaning.bindings);
  if (meaning.kind !== 'type') return undefined;
  const init = calledBy(meaning);
  const { syntax } = meaning.symbol;
  const { name } = syntax;
  const isNew = syntax.kind === 'typedef' || (syntax.kind === 'class' && !syntax.isRecord);
  return { before: `${isNew ? 'new ' : ''}${name.text}(`, params: init ? describer.params(init) : [], after: ')' };
}

/** Finds the parameters in a signature that is only text. */
function split(text: string): Header | undefined {
  const params: string[] = [];
  let [depth, first, from] = [0, -1, -1];
  for (const { 0: sign, index } of text.matchAll(/=>|"[^"]*"|[(<[{}\]>),]/g)) {
    if (sign === '(' && depth === 0 && first < 0) first = from = index + 1;
    depth += Number('(<[{'.includes(sign)) - Number(')>]}'.includes(sign));
    if (first < 0 || !(depth === 0 || (sign === ',' && depth === 1))) continue;
    if (index > from) params.push(text.slice(from, index).trim());
    from = index + 1;
    if (depth === 0) return { before: text.slice(0, first), params, after: text.slice(index) };
  }
  return undefined;
}
