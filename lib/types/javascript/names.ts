/** Expressions that begin with a name which `import js` has brought. */
import { replaceWith, suggestName } from '../../diagnostics/fix.ts';
import { cover } from '../../diagnostics/source.ts';
import type * as Syntax from '../../syntax/tree.ts';
import { type Body, failed, type Hint } from '../expressions/body.ts';
import { isBuiltin } from '../expressions/builtins.ts';
import { unchecked } from '../expressions/calls.ts';
import type { CallSite } from '../expressions/generics.ts';
import { callMethod, selectField } from '../expressions/objects.ts';
import type { Expr } from '../tree.ts';
import {
  exportedValue,
  exportNamed,
  moduleOf,
  namedRoot,
  openRoot,
  reportNoExport,
  type Root,
  specifierOf,
  wordsOf,
} from './imports.ts';
import { callReference, findProperty, readReference, type Reference } from './members.ts';
import { ANY_MEMBER, type ScriptModule, scriptOf } from './script.ts';

/** `A.b.c`, and what is done with it. */
interface Use {
  readonly words: readonly Syntax.Name[];
  readonly form: 'read' | 'call' | 'new';
  readonly site: CallSite;
}

function useOf(syntax: Syntax.Expr, hint: Hint | undefined): Use | undefined {
  const use = (
    words: Syntax.Name[],
    form: Use['form'],
    typeArgs: CallSite['typeArgs'],
    args: CallSite['args'],
  ): Use => ({
    words,
    form,
    site: { typeArgs, args, span: syntax.span, hint },
  });
  switch (syntax.kind) {
    case 'name':
      return use(wordsOf(syntax.path), 'read', syntax.typeArgs, []);
    case 'call':
      return syntax.callee.kind === 'name'
        ? use(wordsOf(syntax.callee.path), 'call', syntax.callee.typeArgs, syntax.args)
        : undefined;
    case 'new':
      return syntax.type.kind === 'named'
        ? use(wordsOf(syntax.type.path), 'new', syntax.type.args, syntax.args)
        : undefined;
    case 'field':
    case 'method': {
      if (syntax.target.kind !== 'name' || syntax.optional) return undefined;
      const words = [...wordsOf(syntax.target.path), syntax.name];
      if (syntax.kind === 'field') return use(words, 'read', [], []);
      return syntax.send ? undefined : use(words, 'call', syntax.typeArgs, syntax.args);
    }
    default:
      return undefined;
  }
}

export function inferImported(body: Body, syntax: Syntax.Expr, hint: Hint | undefined): Expr | undefined {
  const use = body.names.scripts.length > 0 ? useOf(syntax, hint) : undefined;
  const first = use?.words[0];
  if (!first || body.has(first.text) || body.findHelper(first.text)) return undefined;
  const { names, checker } = body;
  if (names.own.function.has(first.text) || names.own.type.has(first.text)) return undefined;
  const root = namedRoot(names, first.text);
  if (root) return follow(body, root, use) ?? failed(syntax.span, [unchecked(body, use.site.args, syntax.span)]);

  const path = { namespace: undefined, name: first, span: first.span };
  const definition = names.find(use.form === 'new' ? 'type' : 'function', path);
  const isModule =
    use.words.length > 1 &&
    [...use.words.keys()].some(
      (at) =>
        at > 0 &&
        names.hasNamespace(
          use.words
            .slice(0, at)
            .map(({ text }) => text)
            .join('.'),
        ),
    );
  if (isModule || isBuiltin(path) || (definition && !definition.module.isStandard)) return undefined;
  const open = openRoot(checker.environment, names, first.text);
  // An import that has failed might have had the name, but is no reason to hide the library's.
  if (open && (!definition || moduleOf(checker.environment, open.from)))
    return follow(body, open, use) ?? failed(syntax.span, [unchecked(body, use.site.args, syntax.span)]);
  return definition || names.find('type', path) ? undefined : reportUnlisted(body, use);
}

/** Resolves a path that starts at a JavaScript import. Gives `undefined` after an error. */
function follow(body: Body, { from, isAlias }: Root, { words, form, site }: Use): Expr | undefined {
  const { environment } = body.checker;
  const module = moduleOf(environment, from);
  if (!module) return undefined;
  const [first] = words as [Syntax.Name];
  // Where no export follows it, a module's alias stands for its default export.
  const isWhole = isAlias && (!words[1] || isOfDefault(module, words[1].text));
  const [name, ...rest] = words.slice(isAlias && !isWhole ? 1 : 0) as [Syntax.Name, ...Syntax.Name[]];
  const specifier = specifierOf(from);
  const found = isWhole
    ? (exportedValue(module, 'default') ?? (form === 'read' ? { name: '*', member: ANY_MEMBER } : undefined))
    : exportedValue(module, name.text);
  if (!found) {
    if (isWhole || exportNamed(module, name.text)) {
      const problem = isWhole ? 'has no default export' : `exports \`${name.text}\` as a type, which is no value`;
      body.report('foreign/unknown-export', name.span, `\`${specifier}\` ${problem}`, {
        hint: isWhole
          ? `name one of its exports: \`${name.text}.${module.names()[0] ?? 'name'}\``
          : 'an object of an interface is written `{name: value}`',
      });
    } else if (isAlias) reportNoExport(environment, from, name);
    return undefined;
  }
  const code = { kind: 'export', specifier, name: found.name, isModule: module.isModule } as const;
  let reference: Reference = { code, args: [], member: found.member, name };
  for (const [index, word] of rest.entries()) {
    const value = readReference(reference, cover(first.span, reference.name.span));
    if (!scriptOf(value.type)) return followEncore(body, value, { words: rest.slice(index), form, site });
    const property = findProperty(body, value, word);
    if (!property) return undefined;
    reference = property;
  }
  return form === 'read' ? readReference(reference, site.span) : callReference(body, reference, form, site);
}

function isOfDefault(module: ScriptModule, name: string): boolean {
  const type = exportNamed(module, name) ? undefined : module.value('default')?.type;
  return type !== undefined && scriptOf(type)?.member(name) !== undefined;
}

/** The rest of a path that has reached a value of Encore's, as in `EOL.length()`. */
function followEncore(body: Body, value: Expr, { words, form, site }: Use): Expr {
  return words.reduce(
    (target, word) =>
      word === words.at(-1) && form !== 'read'
        ? callMethod(body, target, word, false, site)
        : selectField(body, target, word, cover(value.span, word.span)),
    value,
  );
}

/** Reports a name that nothing has, if the imports of JavaScript tell more about it than the usual message would. */
function reportUnlisted(body: Body, { words, site }: Use): Expr | undefined {
  const { text, span } = words[0]!;
  const { scripts, module } = body.names;
  if (module.syntax.lostNames.has(text) || body.checker.reporter.isFlooded(span)) return undefined;
  const holder = scripts.find((from) => moduleOf(body.checker.environment, from)?.names().includes(text));
  const listed = scripts.flatMap(({ syntax: { alias, only = [] } }) => (alias ? [alias, ...only] : only));
  const qualified = holder?.syntax.alias && `${holder.syntax.alias.text}.${text}`;
  const advice = !holder
    ? suggestName(
        { text, span },
        listed.map((name) => name.text),
      )
    : qualified
      ? { hint: `write \`${qualified}\``, fix: replaceWith(span, qualified) }
      : { hint: `the import of \`${specifierOf(holder)}\` leaves \`${text}\` out` };
  if (!advice) return undefined;
  body.report('name/unknown', span, `there is nothing named \`${text}\``, advice);
  return unchecked(body, site.args, site.span);
}
