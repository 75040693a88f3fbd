/** Chooses the JavaScript names of locals and imports. */
/** Names that a declaration of ours must not take: JavaScript's own words, and the globals that emitted code mentions. */
const reserved = new Set(
  `
  arguments await break case catch class const continue debugger default delete do else enum eval export extends false finally
  for function if implements import in instanceof interface let new null package private protected public return static super
  switch this throw true try typeof var void while with yield undefined NaN Infinity
`
    .trim()
    .split(/\s+/),
);

/** Gives symbols names that are as close to their hints as the names already in scope allow. */
export class Renamer {
  private readonly taken: Set<string>;
  private readonly names = new Map<object, string>();
  private readonly declared: { name: string; hint: string; suffix: number }[] = [];
  private readonly nextSuffix = new Map<string, number>();

  constructor(avoided: Iterable<string>) {
    this.taken = new Set([...reserved, ...avoided]);
  }

  /** A name that is free until the enclosing `scoped` ends. */
  fresh(hint: string): string {
    const first = this.nextSuffix.get(hint) ?? 0;
    let suffix = first;
    const nameFor = (n: number): string => (n === 0 ? hint : `${hint}$${n}`);
    while (this.taken.has(nameFor(suffix))) suffix += 1;
    const name = nameFor(suffix);
    this.taken.add(name);
    this.nextSuffix.set(hint, suffix + 1);
    this.declared.push({ name, hint, suffix: first });
    return name;
  }

  declare(symbol: { readonly hint: string }): string {
    const name = this.fresh(symbol.hint);
    this.names.set(symbol, name);
    return name;
  }

  nameOf(symbol: object): string {
    return this.names.get(symbol)!;
  }

  scoped<T>(build: () => T): T {
    const mark = this.declared.length;
    const result = build();
    while (this.declared.length > mark) {
      const { name, hint, suffix } = this.declared.pop()!;
      this.taken.delete(name);
      this.nextSuffix.set(hint, suffix);
    }
    return result;
  }
}
