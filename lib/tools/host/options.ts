/** The one place where the environment and a tool's settings become options of code generation. */
import type { CodeOptions } from '../../driver/options.ts';

/** @param settings What the tool's user has set, which overrides the environment. */
export function codeOptions(settings: { readonly optimize?: boolean; readonly sanitize?: boolean } = {}): CodeOptions {
  const { ENCORE_OPTIMIZE, ENCORE_KERNELS } = process.env;
  return {
    optimises: settings.optimize ?? ENCORE_OPTIMIZE !== '0',
    sanitizes: settings.sanitize ?? false,
    kernels: ENCORE_KERNELS === '0' ? 'never' : ENCORE_KERNELS === 'always' ? 'always' : undefined,
  };
}

/** Only the tools that link code with the installed library can sanitize it, so only they look at the environment. */
export function wantsSanitizer(setting: boolean | undefined): boolean {
  return setting ?? process.env.ENCORE_SANITIZE === '1';
}
