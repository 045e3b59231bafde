import { defineRule } from '../rule.js';
import { withPage } from '../sample.js';

const before = withPage({ status: 'draft' });

export const reviewedBeforeActive = defineRule({
  id: 'SR-010',
  severity: 'warning',
  summary: 'A page that leaves `draft` for `active` has `reviewed_by`.',
  why: 'Readers take an active page as checked, and should be able to ask who checked it.',
  async checkChange({ change, vault, report }) {
    for (const { path, from, before } of change.files) {
      if (!vault.isPage(path) || !before.isPage(from)) continue;
      const page = await vault.page(path);
      if (page.status !== 'active' || page.text('reviewed_by') !== undefined) continue;
      if ((await before.page(from)).status !== 'draft') continue;
      const message =
        'The page went from draft to active without `reviewed_by`. Name who checked it, or set `status: review`.';
      report({ path, at: page.positionOf('status'), message });
    }
  },
  examples: {
    valid: [
      { name: 'a named reviewer', before, files: withPage({ reviewed_by: 'platform-team' }) },
    ],
    invalid: [{ name: 'no reviewer', before, files: withPage() }],
  },
});
