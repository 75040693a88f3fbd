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
  ...typescript.configs.recommended.map((config) => ({ ...config, files: ['**/*.ts'] })),
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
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
