/** What importers see of each module, and whether a new version changes that. */
import { factsOf } from '../../types/facts.ts';
import { importsJavaScript } from '../../types/javascript/script.ts';
import { hasAnnotations } from '../../types/reflection.ts';
import { type CheckedModule, declaredCallables } from '../../types/symbols.ts';
import { templatesOf } from '../../types/templates.ts';
import type { Graph, Unit } from './graph.ts';
import type { Outline } from './outline.ts';

/** What a version of a module declares, as plain data. */
export interface Description {
  /** Its declarations and what its bodies add to them, or the digest of that. */
  readonly own: string;
  /** The imports that its declarations may refer to, by their places in `Graph.importsOf`. */
  readonly mentions: readonly number[];
  /** Whether it has C or annotations. Those matter to all the modules that can reach them. */
  readonly isPervasive: boolean;
}

interface Surface {
  readonly description: Description;
  /** A new version that gives the same keeps the surface. */
  readonly key: readonly unknown[];
  /** The same, for another process. */
  readonly digest: string;
  readonly leadsToPervasive: boolean;
  /** Absent until it is needed, if the module's check was a saved one. */
  symbols?: CheckedModule;
}

export function same(a: readonly unknown[], b: readonly unknown[] | undefined): boolean {
  return a.length === b?.length && a.every((item, index) => item === b[index]);
}

export class Surfaces {
  private readonly surfaces = new Map<Unit, Surface>();
  /** Nothing tells a later process whether the types of an `import js` are still the same. */
  private readonly nonce = String(Math.random());

  /** @param areGrouped Whether two units import each other. */
  constructor(
    private readonly graph: Graph,
    private readonly areGrouped: (a: Unit, b: Unit) => boolean,
    private readonly digest: ((text: string) => string) | undefined,
  ) {}

  /** What a unit sees of another. Those of its own group are checked with it. */
  seen(unit: Unit, other: Unit | undefined): unknown {
    return other && (this.areGrouped(unit, other) ? other : this.surfaces.get(other));
  }

  digestSeen(unit: Unit, other: Unit | undefined): string {
    return !other ? '' : this.areGrouped(unit, other) ? other.identity : this.digestOf(other);
  }

  digestOf(unit: Unit): string {
    return this.surfaces.get(unit)?.digest ?? '';
  }

  descriptionOf(unit: Unit): Description {
    return this.surfaces.get(unit)!.description;
  }

  mentionedBy(unit: Unit, { mentions } = this.descriptionOf(unit)): Unit[] {
    const imports = this.graph.importsOf(unit);
    return mentions.flatMap((index) => imports[index] ?? []);
  }

  symbolsOf(unit: Unit): CheckedModule | undefined {
    return this.surfaces.get(unit)?.symbols;
  }

  lacksSymbols(unit: Unit): boolean {
    return this.surfaces.has(unit) && !this.symbolsOf(unit);
  }

  supply(unit: Unit, symbols: CheckedModule): void {
    this.surfaces.get(unit)!.symbols = symbols;
  }

  withdraw(unit: Unit): void {
    this.surfaces.delete(unit);
  }

  describe(unit: Unit, checked: CheckedModule, outline: Outline): Description {
    const { graph } = this;
    const { module } = checked;
    const { id, syntax, compiled } = module;
    // Importers get copies of a template's code, with all that it uses.
    const isWhole = hasTemplates(checked);
    // A signature's type is the prelude's, or one of an import whose name is a word of the outline.
    const words = new Set(outline.text.match(/[\p{ID_Continue}']+/gu));
    const hasWord = (target: Unit): boolean | undefined =>
      graph.moduleOf(target)?.syntax.declarations.some(({ kind, name }) => kind !== 'function' && words.has(name.text));
    const edges = graph.edgesOf(unit).flatMap(({ syntax: { isTransitive }, target }, index) => {
      const isMentioned =
        isWhole ||
        isTransitive ||
        (target && (this.areGrouped(unit, target) || this.surfaces.get(target)?.leadsToPervasive || hasWord(target)));
      return isMentioned ? graph.prelude.length + index : [];
    });
    const own = [
      id,
      isWhole ? syntax.file.text : outline.text,
      compiled ? JSON.stringify(compiled.facts) : outline.keyOf(factsOf(checked)),
      [...syntax.lostNames].join(),
      importsJavaScript(module) ? this.nonce : '',
    ].join('\0');
    return {
      own: this.digest?.(own) ?? own,
      mentions: [...graph.prelude.keys(), ...edges],
      isPervasive: syntax.embeds.length > 0 || hasAnnotations(syntax),
    };
  }

  /** Takes in a new version of a group, and tells whether importers now see its symbols. */
  publish(group: readonly Unit[], descriptions: readonly Description[], versions?: readonly CheckedModule[]): boolean {
    const mentioned = group.map((unit, index) => this.mentionedBy(unit, descriptions[index]));
    const keys = group.map((unit, index) => [
      descriptions[index]!.own,
      ...mentioned[index]!.map((other) => this.seen(unit, other)),
    ]);
    const isSame = group.every((unit, index) => same(keys[index]!, this.surfaces.get(unit)?.key));
    if (isSame && !versions?.some(hasTemplates)) {
      const isTaken = this.lacksSymbols(group[0]!);
      versions?.forEach((latest, index) =>
        isTaken ? this.supply(group[index]!, latest) : graftBodies(latest, this.symbolsOf(group[index]!)!),
      );
      return isTaken;
    }
    const outside = mentioned.flat().filter((other) => !this.areGrouped(group[0]!, other));
    const leadsToPervasive =
      descriptions.some(({ isPervasive }) => isPervasive) ||
      outside.some((other) => this.surfaces.get(other)?.leadsToPervasive);
    const parts = [...descriptions.map(({ own }) => own), ...outside.map((other) => this.digestOf(other))];
    const digest = this.digest?.(parts.join()) ?? '';
    group.forEach((unit, index) =>
      this.surfaces.set(unit, {
        description: descriptions[index]!,
        key: keys[index]!,
        digest: `${digest} ${index}`,
        leadsToPervasive,
        symbols: versions?.[index],
      }),
    );
    return true;
  }
}

export function hasTemplates(checked: CheckedModule): boolean {
  return checked.module.syntax.file.text.includes('template') && templatesOf(checked).length > 0;
}

/** The few checks that follow calls into other modules have to find the latest bodies there. */
function graftBodies(latest: CheckedModule, surface: CheckedModule): void {
  const callables = declaredCallables(latest);
  declaredCallables(surface).forEach((callable, index) => {
    const { body, params } = callables[index]!;
    callable.body = body;
    for (const [at, { fallback }] of callable.params.entries())
      if (fallback) fallback.body = params[at]!.fallback!.body;
  });
}
