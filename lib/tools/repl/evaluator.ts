/** Compiles inputs and has them run. It holds one session's state on both threads. */
import type * as ES from 'estree';
import { identifier } from '../../analyse/mangle.ts';
import { compiledPath, type Layout } from '../../driver/generate.ts';
import { type Attempt, PROMPT, Session, type Step } from '../../driver/session/session.ts';
import { type ClassShape, classShapeOf, shapeOf } from '../../driver/session/shapes.ts';
import type { Module } from '../../resolve/module.ts';
import { PROMPT_FUNCTION } from '../../types/prompt.ts';
import type { CheckedModule } from '../../types/symbols.ts';
import { FileTracker } from '../host/file-tracker.ts';
import { codeOptions } from '../host/options.ts';
import { printDiagnostics } from '../host/report.ts';
import { localLayout } from '../link/layout.ts';
import { Scratch } from '../link/scratch.ts';
import { withInlineMap } from '../link/source-maps.ts';
import type { Console } from './console.ts';
import { withPolls } from './polls.ts';
import { Runner, WORKER } from './runner.ts';

/** A file that is read again is a new module with the same stem, so files are named by id. */
const fileOf = ({ id }: Module): string => `${id.replace(/[^\w.-]/g, '_')}.mjs`;

const local = localLayout('.mjs');
const runnable: Layout = {
  ...local,
  moduleSpecifier: (module, from) => (module.compiled ? local.moduleSpecifier(module, from) : `./${fileOf(module)}`),
  foreignSpecifier: (specifier, from) => (specifier === PROMPT ? WORKER.href : local.foreignSpecifier(specifier, from)),
  rewrite: (program) => withPolls(program, WORKER.href),
};

/** For reading: only the declarations that are wanted, without imports. */
function readable(isWanted: (name: string) => boolean): Layout {
  const wanted = (statement: ES.Program['body'][number]): ES.Statement[] => {
    const declaration = statement.type === 'ExportNamedDeclaration' ? statement.declaration : statement;
    return (declaration?.type === 'FunctionDeclaration' || declaration?.type === 'ClassDeclaration') &&
      isWanted(declaration.id.name)
      ? [declaration]
      : [];
  };
  return {
    ...runnable,
    foreignSpecifier: (specifier) => specifier,
    rewrite: (program) => ({ ...program, body: program.body.flatMap(wanted) }),
  };
}

function classesOf(modules: readonly CheckedModule[]): ClassShape[] {
  return modules
    .flatMap(({ nominals }) => nominals)
    .filter(({ kind }) => kind === 'class')
    .map(classShapeOf);
}

export class Evaluator {
  readonly runner: Runner;
  readonly session: Session;
  /** Later inputs import the files of earlier ones, so they stay until the session ends. */
  readonly scratch = new Scratch();
  /** Whether any code has been sent to run. */
  hasRun = false;
  private readonly sources = new Map<Module, CheckedModule>();
  private inputCount = 0;
  private latest: Module | undefined;

  constructor(
    private readonly console: Console,
    include: readonly string[],
  ) {
    this.runner = new Runner(console);
    this.session = new Session(new FileTracker(), include, codeOptions());
    this.runner.send({ kind: 'describe', classes: classesOf(this.session.prelude) });
  }

  async evaluate(text: string): Promise<void> {
    const step = this.check(text);
    if (step) await this.run(step);
  }

  async load(path: string): Promise<void> {
    const step = this.reported(this.session.checkFile(path));
    if (step && (await this.run(step))) this.say(`loaded ${path}`);
  }

  showType(text: string): void {
    const step = this.check(text);
    if (!step) return;
    if (step.result && step.declared.length === 0) this.say(`${text} : ${step.result.text}`);
    else this.console.write('stderr', 'error: `:type` takes an expression, not a declaration\n');
  }

  /** Of an input, of the function or class with that name, or with no text of the last input that ran. */
  showJavaScript(text: string): void {
    const { session } = this;
    const { own } = session.names;
    const named = session.variables.has(text) ? undefined : (own.function.get(text) ?? own.type.get(text));
    const module = text === '' ? this.latest : named?.module;
    if (module?.compiled) return this.say(`// compiled already, in ${compiledPath(module)}`);
    const known = module && this.sources.get(module);
    const name = identifier(text);
    const layout = readable((each) => !known || text === '' || each === name || each.startsWith(`${name}$`));
    const step = known || text === '' ? undefined : this.check(text);
    if (!known && !step && text !== '') return;
    const code = known
      ? session.regenerate(known, layout).code
      : step && session.generate(step, layout).at(-1)!.emitted.code;
    this.say(code?.trimEnd() || '// no JavaScript');
  }

  private check(text: string): Step | undefined {
    return this.reported(this.session.checkInput(`input-${++this.inputCount}.enc`, text));
  }

  private reported({ diagnostics, step }: Attempt): Step | undefined {
    if (diagnostics.length > 0) this.console.endLine();
    printDiagnostics(diagnostics, this.console.isTerminal);
    return step;
  }

  /** Tells whether the step has become part of the session. */
  private async run(step: Step): Promise<boolean> {
    const { session, runner } = this;
    const { result } = step;
    const urls = session
      .generate(step, runnable)
      .map(({ module, emitted }) => this.scratch.write(fileOf(module), withInlineMap(emitted)));
    const statements = result && {
      name: PROMPT_FUNCTION,
      shape: result.type.kind === 'unit' ? undefined : shapeOf(result.type),
    };
    runner.send({ kind: 'describe', classes: classesOf(step.modules) });
    this.hasRun = true;
    const outcome = await runner.run({ urls, statements });
    if (!outcome?.isLoaded) return false;
    runner.send({
      kind: 'forget',
      properties: session.commit(step, outcome.hasFinished).map(({ storage }) => storage!.property),
    });
    for (const checked of step.modules) if (!checked.module.compiled) this.sources.set(checked.module, checked);
    this.latest = step.entry;
    if (outcome.shown !== undefined) this.say(`${outcome.shown} : ${result!.text}`);
    return true;
  }

  private say(text: string): void {
    this.console.endLine();
    this.console.write('stdout', `${text}\n`);
  }
}
