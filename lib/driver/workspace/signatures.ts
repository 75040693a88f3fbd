/** What importers see of each module, and whether a new version changes that. */
import { factsOf } from '../../types/facts.ts';
import { importsJavaScript } from '../../types/javascript/script.ts';
import { hasAnnotations } from '../../types/reflection.ts';
import { type CheckedModule, declaredCallables } from '../../types/symbols.ts';
import { templatesOf } from '../../types/templates.ts';
import type { Graph, ModuleNode } from './graph.ts';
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

interface ModuleSignature {
  readonly description: Description;
  /** A new version of the module keeps the signature if its key is equal. */
  readonly key: readonly unknown[];
  /** The digest by which another process can compare the signature. */
  readonly digest: string;
  readonly leadsToPervasive: boolean;
  /** Absent until it is needed, if the module's check was a saved one. */
  symbols?: CheckedModule;
}

export function same(a: readonly unknown[], b: readonly unknown[] | undefined): boolean {
  return a.length === b?.length && a.every((item, index) => item === b[index]);
}

export class ModuleSignatures {
  private readonly signatures = new Map<ModuleNode, ModuleSignature>();
  /** Nothing tells a later process whether the types of an `import js` are still the same. */
  private readonly nonce = String(Math.random());

  /** @param areGrouped Whether two nodes import each other. */
  constructor(
    private readonly graph: Graph,
    private readonly areGrouped: (a: ModuleNode, b: ModuleNode) => boolean,
    private readonly digest: ((text: string) => string) | undefined,
  ) {}

  /** What a node sees of another. Those of its own group are checked with it. */
  seen(node: ModuleNode, other: ModuleNode | undefined): unknown {
    return other && (this.areGrouped(node, other) ? other : this.signatures.get(other));
  }

  digestSeen(node: ModuleNode, other: ModuleNode | undefined): string {
    return !other ? '' : this.areGrouped(node, other) ? other.identity : this.digestOf(other);
  }

  digestOf(node: ModuleNode): string {
    return this.signatures.get(node)?.digest ?? '';
  }

  descriptionOf(node: ModuleNode): Description {
    return this.signatures.get(node)!.description;
  }

  mentionedBy(node: ModuleNode, { mentions } = this.descriptionOf(node)): ModuleNode[] {
    const imports = this.graph.importsOf(node);
    return mentions.flatMap((index) => imports[index] ?? []);
  }

  symbolsOf(node: ModuleNode): CheckedModule | undefined {
    return this.signatures.get(node)?.symbols;
  }

  lacksSymbols(node: ModuleNode): boolean {
    return this.signatures.has(node) && !this.symbolsOf(node);
  }

  supply(node: ModuleNode, symbols: CheckedModule): void {
    this.signatures.get(node)!.symbols = symbols;
  }

  withdraw(node: ModuleNode): void {
    this.signatures.delete(node);
  }

  describe(node: ModuleNode, checked: CheckedModule, outline: Outline): Description {
    const { graph } = this;
    const { module } = checked;
    const { id, syntax, compiled } = module;
    // Importers get copies of a template's code, with all that it uses.
    const isWhole = hasTemplates(checked);
    // A signature's type is the prelude's, or one of an import whose name is a word of the outline.
    const words = new Set(outline.text.match(/[\p{ID_Continue}']+/gu));
    const hasWord = (target: ModuleNode): boolean | undefined =>
      graph.moduleOf(target)?.syntax.declarations.some(({ kind, name }) => kind !== 'function' && words.has(name.text));
    const edges = graph.edgesOf(node).flatMap(({ syntax: { isTransitive }, target }, index) => {
      const isMentioned =
        isWhole ||
        isTransitive ||
        (target && (this.areGrouped(node, target) || this.signatures.get(target)?.leadsToPervasive || hasWord(target)));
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
  publish(
    group: readonly ModuleNode[],
    descriptions: readonly Description[],
    versions?: readonly CheckedModule[],
  ): boolean {
    const mentioned = group.map((node, index) => this.mentionedBy(node, descriptions[index]));
    const keys = group.map((node, index) => [
      descriptions[index]!.own,
      ...mentioned[index]!.map((other) => this.seen(node, other)),
    ]);
    const isSame = group.every((node, index) => same(keys[index]!, this.signatures.get(node)?.key));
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
      outside.some((other) => this.signatures.get(other)?.leadsToPervasive);
    const parts = [...descriptions.map(({ own }) => own), ...outside.map((other) => this.digestOf(other))];
    const digest = this.digest?.(parts.join()) ?? '';
    group.forEach((node, index) =>
      this.signatures.set(node, {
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
function graftBodies(latest: CheckedModule, signature: CheckedModule): void {
  const callables = declaredCallables(latest);
  declaredCallables(signature).forEach((callable, index) => {
    const { body, params } = callables[index]!;
    callable.body = body;
    for (const [at, { fallback }] of callable.params.entries())
      if (fallback) fallback.body = params[at]!.fallback!.body;
  });
}
