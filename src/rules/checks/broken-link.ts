import { posix } from 'node:path';
import type { Link } from '../../markdown/facts.js';
import { describeLink } from '../../markdown/links.js';
import { LineTable } from '../../markdown/position.js';
import { retarget } from '../../markdown/retarget.js';
import { fold } from '../../markdown/words.js';
import { folderOf, INDEX } from '../../vault/layout.js';
import type { Page } from '../../vault/page.js';
import type { View } from '../../vault/view.js';
import { defineRule } from '../rule.js';
import { PAGE, withLinks, withPage } from '../sample.js';
import { isTyped } from '../scope.js';

export const brokenLink = defineRule({
  id: 'broken-link',
  severity: 'warning',
  plainFolder: true,
  summary: 'A link leads to a file that exists.',
  why: 'It only warns, because a link to a page not yet written is a fair way to ask for it.',
  async checkPage({ page, vault, report }) {
    const sources = isTyped(vault, page) ? page.property('sources')?.name : undefined;
    for (const { status, link } of await vault.links.from(page.path)) {
      const leftToMissingSource = sources !== undefined && link.property === sources;
      if (status !== 'missing' || leftToMissingSource || isBeyondFiles(vault, page, link)) continue;
      const renamed = page.structural ? await unlistedPageTitled(vault, link.label) : undefined;
      const splice =
        renamed && retarget(new LineTable(await vault.text(page.path)), link, { target: renamed });
      const guess = renamed ?? (await vault.links.nearest(link.target));
      const advice = guess ? `Did you mean ${guess}?` : 'Create it, or mend the link.';
      report({
        at: link,
        subject: fold(link.target),
        message: `${describeLink(link)} leads to no file. ${advice}`,
        fix: splice ? [splice] : undefined,
      });
    }
  },
  examples: {
    valid: [
      {
        name: 'another letter case, a path or a Markdown link',
        files: withLinks('[[Queue]] [[concepts/queue.md|q]] [q](./queue.md)'),
      },
      {
        name: 'brackets in code, comments and math',
        files: withLinks('`[[a]]` <!-- [[b]] --> %% [[c]] %% $[[d]]$'),
      },
      {
        name: 'a URL or a folder',
        files: withLinks('[a](https://example.com/a.md) [b](../concepts/)'),
      },
    ],
    invalid: [
      { name: 'a typing slip', files: withLinks('[[queeu]]') },
      {
        name: 'the index entry of a renamed page',
        files: { ...withPage(), [INDEX]: '- [[old|Cache]] — ours\n' },
        fixed: { [INDEX]: `- [[${PAGE}|Cache]] — ours\n` },
      },
      { name: 'a missing image', files: withLinks('![[chart.png|100]]') },
      { name: 'a link in a property', files: withLinks('Text.', { related: '["[[later]]"]' }) },
    ],
  },
});

/** A Markdown link may lead to a folder, or out of the vault into the repository around it. */
function isBeyondFiles(vault: View, page: Page, { style, target }: Link): boolean {
  if (style === 'wiki') return false;
  const nearby = posix.join(folderOf(page.path) || '.', target);
  if (vault.snapshot.nested && nearby.startsWith('../')) return true;
  return [nearby, posix.join('.', target)].some(
    (path) =>
      vault.resolver.foldersLike(path.replace(/\/?$/, '/').replace(/^\.\/$/, '')).length > 0,
  );
}

/** An index entry that bears the title of a page which has none was that page's, before a rename. */
async function unlistedPageTitled(vault: View, title = ''): Promise<string | undefined> {
  const [path, other] = (await vault.names()).titled(title);
  return path === undefined || other !== undefined || (await vault.links.isListed(path))
    ? undefined
    : path;
}
