/** The parts of a package that give its program and its library more threads. */
import { readFileSync } from 'node:fs';
import type { Settings } from '../../../rt/node/settings.ts';
import type { Affinities } from '../../analyse/affinity/plan.ts';
import { PACKAGE_FOLDER } from '../../driver/packages.ts';
import type { Program } from '../../driver/pipeline.ts';
import type { Plan, Planner } from '../../driver/planner.ts';
import { reachesJavaScript } from '../../driver/reach.ts';
import type { Module } from '../../resolve/module.ts';
import type { CheckedModule } from '../../types/symbols.ts';
import { installedUrl } from '../host/node-host.ts';
import { builtLiteral } from '../link/program.ts';

type Files = Map<string, string | Uint8Array>;

/**
 * The module that starts a library's threads. It loads their code by a path that no bundler follows, and the package
 * declares it free of effects, so bundles leave it out.
 */
const starter = (isWanted: boolean): string => `const node = globalThis.process;
if (node?.getBuiltinModule${isWanted ? '' : ' && (node.env.ENCORE_THREADS || node.env.ENCORE_SCATTER)'}) {
  const url = new URL('./+threads' + '.js', String(import.meta.url ?? 'file:///'));
  if (url.protocol === 'file:' && node.getBuiltinModule('node:fs').existsSync(url))
    node.getBuiltinModule('node:module').createRequire(url)('./+threads.js');
}
`;

const CONFINER = `import { confineToOneThread } from './runtime.js';

confineToOneThread();
`;

export class PackageThreads {
  /** @param files They must have the package's modules by now. */
  constructor(
    private readonly program: Program,
    private readonly planner: Planner,
    private readonly threads: Settings['threads'],
    private readonly files: Files,
  ) {}

  private planOf(affinities: Affinities): Plan {
    const pathOf = ({ isStandard, stem }: Module): string => `${isStandard ? 'std/' : ''}${stem}.js`;
    const own = this.program.modules.filter(({ module }) => !module.isStandard && !module.compiled?.package);
    const emitted = own.map(({ module }) => String(this.files.get(`${PACKAGE_FOLDER}/${pathOf(module)}`)));
    return this.planner.plan(affinities, (module) => `./${pathOf(module)}`, emitted, './runtime.js');
  }

  /** The second argument of `launch`. */
  ofProgram(main: CheckedModule): string {
    const affinities = this.planner.ofProgram(main);
    return builtLiteral({
      plan: affinities.canMove ? this.planOf(affinities) : undefined,
      threads: this.threads,
      reachesJavaScript: reachesJavaScript(this.program),
    });
  }

  /** Adds the files that the library needs, and gives what each facade has to end with. */
  ofLibrary(exportedModules: readonly CheckedModule[]): string {
    const { files, threads } = this;
    const isDependent = this.program.modules.some(({ module }) => module.compiled?.package);
    const affinities = isDependent ? undefined : this.planner.ofLibrary(exportedModules);
    if (affinities && !affinities.canGain) return '';
    files.set(`${PACKAGE_FOLDER}/+start.js`, affinities ? starter(threads !== undefined && threads !== 1) : CONFINER);
    if (affinities) {
      const call = `spreadLibrary(import.meta.url, ${builtLiteral({ plan: this.planOf(affinities), threads })}, startThread);`;
      const imports = "import { spreadLibrary } from './launch.js';\nimport { startThread } from './runtime.js';";
      files.set(`${PACKAGE_FOLDER}/+threads.js`, `${imports}\n\n${call}\n`);
      for (const name of ['launch', 'worker'])
        files.set(`${PACKAGE_FOLDER}/${name}.js`, readFileSync(installedUrl(`dist/${name}.js`)));
    }
    return `export {} from './${PACKAGE_FOLDER}/+start.js';\n`;
  }
}
