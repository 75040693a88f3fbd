import type { SourceFile, Span } from '../../diagnostics/source.ts';
import type { Cursor } from '../cursor.ts';
import type { Declaration, Expr, Import, Module, Name } from '../tree.ts';
import { atDeclaration, parseStatement } from './blocks.ts';
import { parseDeclaration } from './declarations.ts';

/** @param statements Where statements go, if they may stand among the declarations, as they may in the REPL. */
export function parseModule(cursor: Cursor, file: SourceFile, comments: readonly Span[], statements?: Expr[]): Module {
  const imports: Import[] = [];
  const embeds: Span[] = [];
  const declarations: Declaration[] = [];
  const header = cursor.is('module') && !statements ? cursor.recovering(() => parseHeader(cursor)) : undefined;
  while (!cursor.atEnd) {
    cursor.recovering(() => {
      if (cursor.is('import')) imports.push(parseImport(cursor));
      else if (cursor.is('EMBED') && (!statements || cursor.peek().kind === 'foreign'))
        embeds.push(parseTopLevelEmbed(cursor));
      else if (statements && !atDeclaration(cursor) && !cursor.is('case') && !cursor.is('end'))
        statements.push(parseStatement(cursor));
      else declarations.push(parseDeclaration(cursor));
    });
  }
  const { lostNames } = cursor;
  const module = {
    file,
    name: header?.name,
    exports: header?.exports,
    imports,
    embeds,
    declarations,
    comments,
    lostNames,
  };
  return statements ? { ...module, isInteractive: true } : module;
}

function parseHeader(cursor: Cursor): { name: Name; exports: Name[] | undefined } {
  cursor.advance();
  return { name: parseModuleName(cursor), exports: cursor.is('(') ? parseNames(cursor) : undefined };
}

export function parseModuleName(cursor: Cursor): Name {
  const start = cursor.token;
  const parts: string[] = [];
  do parts.push(cursor.name('the name of a module').text);
  while (cursor.accept('.'));
  return { text: parts.join('.'), span: cursor.spanFrom(start) };
}

function parseNames(cursor: Cursor): Name[] {
  return cursor.list('(', ')', () => cursor.name('the name of a function or type'));
}

export function parseImport(cursor: Cursor): Import {
  const start = cursor.advance();
  const qualified = cursor.accept('qualified');
  const isJavaScript = !qualified && cursor.peek().kind === 'string' && cursor.accept('js');
  const isPackage = cursor.token.kind === 'string';
  const name = isPackage
    ? { text: cursor.token.text, span: cursor.spanFrom(cursor.advance()) }
    : parseModuleName(cursor);
  let only: Name[] | undefined;
  let hiding: Name[] | undefined;
  let alias: Name | undefined;
  for (;;) {
    if (!only && cursor.is('(')) only = parseNames(cursor);
    else if (!hiding && cursor.accept('hiding')) hiding = parseNames(cursor);
    else if (!alias && cursor.accept('as')) alias = parseModuleName(cursor);
    else if (!cursor.token.startsLine)
      cursor.unexpected('the end of the import', {
        hint: name.text === 'js' ? 'write `import js "package" (names)`' : undefined,
      });
    else
      return {
        name,
        isPackage,
        isJavaScript,
        qualified,
        only,
        hiding: hiding ?? [],
        alias,
        span: cursor.spanFrom(start),
      };
  }
}

function parseTopLevelEmbed(cursor: Cursor): Span {
  const start = cursor.advance();
  if (cursor.token.kind !== 'foreign')
    cursor.unexpected('a block of C', { hint: 'an embedded expression belongs in a function' });
  cursor.advance();
  cursor.expect('END');
  return cursor.spanFrom(start);
}
