/**
 * The threads of a program that is one file. In that file this stands for `node:worker_threads`, wherever the runtime
 * imports it. A thread gets its code from its parent, because how Node would read a file depends on the file's name and on
 * the `package.json` above it.
 */
import { realpathSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { Worker as NodeWorker, type WorkerOptions } from 'node:worker_threads';

export * from 'node:worker_threads';

/** Only the launcher starts threads. */
let codeOf: (isFirst: boolean) => string;
let started = 0;

/** What the bundled code gets in place of `import.meta` and `require`. */
interface Surroundings {
  readonly url: string;
  readonly filename: string;
  readonly dirname: string;
  /** The exports of the module that has `Main`, which the runtime imports by the file's URL. */
  program?: object;
}

type Bundle = (surroundings: Surroundings, require: (specifier: string) => unknown) => Promise<void>;

/** It is sent to the thread as text, so it can use nothing around it. */
function enter(bundle: Bundle, filename: string): void {
  const url = process.getBuiltinModule('node:url').pathToFileURL(filename).href;
  const load = process.getBuiltinModule('node:module').createRequire(url);
  const surroundings: Surroundings = {
    url,
    filename,
    dirname: process.getBuiltinModule('node:path').dirname(filename),
  };
  void bundle(
    surroundings,
    Object.assign((specifier: string): unknown => (specifier === url ? surroundings.program : load(specifier)), load),
  );
}

/** With its source map, in base 64. */
type Mapped = readonly [bundle: Bundle, map: string];

/** Sets the code of the program's first thread and of its others, and gives the URL by which they import the program. */
export function carry(first: Mapped, others = first): URL {
  const filename = realpathSync(process.argv[1]!);
  // The map's paths count from here, and a fault shows them from here, so they appear as they were given to the compiler.
  const name = pathToFileURL('[program]').href;
  codeOf = (isFirst) => {
    const [bundle, map] = isFirst ? first : others;
    const comments = [`sourceURL=${name}`, `sourceMappingURL=data:application/json;base64,${map}`].map(
      (each) => `\n//# ${each}`,
    );
    return `((bundle) => (enter) => enter(bundle, ${JSON.stringify(filename)}))(${bundle.toString()})(${enter.toString()})${comments.join('')}`;
  };
  return pathToFileURL(filename);
}

export class Worker extends NodeWorker {
  constructor(_: URL | string, options?: WorkerOptions) {
    const start = `process.setSourceMapsEnabled(true); (0, eval)(${JSON.stringify(codeOf(started++ === 0))});`;
    super(start, { ...options, eval: true, execArgv: [] });
  }
}
