import { SOURCE_WORDS, sourcesOf } from '../../vault/citations.js';
import type { Page } from '../../vault/page.js';
import type { View } from '../../vault/view.js';
import { defineRule, type Files } from '../rule.js';
import { withPage } from '../sample.js';

const SUMMARY_TIERS = {
  medium_source: 2000,
  long_source: 10_000,
  short_min: 100,
  short_max: 500,
  medium_max: 2000,
  long_max: 5000,
};

/** The least and most words for the summary of a source this long. */
export function summaryBounds(words: number, tiers = SUMMARY_TIERS): [number, number] {
  if (words < tiers.medium_source) return [tiers.short_min, tiers.short_max];
  return words <= tiers.long_source
    ? [tiers.short_max, tiers.medium_max]
    : [tiers.medium_max, tiers.long_max];
}

function summarised(source: number, summary: number): Files {
  return {
    'raw/a.md': 'word '.repeat(source),
    ...withPage({ type: 'source', sources: '"[[raw/a.md]]"' }, 'word '.repeat(summary)),
  };
}

export const summaryLength = defineRule({
  id: 'SR-004',
  severity: 'warning',
  options: SUMMARY_TIERS,
  summary:
    'A source summary has 100–500 words for a source under 2,000, 500–2,000 up to 10,000, and 2,000–5,000 beyond.',
  why: 'A summary should spare most readers the source without repeating it. It need never be longer than its source. The length of a PDF, DOCX or web page is taken from `source_words`, which `ingest` records.',
  async checkPage({ page, vault, options, report }) {
    if (page.type !== 'source' || !page.article || page.retired) return;
    const length = await sourceLength(vault, page);
    if (!length) return;
    const [least, most] = summaryBounds(length, options);
    const { words } = page.facts;
    if (words <= most && (words >= least || length < least)) return;
    const advice = words > most ? 'Cut it down.' : 'Say more of what the source holds.';
    const message = `The summary has ${words} words; a source of ${length} calls for ${least} to ${most}. ${advice}`;
    report({ subject: words > most ? 'long' : 'short', message });
  },
  examples: {
    valid: [
      { name: '100 words for 1,999', files: summarised(1999, 100) },
      { name: '10 words for 20', files: summarised(20, 10) },
    ],
    invalid: [
      { name: '100 words for 2,000', files: summarised(2000, 100) },
      { name: '501 words for 600', files: summarised(600, 501) },
    ],
  },
});

async function sourceLength(vault: View, page: Page): Promise<number | null> {
  const recorded = Number(page.text('source_words'));
  if (recorded > 0) return recorded;
  const [source] = await sourcesOf(vault, page);
  return source === undefined || /\.x?html?$/i.test(source)
    ? null
    : vault.derive(source, SOURCE_WORDS);
}
