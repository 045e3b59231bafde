import { sourcesOf } from '../../vault/citations.js';
import { hashesOf } from '../../vault/source-hash.js';
import { defineRule } from '../rule.js';
import { withPage } from '../sample.js';

const HASH_OF_NOTHING = 'sha256:e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855';
const summary = withPage({
  type: 'source',
  sources: '"[[raw/a.md]]"',
  source_hash: HASH_OF_NOTHING,
});

export const sourceChanged = defineRule({
  id: 'source-changed',
  severity: 'warning',
  summary: 'A source still has the hash that its page recorded in `source_hash`.',
  why: 'If a source was replaced, what was written from it may no longer hold.',
  async checkPage({ page, vault, report }) {
    const recorded = page.text('source_hash');
    const sources = recorded?.startsWith('sha256:') ? await sourcesOf(vault, page) : [];
    const hashes = await Promise.all(
      sources.map((source) => hashesOf(vault, source).catch(() => undefined)),
    );
    if (hashes.length === 0 || hashes.some((own) => !own || own.includes(recorded ?? ''))) return;
    const message = `${sources[0] ?? ''} has changed since this page was written. Check the page against it, then set \`source_hash\` to ${hashes[0]?.[0] ?? ''}.`;
    report({ at: page.positionOf('source_hash'), message });
  },
  examples: {
    valid: [{ name: 'the same bytes', files: { ...summary, 'raw/a.md': '' } }],
    invalid: [{ name: 'other bytes', files: { ...summary, 'raw/a.md': 'Replaced.\n' } }],
  },
});
