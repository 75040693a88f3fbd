/** Node loads ES modules that import each other only from files, so code that is run at once gets a temporary folder. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Generator, Layout } from '../../driver/generate.ts';
import type { CheckedModule } from '../../types/symbols.ts';
import { localLayout } from './layout.ts';
import { withInlineMap } from './source-maps.ts';

export class Scratch {
  readonly layout: Layout;
  private folder: string | undefined;

  constructor(sanitizes = false) {
    this.layout = localLayout('.mjs', sanitizes);
  }

  /** Gives the file's URL. */
  write(name: string, text: string): string {
    const path = join((this.folder ??= mkdtempSync(join(tmpdir(), 'encorec-'))), name);
    writeFileSync(path, text);
    return pathToFileURL(path).href;
  }

  /** Gives the URL of the entry's module. */
  writeProgram(generator: Generator, entry: CheckedModule): string {
    const urls = generator.sources.map((checked) =>
      this.write(`${checked.module.stem}.mjs`, withInlineMap(generator.module(checked, this.layout))),
    );
    return urls[generator.sources.indexOf(entry)]!;
  }

  /** The files are not needed once they have been imported. */
  remove(): void {
    if (this.folder) rmSync(this.folder, { recursive: true, force: true });
    this.folder = undefined;
  }
}
