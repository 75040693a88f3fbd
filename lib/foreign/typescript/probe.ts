/**
 * Questions to TypeScript's checker, put as a line of TypeScript. So overloads, inference and conditional types are its work.
 *
 * A new program for each question would take a fresh checker, and a fifth of a second. Instead the line is parsed by itself
 * and handed to the checker that is there, with names for types that it already has. That needs the few functions below,
 * which TypeScript has but does not declare; the dependency is pinned to one minor version.
 */
import type TS from 'typescript';

interface Undeclared {
  createSymbol(flags: TS.SymbolFlags, name: string): TS.Symbol & { links: { declaredType?: TS.Type } };
  createAnonymousType(
    symbol: undefined,
    members: Map<string, TS.Symbol>,
    calls: readonly TS.Signature[],
    constructs: readonly TS.Signature[],
    indexes: readonly TS.IndexInfo[],
  ): TS.Type;
  getDiagnostics(file: TS.SourceFile): TS.Diagnostic[];
}

export type Checker = TS.TypeChecker & Undeclared;

export interface Answer {
  readonly statement: TS.Statement;
  readonly problems: readonly TS.Diagnostic[];
}

export class Oracle {
  readonly checker: Checker;
  private questions = 0;

  constructor(
    readonly ts: typeof TS,
    readonly program: TS.Program,
  ) {
    this.checker = program.getTypeChecker() as Checker;
  }

  ask(text: string, names: ReadonlyMap<string, TS.Symbol>): Answer {
    const { ts, checker, program } = this;
    const file = ts.createSourceFile(
      `/question ${++this.questions}.mts`,
      `${text};export {}`,
      ts.ScriptTarget.Latest,
      true,
    );
    (ts as unknown as { bindSourceFile(file: TS.SourceFile, options: TS.CompilerOptions): void }).bindSourceFile(
      file,
      program.getCompilerOptions(),
    );
    for (const [name, symbol] of names)
      (file as unknown as { locals: Map<string, TS.Symbol> }).locals.set(name, symbol);
    return { statement: file.statements[0]!, problems: checker.getDiagnostics(file) };
  }

  /** The outermost complaint, and the innermost cause of it. */
  explain({ messageText }: TS.Diagnostic): string {
    const lines = this.ts.flattenDiagnosticMessageText(messageText, '\n').split('\n');
    const cut = (line: string): string => line.trim().replace(/'([^']{70})[^']{8,}'(?=[ .,]|$)/g, "'$1…'");
    return [lines[0]!, ...lines.slice(1).slice(-1)].map(cut).join(' ').replace(/\.$/, '');
  }
}

/** One question, while its text is being put together. */
export class Probe {
  private readonly names = new Map<string, TS.Symbol>();

  constructor(private readonly oracle: Oracle) {}

  /** A name for a type. */
  type(type: TS.Type): string {
    const { ts, checker } = this.oracle;
    const alias = checker.createSymbol(ts.SymbolFlags.TypeAlias, `$${this.names.size}`);
    alias.links.declaredType = type;
    return this.symbol(alias);
  }

  /** A name for a declaration, which may take type arguments. */
  symbol(symbol: TS.Symbol): string {
    const name = `$${this.names.size}`;
    this.names.set(name, symbol);
    return name;
  }

  ask(text: string): Answer {
    return this.oracle.ask(text, this.names);
  }

  /** The type that a text denotes, or what is wrong with it. */
  evaluate(text: string): TS.Type | string {
    const { statement, problems } = this.ask(`let $: ${text}`);
    const { type } = (statement as TS.VariableStatement).declarationList.declarations[0]!;
    return problems[0] ? this.oracle.explain(problems[0]) : this.oracle.checker.getTypeFromTypeNode(type!);
  }
}

/** The text of a TypeScript expression of the given type. */
export function valueOf(type: string): string {
  return `(0 as any as ${type})`;
}
