/**
 * Starts a program that is one file. A thread gets its code as text, because how Node would read a file depends on the
 * file's name and on the `package.json` above it.
 */
import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Built, launchFrom } from '../node/launch.ts';
import type { InPlace } from '../node/protocol.ts';

/** What the bundled code gets in place of `import.meta` and `require`. */
interface Surroundings {
  readonly url: string;
  readonly filename: string;
  readonly dirname: string;
  /** The exports of worker.ts and of the module that has `Main`, which the runtime imports by the file's URL. */
  program?: InPlace;
}

type Bundle = (surroundings: Surroundings, require: (specifier: string) => unknown) => Promise<void>;

/** It is sent to the thread as text, so it can use nothing around it. */
async function enter(bundle: Bundle, filename: string): Promise<InPlace> {
  const url = process.getBuiltinModule('node:url').pathToFileURL(filename).href;
  const load = process.getBuiltinModule('node:module').createRequire(url);
  const surroundings: Surroundings = {
    url,
    filename,
    dirname: process.getBuiltinModule('node:path').dirname(filename),
  };
  await bundle(
    surroundings,
    Object.assign((specifier: string): unknown => (specifier === url ? surroundings.program : load(specifier)), load),
  );
  return surroundings.program!;
}

/** With its source map, in base 64. */
type Mapped = readonly [bundle: Bundle, map: string];

/** @param others The code of the threads after the first. */
export function launchExecutable(built: Built, first: Mapped, others = first): Promise<void> {
  const args = process.argv.slice(1);
  const filename = realpathSync(args[0]!);
  // The file's first lines start Node with `-e`. Parsers of arguments would then take the file for the first of them.
  if (process.execArgv[0] === '-e') process.execArgv = [];
  process.argv[1] = resolve(args[0]!);
  // The map's paths count from here, and a fault shows them from here, so they appear as they were given to the compiler.
  const name = pathToFileURL('[program]').href;
  const scriptOf = ([bundle, map]: Mapped): string =>
    `((bundle) => (enter) => enter(bundle, ${JSON.stringify(filename)}))(${bundle.toString()})(${enter.toString()})` +
    ['', `sourceURL=${name}`, `sourceMappingURL=data:application/json;base64,${map}`].join('\n//# ');
  const codeOf = (mapped: Mapped): { readonly text: string } => ({
    get text() {
      return `process.setSourceMapsEnabled(true); (0, eval)(${JSON.stringify(scriptOf(mapped))});`;
    },
  });
  const loadInPlace = (): Promise<InPlace> => {
    process.setSourceMapsEnabled(true);
    return (0, eval)(scriptOf(first)) as Promise<InPlace>;
  };
  const url = pathToFileURL(filename).href;
  return launchFrom({ url, args, first: codeOf(first), others: codeOf(others), loadInPlace }, built);
}
