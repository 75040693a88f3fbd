/** Checks a module's annotations, and makes the function from which `Reflect` learns of them. */
import type { Span } from '../diagnostics/source.ts';
import type * as Syntax from '../syntax/tree.ts';
import { impliedFunction } from './declarations/implied.ts';
import type { Checker } from './environment.ts';
import { Body } from './expressions/body.ts';
import { construct, unchecked } from './expressions/calls.ts';
import { referToFunction } from './expressions/references.ts';
import { functionTarget } from './expressions/targets.ts';
import { type AnnotationUse, type Callable, type CheckedModule, methodsOf } from './symbols.ts';
import type { Expr, ExprOf } from './tree.ts';
import { NULL, type Type } from './type.ts';

interface Site {
  readonly target: string;
  readonly kind: string;
  readonly annotations: readonly Syntax.Annotation[] | undefined;
  /** Set if the declaration is a function without type parameters, so that it can be a value. */
  readonly callable?: Callable;
}

export function hasAnnotations({ declarations }: Syntax.Module): boolean {
  return declarations.some(
    (each) =>
      each.kind !== 'typedef' &&
      [each, ...(each.kind === 'function' ? [] : [...each.fields, ...each.methods])].some(
        ({ annotations }) => annotations,
      ),
  );
}

function sitesOf({ functions, nominals }: CheckedModule): Site[] {
  const ofCallable = (callable: Callable): Site => {
    const { name, owner, home, syntax, typeParams } = callable;
    const type = owner ?? home;
    return {
      target: type ? `${type.name}.${name}` : name,
      kind: syntax.isConstant ? 'constant' : owner ? 'method' : 'function',
      annotations: syntax.annotations,
      callable: owner || syntax.isConstant || typeParams.length > 0 ? undefined : callable,
    };
  };
  const sites = [
    ...functions.map(ofCallable),
    ...nominals.flatMap((nominal): Site[] => [
      {
        target: nominal.name,
        kind: nominal.syntax.isRecord ? 'record' : nominal.syntax.kind,
        annotations: nominal.syntax.annotations,
      },
      ...[...nominal.fields.values()].map(({ name, syntax }) => ({
        target: `${nominal.name}.${name}`,
        kind: 'field',
        annotations: syntax.annotations,
      })),
      ...[...methodsOf(nominal), ...nominal.statics.values()].map(ofCallable),
    ]),
  ];
  return sites
    .filter(({ annotations }) => annotations)
    .sort((a, b) => a.annotations![0]!.span.start - b.annotations![0]!.span.start);
}

export function checkAnnotations(checker: Checker, checked: CheckedModule): CheckedModule['annotations'] {
  const { module } = checked;
  for (const { syntax } of checked.nominals) if (syntax.kind === 'annotation') checkAnnotationType(checker, syntax);
  if (!hasAnnotations(module.syntax)) return undefined;
  const span: Span = { file: module.syntax.file, start: 0, end: 0 };
  const lister = impliedFunction({ text: 'annotations$', span }, module, { kind: 'array', item: NULL });
  const body = new Body(checker, lister);
  const text = (value: string): Expr => ({ kind: 'constant', value, type: body.stringType, span });
  const nothing = (type: Type): Expr => ({ kind: 'constant', value: null, type, span });
  const uses: AnnotationUse[] = [];
  const rows = sitesOf(checked).flatMap(({ target, kind, annotations, callable }) =>
    annotations!.flatMap((annotation): Expr[] => {
      const value = checkUse(body, annotation);
      if (!value) return [];
      uses.push({ target, kind, value, written: annotation.args });
      const closure = callable
        ? referToFunction(body, functionTarget(callable), { typeArgs: [], args: [], span, hint: undefined })
        : nothing(NULL);
      const descriptor: Expr = {
        kind: 'operation',
        operation: 'describe',
        args: [nothing(closure.type)],
        type: body.stringType,
        span,
      };
      const items = [text(module.name), text(target), text(kind), value, descriptor, closure];
      return [{ kind: 'tuple', items, type: { kind: 'tuple', items: items.map(({ type }) => type) }, span }];
    }),
  );
  lister.body = { kind: 'array', items: rows, type: lister.result, span };
  return { lister, uses };
}

function checkUse(body: Body, { path, args, span }: Syntax.Annotation): ExprOf<'new'> | undefined {
  const definition = body.names.find('type', path);
  const nominal = definition && body.checker.environment.types.get(definition);
  if (nominal?.kind !== 'class' || nominal.syntax.kind !== 'annotation') {
    const hint = path.name.text === 'Test' ? 'add `import Test`' : `declare it: \`annotation ${path.name.text}\``;
    if (nominal)
      body.report('type/bad-annotation', path.span, `\`${path.name.text}\` is not an annotation`, {
        hint: 'name one that is declared with `annotation`',
      });
    else body.names.reportUnknown('type', path, 'annotation', [], undefined, hint);
    unchecked(body, args, span);
    return undefined;
  }
  const computed = args.map((arg) => (arg.kind === 'assign' ? arg.value : arg)).find((arg) => !isLiteral(arg));
  if (computed)
    return void body.report('type/bad-annotation', computed.span, 'the arguments of an annotation have to be literals');
  const value = construct(body, nominal, { typeArgs: [], args, span, hint: undefined });
  return value.kind === 'new' ? value : undefined;
}

/** Restricts the types of an annotation's fields, so that tools can read an annotation without running the program. */
function checkAnnotationType({ reporter }: Checker, { fields }: Syntax.Nominal): void {
  for (const { initial } of fields) {
    if (initial && !isLiteral(initial))
      reporter.report('type/bad-annotation', initial.span, 'the default values of an annotation have to be literals');
  }
}

function isLiteral(syntax: Syntax.Expr): boolean {
  if (syntax.kind === 'just') return isLiteral(syntax.item);
  if (syntax.kind === 'tuple' || syntax.kind === 'array') return syntax.items.every(isLiteral);
  return ['literal', 'nothing', 'error'].includes(syntax.kind);
}
