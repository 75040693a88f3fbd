/** The script that a package's command runs. */
import { PACKAGE_FOLDER } from '../../driver/packages.ts';

/** @param built The second argument of `launch`. */
export function commandScript(stem: string, built: string): string {
  return `#!/usr/bin/env node
import { launch } from './${PACKAGE_FOLDER}/launch.js';

await launch(new URL(${JSON.stringify(`./${PACKAGE_FOLDER}/${stem}.js`)}, import.meta.url), ${built});
`;
}
