/**
 * The JavaScript that a program imports may do anything when it is loaded, so it must be loaded once. The code that uses
 * it never leaves the first thread, and the others load copies of the modules, in which its names are left undefined.
 */
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Spread } from './protocol.ts';

export function blankModule(names: readonly string[]): string {
  return `let nothing; export { ${names.map((name) => `nothing as ${JSON.stringify(name)}`).join(', ')} };`;
}

/** An emitted module starts with its imports, one to a line. No line or column after them changes, so its map still fits. */
function relocate(code: string, locate: (specifier: string) => string, url: string): string {
  // The map is named by its path, since Node ignores a full `file:` URL there.
  return code
    .replace(/^(import .*\n)*/, (imports) =>
      imports.replace(/"(?:[^"\\\n]|\\.)*"(?=;$)/gm, (specifier) =>
        JSON.stringify(locate(JSON.parse(specifier) as string)),
      ),
    )
    .replace(/(?<=\n\/\/# sourceMappingURL=)(?!data:).*(?=\n$)/, (map) => new URL(map, url).pathname);
}

/**
 * Gives `load` the URLs of the plan's modules, for a thread other than the first.
 * @param url The module that the plan's specifiers count from.
 */
export async function withoutScripts<T>(
  { plan, sources, scratch }: Spread,
  url: string,
  thread: number,
  load: (urls: string[]) => Promise<T>,
): Promise<T> {
  const specifiers = plan.modules.map(({ specifier }) => specifier);
  const scripts = Object.keys(plan.scripts);
  if (!sources && scripts.length === 0) return load(specifiers.map((specifier) => new URL(specifier, url).href));
  const folder = `${scratch}-${thread}`;
  const own = specifiers.filter((specifier) => /^\.\/[^/]+$/.test(specifier));
  const names = new Map([...own, ...scripts].map((specifier, index) => [specifier, `${index}.mjs`]));
  const pathOf = (specifier: string): string => join(folder, names.get(specifier)!);
  const locate = (specifier: string): string =>
    (names.has(specifier) ? pathToFileURL(pathOf(specifier)) : new URL(specifier, url)).href;
  // This fails if the name is taken, so nobody else can have put code there.
  mkdirSync(folder, { mode: 0o700 });
  try {
    for (const specifier of scripts) writeFileSync(pathOf(specifier), blankModule(plan.scripts[specifier]!));
    for (const specifier of own) {
      const code = sources?.get(specifier.slice(2)) ?? readFileSync(new URL(specifier, url), 'utf8');
      writeFileSync(pathOf(specifier), relocate(code, locate, url));
    }
    return await load(specifiers.map(locate));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
