import { describeLink } from '../../markdown/links.js';
import { insert } from '../../markdown/splice.js';
import { fold } from '../../markdown/words.js';
import { defineRule } from '../rule.js';
import { withLinks } from '../sample.js';

const table = (link: string): Record<string, string> =>
  withLinks(`[[queue|a]]\n\n| a | b |\n| - | - |\n| ${link} | c |`);

export const tablePipe = defineRule({
  id: 'table-pipe',
  severity: 'warning',
  plainFolder: true,
  summary: 'In a table, the pipe of a wikilink is escaped.',
  why: 'A bare pipe ends the cell, and cuts the link in two.',
  checkPage({ page, report }) {
    for (const link of page.facts.links) {
      if (!link.barePipes) continue;
      report({
        at: link,
        subject: fold(link.target),
        message: `The pipe in the link to ${describeLink(link)} splits the table cell. Write it as \`\\|\`.`,
        fix: link.barePipes.map((column) => insert({ line: link.line, column }, '\\')),
      });
    }
  },
  examples: {
    valid: [{ name: 'an escaped pipe', files: table('[[queue\\|jobs]]') }],
    invalid: [
      { name: 'a bare pipe', files: table('[[queue|jobs]]'), fixed: table('[[queue\\|jobs]]') },
      {
        name: 'a bare pipe in the header row',
        files: withLinks('| [[queue|jobs]] | b |\n| - | - |\n| [[queue|q]] | c |'),
        fixed: withLinks('| [[queue\\|jobs]] | b |\n| - | - |\n| [[queue\\|q]] | c |'),
      },
    ],
  },
});
