import { readdirSync } from 'node:fs';
import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Each folder of lib/ imports only from those before it. */
const layers = [
  'diagnostics',
  'syntax',
  'resolve',
  'types',
  'analyse',
  'ir',
  'sanitize',
  'lower',
  'optimise',
  'emit',
  'foreign',
  'format',
  'driver',
  'tools',
];
/** @type {(regex: string, message: string) => { regex: string, message: string }} */
const forbid = (regex, message) => ({ regex, message });

const layering = layers.slice(0, -1).map((layer, index) => ({
  files: [`lib/${layer}/**`],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          forbid(
            `^(\\.\\./)+(${layers.slice(index + 1).join('|')}|rt)/`,
            'Imports run one way: see docs/architecture.md.',
          ),
          forbid('^node:', 'Only lib/tools touches files and processes.'),
        ],
      },
    ],
  },
}));

/** The folders of lib/tools/ that any tool may import. Each imports only from those before it. */
const shared = ['host', 'link', 'api'];
const tools = readdirSync(new URL('lib/tools', import.meta.url));

/**
 * @param {string} tool
 * @param {string} files
 * @param {string} [exception] A file of another tool that these files may import.
 */
function toolRule(tool, files, exception) {
  const allowed = [tool, ...(shared.includes(tool) ? shared.slice(0, shared.indexOf(tool)) : shared)];
  const others = tools.filter((other) => !allowed.includes(other));
  const regex = `^(\\.\\./)+${exception ? `(?!${exception}$)` : ''}(${others.join('|')})/`;
  const patterns = [forbid(regex, 'A tool imports only host/, link/, api/ and the compiler.')];
  return { files: [`lib/tools/${tool}/${files}`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

// cli/ starts the other tools, and the main.ts of one that is a command parses its own arguments.
const toolLayering = tools
  .filter((tool) => tool !== 'cli')
  .flatMap((tool) => [toolRule(tool, '**'), toolRule(tool, 'main.ts', 'cli/arguments.ts')]);

export default [
  { ignores: ['dist/', 'spec/released/fixtures/'] },
  js.configs.recommended,
  ...typescript.configs.recommendedTypeChecked.map((config) => ({ ...config, files: ['**/*.ts'] })),
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['**/*.ts'],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
      // What user code has thrown, or failed a future with, is passed on as it is.
      '@typescript-eslint/only-throw-error': ['error', { allowThrowingUnknown: true }],
      '@typescript-eslint/prefer-promise-reject-errors': [
        'error',
        { allowThrowingAny: true, allowThrowingUnknown: true },
      ],
      // The runtime's numeric constants are `const enum`s, which esbuild inlines, and are compared with plain numbers.
      '@typescript-eslint/no-unsafe-enum-comparison': 'off',
      '@typescript-eslint/no-duplicate-enum-values': 'off',
      // Interfaces declare plain functions in the shorthand for methods, which this rule takes for ones that use `this`.
      '@typescript-eslint/unbound-method': 'off',
    },
  },
  // The declaration files that tests import belong to no project.
  { files: ['spec/**/*.ts', 'docs/examples/**/*.ts'], ...typescript.configs.disableTypeChecked },
  ...layering,
  ...toolLayering,
  {
    files: ['rt/**'],
    rules: {
      'no-restricted-imports': [
        'error',
        { patterns: [forbid('/lib/', 'The runtime imports nothing from the compiler.')] },
      ],
    },
  },
];
