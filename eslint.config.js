import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const layer = (name) => `^(\\.\\./)+${name}/`;

/** Forbids the files to import what matches one of the patterns. */
function boundary(files, message, ...patterns) {
  const forbidden = patterns.map((regex) => ({ regex, message }));
  return { files: [files], rules: { 'no-restricted-imports': ['error', { patterns: forbidden }] } };
}

export default defineConfig(
  { ignores: ['dist', '.gradeline'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['{src,examples,bench}/**/*.{ts,tsx}'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': [
        'error',
        { ignoreArrowShorthand: true, ignoreVoidReturningFunctions: true },
      ],
    },
  },
  {
    files: ['test/**/*.ts', '*.ts'],
    extends: [tseslint.configs.recommended],
  },
  boundary('src/api/**', 'The API imports core only.', layer('(workers|cli)')),
  boundary('src/workers/**', 'Workers import core only.', layer('(api|cli)'), '^express$'),
  boundary('src/core/**', 'Core imports no other layer.', layer('(api|workers|cli)'), '^express$'),
  boundary(
    'src/core/2-quiz/**',
    'The quiz core is pure: files and script results are passed in.',
    layer('(api|workers|cli|db|queue)'),
    '^(express|pg|knex|bullmq|node:(fs|child_process|net|http))',
  ),
);
