/** The compiler, on a thread of its own so that typing never waits for it. It runs nothing of the program. */
import interfaces from 'playground:interfaces';
import { type Diagnostic, Reporter } from '../../../diagnostics/diagnostic.ts';
import { render } from '../../../diagnostics/render.ts';
import { formatFiles } from '../../../driver/format.ts';
import { Generator, type Layout } from '../../../driver/generate.ts';
import { type Host, withSources } from '../../../driver/host.ts';
import { startOf } from '../../../driver/load.ts';
import { DEFAULT_CODE_OPTIONS } from '../../../driver/options.ts';
import { checkProgram, entryOf, reportCrash } from '../../../driver/pipeline.ts';
import { type Answer, FILE, librarySpecifier, MAX_SOURCE_BYTES, type Problem, type Request } from '../protocol.ts';
import { asScript } from './script.ts';

const MAX_PROBLEMS = 100;

const nothing: Host = {
  standardLibrary: '/std',
  compiledLibrary: '/compiled',
  read: () => undefined,
  list: () => new Set(),
  identify: (path) => path,
};

/** A module of the library is found by the name of its source, and read from its interface. */
const library = withSources(
  nothing,
  Object.fromEntries(
    Object.entries(interfaces).flatMap(([name, text]) => [
      [`/std/${name.replaceAll('.', '/')}.enc`, ''],
      [`/compiled/${name}.json`, text],
    ]),
  ),
);

const layout: Layout = {
  moduleSpecifier: ({ name }) => librarySpecifier(name),
  foreignSpecifier: (specifier) => specifier,
  sourceUrl: () => FILE,
};

/** The usual hints speak of folders, and of what can be installed. */
const hints = new Map([
  ['c/no-compiler', 'the playground cannot compile C; `EMBED js` works here'],
  ['module/not-found', 'the playground has the standard library, and no other modules'],
]);

function problemsOf(diagnostics: readonly Diagnostic[]): Problem[] {
  return diagnostics.slice(0, MAX_PROBLEMS).map((diagnostic) => {
    const { severity, code, message, span } = diagnostic;
    const hint = diagnostic.fix ? diagnostic.hint : (hints.get(code) ?? diagnostic.hint);
    const [from, to] = span.file.path === FILE ? [span.start, span.end] : [0, 0];
    return { severity, code, message, hint, from, to, rendered: render({ ...diagnostic, hint }, true) };
  });
}

function answer({ task, source }: Request, reporter: Reporter): Omit<Answer, 'problems'> {
  const bytes = new TextEncoder().encode(source);
  if (bytes.length > MAX_SOURCE_BYTES) {
    const message = `this program is larger than ${MAX_SOURCE_BYTES / 1024} KiB`;
    reporter.report('limit/file-too-large', startOf(FILE), message, { hint: 'run it with `encorec run`' });
    return {};
  }
  const host: Host = { ...library, read: (path) => (path === FILE ? source : library.read(path)) };
  if (task === 'format') {
    const options = { include: [], literate: false, migrate: false };
    const result = formatFiles(host, new Map([[FILE, bytes]]), options, reporter).get(FILE);
    return { formatted: result && new TextDecoder().decode(result.bytes) };
  }
  const program = checkProgram(host, [FILE], { needsMain: task === 'compile' });
  const imports = program.entries[0]?.syntax.imports.filter(({ isJavaScript }) => isJavaScript) ?? [];
  for (const { name } of imports)
    reporter.report('module/not-found', name.span, 'the playground cannot import JavaScript modules');
  for (const diagnostic of program.diagnostics)
    if (!imports.some(({ span }) => span.start <= diagnostic.span.start && diagnostic.span.start < span.end))
      reporter.add(diagnostic);
  if (program.hasErrors || imports.length > 0 || task === 'check') return {};
  const generator = new Generator(program, { ...DEFAULT_CODE_OPTIONS, isOpen: false });
  const emit = (rewrite?: Layout['rewrite']): string => generator.module(entryOf(program), { ...layout, rewrite }).code;
  return { compiled: { module: emit(), script: emit(asScript) } };
}

addEventListener('message', ({ data }: MessageEvent<Request>) => {
  const reporter = new Reporter();
  let result = {};
  try {
    result = answer(data, reporter);
  } catch (error) {
    reportCrash(library, reporter, FILE, error);
  }
  postMessage({ ...result, problems: problemsOf(reporter.sorted()) } satisfies Answer);
});
