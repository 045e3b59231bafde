import { describeLink } from '../../markdown/links.js';
import { fold } from '../../markdown/words.js';
import { didYouMean } from '../../vault/nearest.js';
import { defineRule } from '../rule.js';
import { withLinks, withPage } from '../sample.js';

/** In one page. Each guess goes through all the headings of its target. */
const MOST_GUESSES = 30;

export const brokenAnchor = defineRule({
  id: 'broken-anchor',
  severity: 'warning',
  plainFolder: true,
  summary: 'A link to a heading or block leads to one that exists.',
  why: 'Otherwise the reader lands at the top of the page. Headings match without letter case or punctuation.',
  async checkPage({ page, vault, report }) {
    let broken = 0;
    for (const { path, link } of await vault.links.from(page.path)) {
      const { fragment } = link;
      if (path === undefined || !fragment || (await vault.links.hasAnchor(path, fragment)))
        continue;
      const { headings, anchors } = (await vault.page(path)).facts;
      const block = fragment.startsWith('^');
      const known = (): string[] => (block ? anchors : headings.map(({ text }) => text));
      const guess =
        ++broken > MOST_GUESSES ? '' : didYouMean(fragment.split('#').at(-1) ?? '', known());
      const where = path === page.path ? 'this page' : path;
      const message = `${describeLink(link)} names a ${block ? 'block' : 'heading'} that ${where} does not have.${guess || ' Name another, or link to the whole page.'}`;
      report({ at: link, subject: fold(fragment), message });
    }
  },
  examples: {
    valid: [
      {
        name: 'a heading without its punctuation',
        files: withLinks('[[queue#Plan Phase Two]] [a](queue.md#plan-phase-two)'),
      },
      {
        name: 'a nested heading and a block',
        files: withLinks('[[queue#Plan: Phase Two#Risks]] [[queue#^note]]'),
      },
      {
        name: 'a page of a PDF',
        files: { ...withPage({}, '![[d.pdf#page=3]]'), 'raw/d.pdf': '%PDF-' },
      },
    ],
    invalid: [
      { name: 'a misspelt heading', files: withLinks('[[queue#Risk]]') },
      { name: 'headings in the wrong order', files: withLinks('[[queue#Risks#Plan Phase Two]]') },
      { name: 'a missing block on the same page', files: withLinks('[[#^note]]') },
    ],
  },
});
