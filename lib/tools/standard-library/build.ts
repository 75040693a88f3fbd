/** Compiles the standard library, as a step of the project's own build. */
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { render } from '../../diagnostics/render.ts';
import { Generator, type Layout, RUNTIME } from '../../driver/generate.ts';
import { DEFAULT_CODE_OPTIONS } from '../../driver/options.ts';
import { checkProgram } from '../../driver/pipeline.ts';
import { Planner } from '../../driver/planner.ts';
import { installedUrl, nodeHost, portablePath } from '../host/node-host.ts';
import { SANITIZED_LIBRARY } from '../link/layout.ts';
import { withInlineMap } from '../link/source-maps.ts';

const layout: Layout = {
  moduleSpecifier: ({ stem }) => `./${stem}.js`,
  foreignSpecifier: (specifier) => (specifier === RUNTIME ? '../runtime.js' : specifier),
  sourceUrl: ({ syntax }) => `../../${syntax.file.path}`,
};

export function buildStandardLibrary(): void {
  const { compiledLibrary, ...host } = nodeHost();
  const files = readdirSync(host.standardLibrary, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.enc'))
    .sort();
  const program = checkProgram(
    host,
    files.map((file) => `${host.standardLibrary}/${portablePath(file)}`),
  );
  if (program.diagnostics.length > 0)
    throw new Error(`\n${program.diagnostics.map((diagnostic) => render(diagnostic)).join('\n')}`);
  const generator = new Generator(program, { ...DEFAULT_CODE_OPTIONS, isOpen: true, planner: new Planner(program) });
  // Sanitized code is slow anyway, and leaving it unoptimised keeps this build short.
  const sanitized = new Generator(program, {
    optimises: false,
    sanitizes: true,
    isOpen: true,
    planner: new Planner(program),
  });
  const sanitizedLibrary = fileURLToPath(installedUrl(SANITIZED_LIBRARY));
  mkdirSync(sanitizedLibrary, { recursive: true });
  mkdirSync(compiledLibrary!, { recursive: true });
  for (const checked of generator.sources) {
    const stem = join(compiledLibrary!, checked.module.stem);
    writeFileSync(`${stem}.js`, withInlineMap(generator.module(checked, layout)));
    writeFileSync(`${stem}.json`, generator.interface(checked));
    writeFileSync(join(sanitizedLibrary, `${checked.module.stem}.js`), sanitized.module(checked, layout).code);
  }
}
