/** The brace syntax of 2014 to 2016. What it means differently from the modern one is spelt out in the tree that it gives. */
import { Reporter } from '../../diagnostics/diagnostic.ts';
import type { SourceFile, Span } from '../../diagnostics/source.ts';
import { parseImport, parseModuleName } from '../modern/module.ts';
import { describeToken } from '../token.ts';
import type { Declaration, Import, Module, Name, Typedef } from '../tree.ts';
import { parseCallable } from './callables.ts';
import { Initialisers } from './initialisers.ts';
import { ClassicLexer } from './lexer.ts';
import { impliedImport } from './nodes.ts';
import { parseNominal } from './nominals.ts';
import { Reader } from './reader.ts';
import { parseDeclaredName, parseType, parseTypeParams } from './types.ts';
import { Vocabulary } from './vocabulary.ts';

const nominalWords = new Set(['class', 'passive', 'shared', 'trait']);

/** As in the modern parser, indentation is trusted only in a second attempt at a faulty file, to tell where a `}` is missing. */
export function parseClassic(file: SourceFile, reporter: Reporter): Module {
  const { tokens, comments } = new ClassicLexer(file, reporter).run();
  const vocabulary = new Vocabulary(tokens);
  const attempt = (trustsLayout: boolean, demoted: ReadonlySet<string> = new Set()): [Module, Reader] => {
    const reader = new Reader(tokens, new Reporter(), trustsLayout, vocabulary, new Initialisers(vocabulary, demoted));
    return [parseModule(reader, file, comments), reader];
  };
  let [module, reader] = attempt(false);
  const { errorCount, diagnostics } = reader.reporter;
  const unclosed = diagnostics.filter(({ code }) => code === 'syntax/missing-brace').length;
  if (unclosed > 0) {
    const second = attempt(true);
    // One `}` taken by the wrong block hides every later missing one, so it counts for more.
    if (second[1].reporter.errorCount <= errorCount + 2 * unclosed) [module, reader] = second;
  }
  const demoted = reader.initialisers.toDemote();
  if (demoted.size > 0) [module, reader] = attempt(reader.trustsLayout, demoted);
  for (const diagnostic of reader.reporter.diagnostics) reporter.add(diagnostic);
  return module;
}

function parseModule(reader: Reader, file: SourceFile, comments: readonly Span[]): Module {
  const imports: Import[] = [];
  const embeds: Span[] = [];
  const declarations: Declaration[] = [];
  const name = reader.is('bundle') ? reader.recover('declaration', () => parseBundle(reader, file)) : undefined;
  while (!reader.atEnd) {
    reader.recover('declaration', () => {
      if (reader.is('import')) imports.push(transitive(parseImport(reader)));
      else if (reader.is('embed')) embeds.push(parseTopLevelEmbed(reader));
      else declarations.push(parseDeclaration(reader));
    });
  }
  if (reader.combinators.size > 0) imports.push(impliedImport('ParT.ParT', [...reader.combinators.values()]));
  const { lostNames, mentioned } = reader;
  for (const declaration of declarations) mentioned.delete(declaration.name.text);
  const freeNames = [...mentioned.values()];
  return {
    file,
    isClassic: true,
    name,
    exports: undefined,
    imports,
    embeds,
    declarations,
    comments,
    lostNames,
    freeNames,
  };
}

/** Nothing required a bundle to be named after its file. */
function parseBundle(reader: Reader, { path }: SourceFile): Name | undefined {
  reader.advance();
  const name = parseModuleName(reader);
  reader.expect('where');
  return `/${path}`.endsWith(`/${name.text.split('.').at(-1)}.enc`) ? name : undefined;
}

/** A classic program had one name space, so each import also brings in what its module imports. */
function transitive(syntax: Import): Import {
  const isPlain = !syntax.qualified && !syntax.only && syntax.hiding.length === 0;
  return isPlain ? { ...syntax, isTransitive: true } : syntax;
}

function parseTopLevelEmbed(reader: Reader): Span {
  const start = reader.advance();
  if (reader.token.kind !== 'foreign')
    reader.fail('syntax/unexpected', start, 'an embedded expression belongs in a function', {
      hint: 'put a block of C before the first class or function',
    });
  reader.advance();
  reader.expect('end');
  return reader.spanFrom(start);
}

function parseDeclaration(reader: Reader): Declaration {
  const start = reader.token;
  if (reader.atDeclaration()) reader.forgetFailure();
  if (reader.is('def')) return parseCallable(reader, reader.advance(), 'the name of a function');
  if (reader.is('typedef')) return parseTypedef(reader);
  if (reader.isAny(nominalWords)) return parseNominal(reader);
  if (reader.is('}'))
    reader.fail('syntax/unexpected', start, 'this `}` closes nothing', {
      hint: 'remove it, or look above for a missing `{`',
    });
  return reader.fail('syntax/unexpected', start, `expected a declaration, but found ${describeToken(start)}`, {
    hint:
      start.indent > 0
        ? 'a body is one expression: put several between `{` and `}`, with `;` between them'
        : "a file holds classes, traits, functions and typedefs; statements go in `Main`'s `main`",
  });
}

function parseTypedef(reader: Reader): Typedef {
  const start = reader.advance();
  const name = parseDeclaredName(reader, 'the name of a type');
  const typeParams = parseTypeParams(reader);
  reader.expect('=');
  return { kind: 'typedef', name, typeParams, type: parseType(reader), span: reader.spanFrom(start) };
}
