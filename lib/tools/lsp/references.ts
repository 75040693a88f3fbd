/** Finds the definition of a symbol and all references to it. */
import type { Position } from 'vscode-languageserver';
import type { Span } from '../../diagnostics/source.ts';
import type { Editor } from './editor.ts';
import { declarationOf } from './meaning.ts';
import type { Mention } from './mentions.ts';
import { keyOf, offsetOf, type Place, rangeOf } from './places.ts';

export interface References {
  /** A member of a trait counts as one with those that classes have for it. */
  readonly declarations: readonly Place[];
  readonly uses: readonly Place[];
  /** For a member of a trait, the members of classes that implement it. */
  readonly implementations: readonly Place[];
}

export function mentionAt(editor: Editor, path: string, position: Position): Mention | undefined {
  const mentions = editor.mentionsIn(path);
  return mentions?.at(offsetOf(mentions.file, position));
}

export function textAt({ file, start, end }: Span): string {
  return file.text.slice(start, end);
}

export function definitionOf(editor: Editor, path: string, { meaning }: Mention): Place | undefined {
  const span = declarationOf(meaning);
  return span && editor.placeOf(span, editor.workspaceOf(path));
}

/** @param paths The files to look in. */
export function referencesTo(
  editor: Editor,
  path: string,
  mention: Mention,
  paths: readonly string[],
): References | undefined {
  const start = definitionOf(editor, path, mention);
  if (!start) return undefined;
  const isModule = mention.meaning.kind === 'module';
  const word =
    mention.meaning.kind === 'module' ? mention.meaning.module!.name.split('.').at(-1)! : textAt(mention.span);
  const files = paths.flatMap((each) => {
    const mentions = editor.mayMention(each, word) && editor.mentionsIn(each);
    return mentions ? [{ path: each, mentions }] : [];
  });

  const kin = new Map<string, Place[]>();
  const implementations = new Map<string, Place>();
  // A class may have a member without naming it, from another of its traits.
  for (const each of mention.meaning.kind === 'field' ||
  (mention.meaning.kind === 'callable' && mention.meaning.callable.owner)
    ? paths
    : []) {
    const hasTraits = editor
      .workspaceOf(each)
      .syntaxOf(each)
      ?.declarations.some((syntax) => 'includes' in syntax && syntax.includes);
    for (const spans of (hasTraits && editor.mentionsIn(each)?.implementations) || []) {
      if (textAt(spans[0]) !== word) continue;
      const [asked, given] = spans.map((span) => editor.placeOf(span, editor.workspaceOf(each))) as [Place, Place];
      for (const [from, to] of [
        [asked, given],
        [given, asked],
      ] as const)
        if (!kin.get(keyOf(from))?.push(to)) kin.set(keyOf(from), [to]);
      if (keyOf(asked) === keyOf(start)) implementations.set(keyOf(given), given);
    }
  }
  const declarations = new Map([[keyOf(start), start]]);
  for (const key of declarations.keys()) for (const place of kin.get(key) ?? []) declarations.set(keyOf(place), place);

  const uses = files.flatMap(({ path: each, mentions }) =>
    mentions.all.flatMap((other) => {
      const isCandidate = isModule ? other.meaning.kind === 'module' : textAt(other.span) === word;
      const definition = isCandidate && definitionOf(editor, each, other);
      const place = { path: each, range: rangeOf(other.span) };
      return definition && declarations.has(keyOf(definition)) && !declarations.has(keyOf(place)) ? [place] : [];
    }),
  );
  return { declarations: [...declarations.values()], uses, implementations: [...implementations.values()] };
}
