/** The one place where the environment and a tool's settings become options of code generation. */
import type { CodeOptions } from '../../driver/options.ts';

/** @param settings What the tool's user has set, which overrides the environment. */
export function codeOptions(settings: { readonly optimize?: boolean } = {}): CodeOptions {
  const { ENCORE_OPTIMIZE } = process.env;
  return { optimises: settings.optimize ?? ENCORE_OPTIMIZE !== '0' };
}
