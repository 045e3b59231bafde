import { doubtAbout, STRAY_BYTE } from '../../markdown/encoding.js';
import { TAXONOMY } from '../../vault/layout.js';
import { isPolicyFile } from '../../vault/policy.js';
import { defineRule, type Context, type Options } from '../rule.js';
import { PAGE } from '../sample.js';

async function check(
  { vault, report }: Context<Options>,
  path: string,
  name: string,
): Promise<void> {
  const saved = (await vault.fileFacts(path)).encoding;
  const message = doubtAbout(name, saved);
  if (message === undefined) return;
  const odd = saved === 'damaged-utf-8' ? STRAY_BYTE : /[^\0-\x7f]/;
  const lines = (await vault.text(path)).split('\n');
  const index = lines.findIndex((line) => odd.test(line));
  report({ at: { line: index + 1, column: (lines[index] ?? '').search(odd) + 1 }, message });
}

export const encoding = defineRule({
  id: 'encoding',
  severity: 'warning',
  summary: 'Pages, the config and the taxonomy are saved as Unicode.',
  why: 'A legacy code page cannot be told from the bytes. Such a file is read as Windows-1252, and Obsidian garbles it.',
  checkPage: (context) => check(context, context.page.path, 'The page'),
  checkFile: (context) =>
    isPolicyFile(context.path) ? check(context, context.path, 'The file') : undefined,
  examples: {
    valid: [{ name: 'UTF-16', files: { [PAGE]: Buffer.from('\ufeffCaf\u00e9\n', 'utf16le') } }],
    invalid: [
      { name: 'Latin-1', files: { [PAGE]: Buffer.from('Caf\u00e9\n', 'latin1') } },
      {
        name: 'a taxonomy in Windows-1251',
        files: { [TAXONOMY]: Buffer.from('- `domain/\xef\xf0\xe0\xe2\xee`\n', 'latin1') },
      },
      {
        name: 'a stray byte',
        files: { [PAGE]: Buffer.from('\xc3\xa9t\xc3\xa9 \x92\n', 'latin1') },
      },
    ],
  },
});
