/** Runs the tests of one file, and judges them. */
import { readFileSync, statSync } from 'node:fs';
import { functionName } from '../../analyse/mangle.ts';
import type { Diagnostic } from '../../diagnostics/diagnostic.ts';
import { Generator } from '../../driver/generate.ts';
import { entryOf } from '../../driver/pipeline.ts';
import { writeUserFile } from '../host/atomic-write.ts';
import { codeOptions } from '../host/options.ts';
import { isLinkFailure } from '../link/link-failure.ts';
import { Scratch } from '../link/scratch.ts';
import { describeUnmet, type Expectation, isDiagnostic } from './expectations.ts';
import type { End, Job, Outcome } from './protocol.ts';
import { keepsState, readSuite, type Suite, type TestFunction } from './suite.ts';
import type { Threads } from './threads.ts';
import { describeEnd, diff, type Paint, transcript } from './wording.ts';

export interface Options {
  readonly include: readonly string[];
  readonly filters: readonly string[];
  readonly timeout: number;
  readonly schedules: number;
  readonly seed: number | undefined;
  readonly update: boolean;
  readonly sanitize: boolean;
  readonly paint: Paint;
}

export interface Result {
  readonly path: string;
  /** That of the function, if the test is not the whole file. */
  readonly name?: string;
  readonly verdict: 'ok' | 'updated' | 'skipped' | 'failed';
  /** Why it failed, or was skipped. */
  readonly reason?: string;
  readonly seed?: number;
  readonly diagnostics?: readonly Diagnostic[];
}

type Verdict = Omit<Result, 'path' | 'name'>;

/** The longest time that `setTimeout` takes. */
export const MAX_TIMEOUT = 2 ** 31 - 1;

export class FileRunner {
  private readonly outputPath: string;
  private expectedOutput: string | undefined;
  private readonly suite: Suite;
  private readonly scratch: Scratch;
  private compiled: { url: string; leavesNoTrace: boolean } | undefined;

  constructor(
    private readonly path: string,
    private readonly options: Options,
    private readonly threads: Threads,
  ) {
    this.scratch = new Scratch(options.sanitize);
    this.outputPath = `${path.replace(/\.enc$/, '')}.out`;
    if (statSync(this.outputPath, { throwIfNoEntry: false })?.isFile())
      this.expectedOutput = readFileSync(this.outputPath, 'utf8');
    this.suite = readSuite(path, options.include, this.expectedOutput !== undefined);
  }

  get warnings(): Diagnostic[] {
    return this.suite.surprises.filter(({ severity }) => severity === 'warning');
  }

  async *results(): AsyncGenerator<Result> {
    const { path, suite } = this;
    const errors = suite.surprises.filter(({ severity }) => severity === 'error');
    const expectsDiagnostics = suite.expectations.some(isDiagnostic);
    if (expectsDiagnostics && suite.program.hasErrors && !this.isWanted()) return;
    if (errors.length + suite.unmet.length > 0) {
      const reason = suite.unmet.map((each) => `${describeUnmet(each)}, but there is none\n`).join('');
      yield { path, verdict: 'failed', reason, diagnostics: errors };
      return;
    }
    try {
      if (this.isWanted() && suite.hasMain) yield { path, ...(await this.runProgram()) };
      else if (this.isWanted() && expectsDiagnostics) yield { path, verdict: 'ok' };
      for (const test of suite.functions) {
        const { name } = test.callable;
        if (this.isWanted(name)) yield { path, name, ...(await this.runFunction(test)) };
      }
    } catch (error) {
      if (!isLinkFailure(error)) throw error;
      yield { path, verdict: 'failed', reason: '', diagnostics: [error.diagnostic] };
    } finally {
      this.threads.startAfresh();
      this.removeFiles();
    }
  }

  removeFiles(): void {
    this.scratch.remove();
  }

  private isWanted(name?: string): boolean {
    const { filters } = this.options;
    const title = name === undefined ? this.path : `${this.path} ${name}`;
    return filters.length === 0 || filters.some((filter) => title.includes(filter));
  }

  private async runFunction({ callable, timeout = this.options.timeout, skip }: TestFunction): Promise<Verdict> {
    if (skip !== undefined) return { verdict: 'skipped', reason: skip };
    const exported = (['blocking', 'plain'] as const).map((form) => functionName(callable, form));
    return this.underEachSchedule(exported, timeout, ({ end, stdout, stderr }) =>
      end.kind === 'finished' ? '' : this.describe(end) + transcript('stdout', stdout) + transcript('stderr', stderr),
    );
  }

  private async runProgram(): Promise<Verdict> {
    const { options, suite } = this;
    const ending = suite.expectations.find((each) => !isDiagnostic(each));
    let isUpdated = false;
    let isFirst = true;
    const result = await this.underEachSchedule(undefined, options.timeout, ({ end, stdout, stderr }) => {
      const errors = transcript('stderr', stderr);
      if (!endsAs(end, ending)) {
        const expected = ending ? `${describeUnmet(ending)}, but this happened:\n` : '';
        return expected + this.describe(end) + transcript('stdout', stdout) + errors;
      }
      const expected = this.expectedFor(stdout);
      const mayUpdate = options.update && isFirst;
      isFirst = false;
      if (expected === undefined || expected === stdout) return '';
      if (!mayUpdate)
        return `the output differs from ${this.outputPath} ${diff(expected, stdout, options.paint)}${errors}`;
      writeUserFile(this.outputPath, (this.expectedOutput = stdout));
      isUpdated = true;
      return '';
    });
    return isUpdated && result.verdict === 'ok' ? { verdict: 'updated' } : result;
  }

  /** Git may have given the file other line ends. */
  private expectedFor(stdout: string): string | undefined {
    return stdout.includes('\r') ? this.expectedOutput : this.expectedOutput?.replaceAll('\r\n', '\n');
  }

  private describe(end: End): string {
    return describeEnd(end, this.suite.program, this.options.paint);
  }

  /** @param judge Says what is wrong with a run, if anything is. */
  private async underEachSchedule(
    exported: Job['exported'],
    timeout: number,
    judge: (outcome: Outcome) => string,
  ): Promise<Verdict> {
    const { program } = this.suite;
    const { url, leavesNoTrace } = (this.compiled ??= {
      url: this.scratch.writeProgram(
        new Generator(program, { ...codeOptions(this.options), isOpen: false }),
        entryOf(program),
      ),
      leavesNoTrace: !keepsState(program),
    });
    for (const seed of seedsOf(this.options)) {
      const job = { url, exported, path: this.path, seed };
      const reason = judge(await this.threads.run(job, Math.min(timeout, MAX_TIMEOUT), leavesNoTrace));
      if (reason) return { verdict: 'failed', reason, seed };
    }
    return { verdict: 'ok' };
  }
}

/** The usual order comes first, unless a seed has been named. */
function* seedsOf({ seed, schedules }: Options): Iterable<number | undefined> {
  if (seed === undefined) yield undefined;
  const total = seed === undefined ? schedules : Math.max(1, schedules);
  for (let index = 0; index < total; index++) yield ((seed ?? 1) + index) >>> 0;
}

function endsAs(end: End, expected: Expectation | undefined): boolean {
  if (expected?.kind === 'fault')
    return end.kind === 'failed' && end.name === expected.name && end.report.includes(expected.words);
  const status = end.kind === 'finished' ? 0 : end.kind === 'exited' ? end.status : undefined;
  return status === Number(expected?.name ?? 0);
}
