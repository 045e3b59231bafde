import { describeLink } from '../../markdown/links.js';
import { LineTable } from '../../markdown/position.js';
import { retarget } from '../../markdown/retarget.js';
import { fold } from '../../markdown/words.js';
import { defineRule } from '../rule.js';
import { OTHER, withLinks } from '../sample.js';

export const aliasLink = defineRule({
  id: 'alias-link',
  severity: 'warning',
  plainFolder: true,
  summary: "A link names a file, not just a page's title or alias.",
  why: 'Such a link counts in the graph, but Obsidian offers to create a new page instead of opening it.',
  async checkPage({ page, vault, report }) {
    let table: LineTable | undefined;
    for (const resolved of await vault.links.from(page.path)) {
      if (resolved.status !== 'alias') continue;
      const { link, path, candidates } = resolved;
      table ??= new LineTable(await vault.text(page.path));
      const splice =
        candidates.length === 1
          ? retarget(table, link, { target: path, label: link.target })
          : undefined;
      const message = `${describeLink(link)} matches only the title or an alias of ${candidates.slice(0, 5).join(' and ')}, so Obsidian will not open it. Link to the path.`;
      report({ at: link, subject: fold(link.target), message, fix: splice && [splice] });
    }
  },
  examples: {
    valid: [{ name: 'the title as the label', files: withLinks('[[queue|Job Queue]]') }],
    invalid: [
      {
        name: 'a title',
        files: withLinks('[[Job Queue]]'),
        fixed: withLinks(`[[${OTHER}|Job Queue]]`),
      },
      {
        name: 'an alias with a heading and a label',
        files: withLinks('[[backlog#Risks|risks]]'),
        fixed: withLinks(`[[${OTHER}#Risks|risks]]`),
      },
      {
        name: 'an alias in a table',
        files: withLinks('| a |\n| - |\n| [[Backlog]] |'),
        fixed: withLinks(`| a |\n| - |\n| [[${OTHER}\\|Backlog]] |`),
      },
      {
        name: 'an alias in a property',
        files: withLinks('', { related: "'[[Backlog]]'" }),
        fixed: withLinks('', { related: `'[[${OTHER}|Backlog]]'` }),
      },
      {
        name: 'a Markdown link to a title',
        files: withLinks('[q](Job%20Queue#Risks "tip")'),
        fixed: withLinks(`[q](${OTHER}#Risks "tip")`),
      },
    ],
  },
});
