import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

/** Imports point down this list only. Folders that share a row do not import each other. */
const layers = [
  ['cli'],
  ['server', 'web', 'runner'],
  ['mcp', 'agents'],
  ['operations'],
  ['wiki', 'memory', 'governance', 'code'],
  ['store'],
  ['rules'],
  ['search'],
  ['vault'],
  ['git'],
  ['markdown'],
];

const importDirection = layers.flatMap((row, depth) =>
  row.map((folder) => {
    const above = layers.slice(0, depth + 1).flat();
    const barred = [...above.filter((name) => name !== folder), 'index\\.js'].join('|');
    const regex = `^(\\.\\.\\x2F)+(${barred})(\\x2F|$)`;
    const message = `${folder}/ may import only the layers below it: see docs/architecture.md.`;
    const patterns = [{ regex, message }];
    if (!['git', 'agents', 'runner'].includes(folder)) {
      patterns.push({ regex: '^(simple-git|node:child_process)$', message: 'Only git/ runs git.' });
    }
    if (folder === 'markdown') {
      patterns.push({ regex: '^node:fs', message: 'markdown/ is pure: it never reads the disk.' });
    }
    return {
      files: [`src/${folder}/**/*.ts`],
      rules: {
        'no-restricted-imports': ['error', { patterns }],
        'no-restricted-syntax': [
          'error',
          { selector: `ImportExpression[source.value=/${regex}/]`, message },
        ],
      },
    };
  }),
);

export default defineConfig(
  { ignores: ['dist/'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: { process: 'readonly', console: 'readonly' } } },
  {
    files: ['src/**/*.ts'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
    },
  },
  importDirection,
);
