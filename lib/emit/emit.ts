/** Emitting's entry: from a module's IR to the text of an ES module and its source map. */
import { generate } from 'astring';
import type * as ES from 'estree';
import { SourceMapGenerator } from 'source-map';
import type { SourceFile } from '../diagnostics/source.ts';
import type * as ir from '../ir/ir.ts';
import { identifier, IDENTIFIER, stringLiteral, Translator } from './estree.ts';
import { Renamer } from './renamer.ts';

export interface EmitOptions {
  readonly source: SourceFile;
  /** How the map names the source. */
  readonly sourceUrl: (file: SourceFile) => string;
  readonly specifierOf: (home: Exclude<ir.Home, { kind: 'here' }>) => string;
  /** A last step before the tree is printed. */
  readonly rewrite?: (program: ES.Program) => ES.Program;
}

export interface Emitted {
  readonly code: string;
  /** As JSON. */
  readonly map: string;
}

export function emitModule(module: ir.Module, { source, sourceUrl, specifierOf, rewrite }: EmitOptions): Emitted {
  const program: ES.Program = { type: 'Program', sourceType: 'module', body: translateModule(module, specifierOf) };
  const generator = new SourceMapGenerator({ skipValidation: true });
  const urls = new Map<SourceFile, string>();
  const urlOf = (file: SourceFile): string => {
    if (!urls.has(file)) generator.setSourceContent(urls.set(file, sourceUrl(file)).get(file)!, file.text);
    return urls.get(file)!;
  };
  urlOf(source);
  const sourceMap = {
    addMapping({
      original,
      generated,
    }: {
      original: ES.Position & { file?: SourceFile };
      generated: ES.Position;
    }): void {
      generator.addMapping({ source: urlOf(original.file ?? source), original, generated: { ...generated } });
    },
  };
  const code = generate(rewrite?.(program) ?? program, { sourceMap: sourceMap as SourceMapGenerator });
  return { code, map: generator.toString() };
}

function translateModule(module: ir.Module, specifierOf: EmitOptions['specifierOf']): ES.Program['body'] {
  const names = new Renamer(module.foreignNames);
  const own = new Map(module.definitions.map(({ name }) => [name, names.fresh(name)]));
  const imports = new Map<string, Map<string, string>>();
  const sourceOf = (home: ir.Home): string | undefined =>
    home.kind === 'here' || (home.kind === 'module' && home.id === module.id) ? undefined : specifierOf(home);
  for (const home of module.loads ?? []) imports.set(sourceOf(home)!, new Map());
  // Imports are named before any local is, so that no local hides one.
  forEachGlobal(module.definitions, (home, name) => {
    const specifier = sourceOf(home);
    if (specifier === undefined) return;
    const bindings = imports.get(specifier) ?? new Map<string, string>();
    imports.set(specifier, bindings);
    const hint = IDENTIFIER.test(name) ? name : 'foreign';
    if (!bindings.has(name)) bindings.set(name, names.fresh(home.kind === 'module' ? hint : `$${hint}`));
  });
  const translator = new Translator(names, (home, name) => {
    const specifier = sourceOf(home);
    return (specifier === undefined ? own : imports.get(specifier)!).get(name)!;
  });

  const declarations = module.definitions.flatMap((definition): ES.Program['body'] => {
    if (definition.kind === 'effect')
      return [{ type: 'ExpressionStatement', expression: translator.expression(definition.value) }];
    const id = identifier(own.get(definition.name)!, definition.span);
    const declaration: ES.Declaration =
      definition.kind === 'function'
        ? { type: 'FunctionDeclaration', id, loc: id.loc, ...translator.code(definition.code) }
        : definition.kind === 'constant'
          ? translator.constant(id, definition.value)
          : { type: 'ClassDeclaration', id, superClass: null, decorators: [], body: translator.classBody(definition) };
    if (!definition.isExported) return [declaration];
    if (id.name === definition.name)
      return [{ type: 'ExportNamedDeclaration', declaration, specifiers: [], attributes: [] }];
    const specifier: ES.ExportSpecifier = {
      type: 'ExportSpecifier',
      local: identifier(id.name),
      exported: identifier(definition.name),
    };
    return [declaration, { type: 'ExportNamedDeclaration', specifiers: [specifier], attributes: [] }];
  });
  return [...[...imports].flatMap(([specifier, bindings]) => importDeclarations(specifier, bindings)), ...declarations];
}

/** The name `*` is the whole module. */
function importDeclarations(specifier: string, bindings: Map<string, string>): ES.ImportDeclaration[] {
  const whole = bindings.get('*');
  bindings.delete('*');
  const named = importDeclaration(specifier, bindings);
  if (!whole) return [named];
  const specifiers = [{ type: 'ImportNamespaceSpecifier', local: identifier(whole) } as const];
  return [{ ...named, specifiers }, ...(bindings.size > 0 ? [named] : [])];
}

function importDeclaration(specifier: string, bindings: ReadonlyMap<string, string>): ES.ImportDeclaration {
  const specifiers = [...bindings].map(([name, local]): ES.ImportSpecifier =>
    // astring prints the `name` of what is imported, so one that is no identifier is given as the text of a string.
    ({
      type: 'ImportSpecifier',
      imported: identifier(IDENTIFIER.test(name) ? name : stringLiteral(name).raw!),
      local: identifier(local),
    }),
  );
  return { type: 'ImportDeclaration', source: stringLiteral(specifier), specifiers, attributes: [] };
}

const leaves = new Set(['span', 'bounds', 'local', 'label', 'params', 'types']);

function forEachGlobal(node: unknown, visit: (home: ir.Home, name: string) => void): void {
  if (typeof node !== 'object' || node === null) return;
  if (Array.isArray(node)) return node.forEach((item) => forEachGlobal(item, visit));
  const expr = node as ir.Expr;
  if (expr.kind === 'global') visit(expr.home, expr.name);
  else if (expr.kind === 'foreign') forEachGlobal(expr.args, visit);
  else for (const key in node) if (!leaves.has(key)) forEachGlobal(node[key as keyof typeof node], visit);
}
