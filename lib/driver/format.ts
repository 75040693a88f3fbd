/** Formats files, and migrates the classic ones, for which it needs the checker. */
import type { Reporter } from '../diagnostics/diagnostic.ts';
import type { Span } from '../diagnostics/source.ts';
import { formatAs, type Formatted, type Original, readOriginal } from '../format/format.ts';
import { migrate } from '../format/migrate.ts';
import { migrationFactsOf } from '../format/migration-facts.ts';
import { maskProse } from '../format/prose.ts';
import { rewrite } from '../format/rewrite.ts';
import type { Module } from '../resolve/module.ts';
import type * as Syntax from '../syntax/tree.ts';
import { type Host, withSources } from './host.ts';
import { checkProgram, type Program } from './pipeline.ts';

export interface FormatOptions {
  readonly include: readonly string[];
  readonly literate: boolean;
  readonly migrate: boolean;
}

/** A file that cannot be formatted is reported, and left out of the result. */
export function formatFiles(
  host: Host,
  contents: ReadonlyMap<string, Uint8Array>,
  options: FormatOptions,
  reporter: Reporter,
): Map<string, Formatted> {
  const results = new Map<string, Formatted>();
  const classics = new Map<string, Original>();
  for (const [path, content] of contents) {
    const original = readOriginal(path, content, options.literate, reporter);
    const result = original && formatAs(original, original.tree, reporter);
    if (result?.isClassic && options.migrate) classics.set(path, original!);
    else if (result) results.set(path, result);
  }
  for (const [path, result] of new Migrator(host, classics, options.include, reporter).run()) results.set(path, result);
  return results;
}

/** Files that import each other are migrated together, and each program must compile before and after. */
class Migrator {
  private readonly paths = new Map<string, string>();
  private readonly migrated = new Map<string, Formatted>();
  /** Each entry that was checked, and those of the files that its program has. */
  private readonly programs = new Map<string, readonly string[]>();

  constructor(
    private readonly host: Host,
    private readonly classics: ReadonlyMap<string, Original>,
    private readonly include: readonly string[],
    private readonly reporter: Reporter,
  ) {
    for (const path of classics.keys()) this.paths.set(host.identify(path), path);
  }

  run(): Map<string, Formatted> {
    const errors = this.migrateAll();
    const refused = new Set([...this.classics.keys()].filter((path) => !this.migrated.has(path)));
    for (const path of refused) for (const error of errors.get(path) ?? []) this.reporter.add(error);
    // The classic files of a program share their names, so those of one that is refused stay as they are.
    for (const entry of refused) for (const path of this.programs.get(entry)!) this.migrated.delete(path);
    while (this.dropBroken(errors, refused));
    const kept = [...this.classics].filter(([path]) => !refused.has(path));
    return new Map(
      kept.map(([path, original]) => [
        path,
        this.migrated.get(path) ?? formatAs(original, original.tree, this.reporter)!,
      ]),
    );
  }

  /** A module in a subfolder may compile only as part of a program, so one that fails alone is not given up. */
  private migrateAll(): Map<string, Program['diagnostics']> {
    const errors = new Map<string, Program['diagnostics']>();
    const check = this.checker();
    const done = new Set<string>();
    for (const entry of this.classics.keys()) {
      const program = check(entry);
      const own = program.modules.flatMap((checked) => {
        const path = this.pathOf(checked.module);
        return path === undefined ? [] : [{ path, checked }];
      });
      this.programs.set(
        entry,
        own.map(({ path }) => path),
      );
      const found = errorsOf(program);
      if (found.length > 0) errors.set(entry, found);
      for (const { path, checked } of found.length > 0 ? [] : own.filter((each) => !done.has(each.path))) {
        done.add(path);
        const { syntax } = checked.module;
        const tree = this.hasModernForm(syntax) && migrate(syntax, migrationFactsOf(checked));
        const result = tree && formatAs(this.classics.get(path)!, tree, this.reporter);
        if (result) this.migrated.set(path, result);
      }
    }
    return errors;
  }

  private pathOf({ path }: Module): string | undefined {
    return this.paths.get(this.host.identify(path));
  }

  /** Checks an entry with the files as they would be now. Their C stays as it is, so it is not compiled. */
  private checker(): (entry: string) => Program {
    const texts = [...this.classics].map(([path, { tree, restoreProse }]) => {
      const text = this.migrated.get(path)?.text;
      return [path, text === undefined ? tree.file.text : restoreProse ? maskProse(text).code : text] as const;
    });
    const host = { ...withSources(this.host, Object.fromEntries(texts)), compileC: undefined };
    return (entry) => checkProgram(host, [entry], { include: this.include });
  }

  /** Classic C ends at `end`, outside its comments and strings; modern C at any `END` or `#{`. */
  private hasModernForm(module: Syntax.Module): boolean {
    const pieces: Span[] = [...module.embeds];
    rewrite(module, (node) => {
      if ('holes' in node) for (const piece of (node as Syntax.ExprOf<'embed'>).code) pieces.push(piece);
      return node;
    });
    for (const { file, start, end } of pieces) {
      const found = /\bEND\b|#\{/.exec(file.text.slice(start, end));
      if (!found) continue;
      const span = { file, start: start + found.index, end: start + found.index + found[0].length };
      this.reporter.report('syntax/reserved-word', span, `in the modern syntax, this \`${found[0]}\` would end the C`, {
        hint: 'spell it in another way, and migrate again',
      });
      return false;
    }
    return true;
  }

  /** Gives up a program that compiled before and would not now, and tells whether there was one. */
  private dropBroken(failedBefore: ReadonlyMap<string, unknown>, refused: Set<string>): boolean {
    const check = this.checker();
    const { size } = this.migrated;
    for (const [entry, paths] of this.programs) {
      if (failedBefore.has(entry) || !paths.some((path) => this.migrated.has(path))) continue;
      const [error] = errorsOf(check(entry));
      if (!error) continue;
      const { file } = this.classics.get(entry)!.tree;
      const message = 'this program would not compile in the modern syntax, so it is left as it is';
      this.reporter.report('internal/crash', { file, start: 0, end: 0 }, message, {
        notes: [{ span: error.span, text: error.message }],
      });
      refused.add(entry);
      for (const path of paths) this.migrated.delete(path);
    }
    return this.migrated.size < size;
  }
}

function errorsOf({ diagnostics }: Program): Program['diagnostics'] {
  return diagnostics.filter(({ severity, code }) => severity === 'error' && code !== 'c/no-compiler');
}
