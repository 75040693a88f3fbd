/** The tests that one file holds. */
import { type Diagnostic, Reporter } from '../../diagnostics/diagnostic.ts';
import type { Span } from '../../diagnostics/source.ts';
import { checkProgram, entryOf, hasMain, type Program } from '../../driver/pipeline.ts';
import type * as Syntax from '../../syntax/tree.ts';
import { type AnnotationUse, type Callable, callablesOf, type CheckedModule } from '../../types/symbols.ts';
import { someExpr } from '../../types/tree.ts';
import { nodeHost } from '../host/node-host.ts';
import { compareDiagnostics, type Expectation, expectationsOf, isDiagnostic } from './expectations.ts';

export interface TestFunction {
  readonly callable: Callable;
  readonly timeout: number | undefined;
  /** The reason not to run it. */
  readonly skip: string | undefined;
}

export interface Suite {
  readonly path: string;
  readonly program: Program;
  /** The diagnostics that the file does not expect. */
  readonly surprises: readonly Diagnostic[];
  readonly expectations: readonly Expectation[];
  /** The diagnostics that it expects and does not get. */
  readonly unmet: readonly Expectation[];
  readonly functions: readonly TestFunction[];
  readonly hasMain: boolean;
}

/** @param hasOutput Whether a file beside it says what it prints. */
export function readSuite(path: string, include: readonly string[], hasOutput: boolean): Suite {
  const program = checkProgram(nodeHost(), [path], { include });
  const expectations = program.entries[0] ? expectationsOf(program.entries[0].syntax) : [];
  const reporter = new Reporter();
  const entry = program.hasErrors ? undefined : entryOf(program);
  const functions = entry ? testFunctions(entry, reporter) : [];
  const isProgram = entry !== undefined && hasMain(entry);
  const ending = expectations.find((each) => !isDiagnostic(each));
  if (entry && !isProgram && (hasOutput || ending)) {
    const span = ending?.span ?? { file: entry.module.syntax.file, start: 0, end: 0 };
    reporter.report('class/no-main', span, 'something is expected of running this file, but it is not a program');
  }
  const compared = compareDiagnostics(expectations, [...program.diagnostics, ...reporter.diagnostics]);
  return { path, program, expectations, functions, hasMain: isProgram, ...compared };
}

function testFunctions(checked: CheckedModule, reporter: Reporter): TestFunction[] {
  const byName = new Map(checked.functions.filter(({ home }) => !home).map((callable) => [callable.name, callable]));
  const seen = new Set<Callable>();
  const refuse = (span: Span, problem: string, hint: string): [] => {
    reporter.report('type/bad-annotation', span, problem, { hint });
    return [];
  };
  return (checked.annotations?.uses ?? []).filter(isTest).flatMap(({ target, kind, value: { span } }) => {
    const callable = kind === 'function' ? byName.get(target) : undefined;
    if (!callable?.body) return refuse(span, 'only a top-level function can be a test', 'call it from one');
    if (seen.has(callable)) return refuse(span, `\`${target}\` is marked as a test twice`, 'remove one');
    seen.add(callable);
    if (callable.params.length + callable.typeParams.length > 0)
      return refuse(span, `the test \`${target}\` has parameters`, 'call it from a test that has none');
    if (callable.result.kind !== 'unit')
      return refuse(
        span,
        `nothing would look at the result of the test \`${target}\``,
        'make its result `unit`, and check values with `assertEqual` or `assertTrue`',
      );
    const { args } = callable.syntax.annotations!.find((each) => each.span.start === span.start)!;
    const [timeout, skip] = [argument(args, 0, 'timeout'), argument(args, 1, 'skip')];
    if (Number(timeout) < 0) return refuse(span, 'a time-out cannot be negative', 'give it in milliseconds');
    return [
      { callable, timeout: Number(timeout) || undefined, skip: typeof skip === 'string' && skip ? skip : undefined },
    ];
  });
}

function isTest({ value: { nominal } }: AnnotationUse): boolean {
  return nominal.module.id === 'std:Test' && nominal.name === 'Test';
}

function argument(args: readonly Syntax.Expr[], position: number, name: string): unknown {
  const named = args.find(
    (arg) =>
      arg.kind === 'assign' && arg.target.span.file.text.slice(arg.target.span.start, arg.target.span.end) === name,
  );
  const value = named?.kind === 'assign' ? named.value : args[position];
  return value?.kind === 'literal' && 'value' in value.literal ? value.literal.value : undefined;
}

/** Whether anything could outlive a run: a constant that is computed, or whatever JavaScript, C or a package keeps. */
export function keepsState({ modules }: Program): boolean {
  return modules.some((checked) => {
    const { isStandard, compiled, syntax } = checked.module;
    if (isStandard) return false;
    return (
      compiled !== undefined ||
      syntax.imports.some(({ isJavaScript }) => isJavaScript) ||
      callablesOf(checked).some(
        ({ syntax: { extern, isConstant }, body }) =>
          extern ||
          (body &&
            ((isConstant && body.kind !== 'constant') ||
              someExpr(body, ({ kind }) => kind === 'embed' || kind === 'embedC'))),
      )
    );
  });
}
