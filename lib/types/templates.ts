/** Which declarations have `template` parameters, and whether their code can stand in another module. */
import { type Callable, type CheckedModule, methodsOf, type Nominal, type TypeParam, withLifted } from './symbols.ts';
import { someExpr } from './tree.ts';

export function isTemplateParam({ retention }: TypeParam): boolean {
  return retention === 'template';
}

export function callablesIn(declaration: Callable | Nominal): Callable[] {
  const own = 'methods' in declaration ? [...methodsOf(declaration), ...declaration.statics.values()] : [declaration];
  return own.flatMap(withLifted);
}

/** The functions and classes of a module in which there is some `template` parameter. */
export function templatesOf({ functions, nominals }: CheckedModule): (Callable | Nominal)[] {
  return [...functions, ...nominals].filter((declaration) =>
    [declaration, ...callablesIn(declaration)].some(({ typeParams }) => typeParams.some(isTemplateParam)),
  );
}

/**
 * Whether a template can be copied into another module. JavaScript and C are found from the module that names them, so
 * code that uses them cannot.
 */
export function canTravel(declaration: Callable | Nominal): boolean {
  return callablesIn(declaration).every(
    ({ body }) => body && !someExpr(body, ({ kind }) => kind === 'embed' || kind === 'embedC' || kind === 'script'),
  );
}

/**
 * The templates whose bodies go into the interface file. Their copies must not need a package that their users lack.
 */
export function publishedTemplates(checked: CheckedModule): (Callable | Nominal)[] {
  const { module } = checked;
  if (module.syntax.isClassic || [...module.imports.values()].some(({ compiled }) => compiled?.package)) return [];
  return templatesOf(checked).filter(canTravel);
}
