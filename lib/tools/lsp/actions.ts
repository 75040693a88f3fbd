/** The quick fixes for the diagnostics in a range. */
import { type CodeAction, CodeActionKind, type Range, type TextEdit } from 'vscode-languageserver';
import type { Diagnostic } from '../../diagnostics/diagnostic.ts';
import { type Fix } from '../../diagnostics/fix.ts';
import { joinPath } from '../../driver/host.ts';
import { addImport } from '../../syntax/fixes.ts';
import type * as Syntax from '../../syntax/tree.ts';
import type { Editor } from './editor.ts';
import { sourcesIn } from './files.ts';

import { offsetOf, rangeOf } from './places.ts';
import { shownAs } from './publisher.ts';
import { textAt } from './references.ts';

/** Bounds the work of one request, whose range may be a whole file. */
const MAX_DIAGNOSTICS = 20;

export function quickFixes(editor: Editor, path: string, range: Range): CodeAction[] {
  const workspace = editor.workspaceOf(path);
  const module = workspace.syntaxOf(path);
  if (!module || !editor.isOwn(path)) return [];
  const { file } = module;
  const [start, end] = [offsetOf(file, range.start), offsetOf(file, range.end)];
  const near = workspace
    .diagnosticsOf(path)
    .filter(({ span }) => span.file === file && span.start <= end && start <= span.end);
  return near.slice(0, MAX_DIAGNOSTICS).flatMap((diagnostic) => {
    const fixes = [...importsFor(editor, path, module, diagnostic), diagnostic.fix ?? []].flat();
    return fixes
      .map(({ title, edits }) => {
        const changes: Record<string, TextEdit[]> = {};
        const places = edits.map(({ span }) =>
          span.file === file ? { path, range: rangeOf(span) } : editor.placeOf(span, workspace),
        );
        places.forEach((place, index) =>
          (changes[editor.uriOf(place.path)] ??= []).push({ range: place.range, newText: edits[index]!.text }),
        );
        const diagnostics = [shownAs(editor, path, diagnostic)];
        const action = {
          title,
          kind: CodeActionKind.QuickFix,
          diagnostics,
          isPreferred: fixes.length === 1,
          edit: { changes },
        };
        return places.every((place) => editor.isOwn(place.path)) ? [action] : [];
      })
      .flat();
  });
}

/** The modules of the project and of the standard library that export an unknown name. */
function importsFor(editor: Editor, path: string, module: Syntax.Module, { code, span }: Diagnostic): Fix[] {
  if (code !== 'name/unknown' && code !== 'name/unknown-type') return [];
  const word = textAt(span);
  const imported = new Set(module.imports.map(({ name }) => name.text));
  const roots = [...editor.searchFolders(path), editor.host.identify(editor.host.standardLibrary)];
  const names = roots.flatMap((root) =>
    sourcesIn([root]).paths.flatMap((each) => {
      const syntax =
        each !== path && editor.mayMention(each, word) ? editor.workspaceOf(each).syntaxOf(each) : undefined;
      const declares = syntax?.declarations.some(
        ({ name, kind }) => name.text === word && (code === 'name/unknown' || kind !== 'function'),
      );
      const isExported = syntax?.exports?.some(({ text }) => text === word) ?? true;
      return declares && isExported ? each.slice(joinPath(root, '').length, -'.enc'.length).replaceAll('/', '.') : [];
    }),
  );
  return [...new Set(names)]
    .filter((name) => /^[\p{ID_Continue}'.]+$/u.test(name) && !imported.has(name))
    .map((name) => addImport(module, name));
}
