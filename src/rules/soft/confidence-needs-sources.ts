import { plural } from '../../markdown/words.js';
import { citationsOf, isSourcePage, sourcesOf } from '../../vault/citations.js';
import { isSource } from '../../vault/layout.js';
import type { Page } from '../../vault/page.js';
import type { View } from '../../vault/view.js';
import { defineRule } from '../rule.js';
import { samplePage, withPage } from '../sample.js';

const summary = {
  'raw/a.md': 'A.\n',
  'wiki/sources/source-a.md': samplePage({ type: 'source', sources: 'raw/a.md' }),
};

export const confidenceNeedsSources = defineRule({
  id: 'SR-009',
  severity: 'warning',
  options: { high: 2, medium: 1 },
  summary: '`confidence: high` needs two sources, and `medium` one.',
  why: 'Confidence tells a reader how much checking stands behind a page. Entries in `sources` count, and so do links to a source or to its page.',
  async checkPage({ page, vault, options, report }) {
    const confidence = page.text('confidence')?.toLowerCase();
    if (!page.article || page.retired || (confidence !== 'high' && confidence !== 'medium')) return;
    const count = await countSources(vault, page, options[confidence]);
    if (count >= options[confidence]) return;
    const message = `\`${confidence}\` confidence needs ${plural(options[confidence], 'source')}, and the page cites ${count}. Add to \`sources\`, or lower it.`;
    report({ at: page.positionOf('confidence'), subject: confidence, message });
  },
  examples: {
    valid: [
      {
        name: 'medium, with a footnote to a source page',
        files: {
          ...summary,
          ...withPage({ confidence: 'medium' }, 'So.[^a]\n\n[^a]: [[source-a]]'),
        },
      },
      {
        name: 'high, with a file and a URL',
        files: withPage({ confidence: 'high', sources: '["[[raw/a.md]]", "https://example.com"]' }),
      },
    ],
    invalid: [
      {
        name: 'high, with one source and its page',
        files: {
          ...summary,
          ...withPage({ confidence: 'high', sources: 'raw/a.md' }, '[[source-a]]'),
        },
      },
      { name: 'medium, with none', files: withPage({ confidence: 'medium' }) },
      {
        name: 'high, with one source twice',
        files: withPage({ confidence: 'high', sources: '["[[raw/a.md]]", raw/a.md]' }),
      },
    ],
  },
});

/** A source and the page that summarises it are one. Links are followed only until there are enough. */
async function countSources(vault: View, page: Page, enough: number): Promise<number> {
  const found = new Set<string>();
  const add = async (path: string): Promise<void> => {
    const [source = path] = (await isSourcePage(vault, path))
      ? await sourcesOf(vault, await vault.page(path))
      : [];
    found.add(source);
  };
  for (const { path, target, scalar } of await citationsOf(vault, page))
    await add(path ?? target ?? scalar.text);
  for (const { path } of await vault.links.from(page.path)) {
    if (found.size >= enough) break;
    if (path && path !== page.path && (isSource(path) || (await isSourcePage(vault, path))))
      await add(path);
  }
  return found.size;
}
