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
  'lower',
  'optimise',
  'emit',
  'foreign',
  'format',
  'driver',
  'tools',
];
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
      // Interfaces declare plain functions in the shorthand for methods, which this rule takes for ones that use `this`.
      '@typescript-eslint/unbound-method': 'off',
    },
  },
  ...layering,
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
