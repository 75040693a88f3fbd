/** Checks that each type given to `to_json` or `from_json` has a JSON form. */
import type { Reporter } from '../../diagnostics/diagnostic.ts';
import type { Span } from '../../diagnostics/source.ts';
import type { Checker } from '../environment.ts';
import { quoted, showType } from '../show.ts';
import type { Callable, Nominal, TypeParam } from '../symbols.ts';
import { isTemplateParam } from '../templates.ts';
import { walk } from '../tree.ts';
import { isTooLarge, sameTypes, type Type } from '../type.ts';
import { JSON_MODULE, type JsonForm, jsonFormOf, type Member, type Variant } from './forms.ts';
import { type JsonUse, jsonUsesOf } from './uses.ts';

/** A generic type that mentions itself with ever larger arguments has no end of instances. */
const MAX_INSTANCES = 200;

export function checkJsonUses({ reporter, instantiations }: Checker, callables: readonly Callable[]): void {
  if (!instantiations.some(({ param }) => isTemplateParam(param) || param.home?.module.id === JSON_MODULE)) return;
  for (const callable of callables) {
    if (!callable.body) continue;
    walk(callable.body, (expr) => {
      for (const use of jsonUsesOf(expr, callable.module)) new UseCheck(reporter, callable, use, expr.span).run();
      return true;
    });
  }
}

class UseCheck {
  /** The types to look at, each with the field that has it. It is a list, since a chain of records may be long. */
  private readonly pending: [Type, Member | undefined][];
  private readonly instances = new Map<Nominal, (readonly Type[])[]>();
  private hasFailed = false;

  constructor(
    private readonly reporter: Reporter,
    private readonly callable: Callable,
    private readonly use: JsonUse,
    private readonly span: Span,
  ) {
    this.pending = [[use.type, undefined]];
  }

  run(): void {
    for (const [type, member] of this.pending) if (!this.hasFailed) this.visit(type, jsonFormOf(type), member);
    const { shared } = this.use;
    if (this.hasFailed || !shared) return;
    const message = `the template \`${shared.name}\` ${shared.reason}, so it is not copied and cannot know the JSON form of its type`;
    this.reporter.report('json/unknown-type', this.span, message, {
      hint: 'let it take `to_json` or `from_json` as a function from its caller',
    });
  }

  private visit(type: Type, form: JsonForm, member: Member | undefined): void {
    switch (form.kind) {
      case 'scalar':
      case 'text':
      case 'value':
        return;
      case 'never':
        if (this.use.direction === 'read' && this.use.type.kind === 'never')
          this.report(
            'json/unknown-type',
            'nothing here tells which type to read',
            undefined,
            'write `from_json[T](text)`',
          );
        return;
      case 'maybe':
      case 'array':
      case 'collection':
        return void this.pending.push([form.item, member]);
      case 'tuple':
        return form.items.forEach((item) => this.pending.push([item, member]));
      case 'record':
        return this.variant(form.variant, undefined);
      case 'data':
        this.distinct(
          form.variants.map(({ tag }) => tag),
          `cases of ${quoted(type)} have the tag`,
        );
        return form.variants.forEach((variant) => this.variant(variant, form.tagKey));
      case 'param':
        return this.param(form.type.param, member);
      case 'none':
        return this.report(
          'json/no-form',
          `${quoted(type)} has no JSON form, since it is ${form.what}`,
          member,
          form.hint,
        );
    }
  }

  private variant({ type, members }: Variant, tagKey: string | undefined): void {
    const known = this.instances.get(type.nominal) ?? [];
    if (known.some((args) => sameTypes(args, type.args))) return;
    this.instances.set(type.nominal, [...known, type.args]);
    if (known.length >= MAX_INSTANCES || isTooLarge(type)) {
      const message = `\`${type.nominal.name}\` has no JSON form, since it contains itself with ever larger type arguments`;
      return this.report('json/no-form', message, undefined, 'let it mention itself only with its own type parameters');
    }
    this.distinct(
      [...members.map(({ key }) => key), ...(tagKey ? [tagKey] : [])],
      `fields of \`${type.nominal.name}\` have the key`,
    );
    for (const member of members) this.pending.push([member.type, member]);
  }

  private distinct(names: readonly string[], what: string): void {
    const seen = new Set<string>();
    const twice = names.find((name) => seen.size === seen.add(name).size);
    if (twice !== undefined) this.report('json/duplicate-name', `two ${what} ${JSON.stringify(twice)}`);
  }

  private param(param: TypeParam, member: Member | undefined): void {
    const { owner } = this.callable;
    const { name } = param;
    const ofTrait = owner?.kind === 'trait' && owner.typeParams.includes(param);
    if (isTemplateParam(param) && !ofTrait) return;
    // That an erased parameter cannot be given to a template has been reported already.
    if (this.use.through && !param.retention) return void (this.hasFailed = true);
    const asFunction =
      this.use.direction === 'read'
        ? `\`String -> ${name}\`, and pass \`from_json\``
        : `\`${name} -> String\`, and pass \`to_json\``;
    this.report(
      'json/unknown-type',
      `the JSON form of \`${name}\` is not known, since ${ofTrait ? 'the methods of a trait are not copied' : 'the type parameter is erased'}`,
      member,
      `${ofTrait ? '' : `declare it as \`template ${name}\`; or `}take a function ${asFunction}`,
    );
  }

  private report(
    code: `json/${'no-form' | 'unknown-type' | 'duplicate-name'}`,
    problem: string,
    member?: Member,
    hint?: string,
  ): void {
    if (this.hasFailed) return;
    this.hasFailed = true;
    const { direction, type, through } = this.use;
    const { field } = member ?? {};
    const user = `\`${through ?? (direction === 'read' ? 'from_json' : 'to_json')}\``;
    const start = field
      ? `${user} cannot ${direction} the field \`${field.owner.name}.${field.name}\`: `
      : through
        ? `${user} has to ${direction} \`${showType(type)}\` as JSON: `
        : '';
    this.reporter.report(code, this.span, start + problem, {
      hint,
      notes: field && [{ span: field.syntax.name.span, text: 'the field is declared here' }],
    });
  }
}
