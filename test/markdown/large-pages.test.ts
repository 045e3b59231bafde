import { expect, test } from 'vitest';
import { packFacts, unpackFacts } from '../../src/markdown/packed-facts.js';
import { parsePage } from '../../src/markdown/page.js';
import { surveyText } from '../../src/markdown/scan-blocks.js';
import { emptySurvey } from '../../src/markdown/survey.js';

const HOSTILE = {
  'opening brackets': '['.repeat(50_000),
  'unclosed links': '[a]('.repeat(20_000),
  'mismatched emphasis': `<b>${'*a_ '.repeat(20_000)}`,
  'setext headings': 'a\n=\n'.repeat(20_000),
  'list items with HTML': '- a <b>x</b>\n'.repeat(20_000),
  'one long line': 'word <b>x</b> '.repeat(100_000),
};

test.each(Object.entries(HOSTILE))(
  'remark is spared %s, and the links around are found',
  async (_, hostile) => {
    const text = `[[before]] <b>a</b>\n\n${hostile}\n\n\`[[code]]\` [[after]] <i>b</i>\n`;
    let given = 0;
    surveyText(text, (_text, start, end) => ((given += end - start), emptySurvey()));
    expect(given).toBeLessThan(100);
    expect((await parsePage(text)).links.map(({ target }) => target)).toEqual(['before', 'after']);
  },
);

test('past the allowance, ordinary Markdown gives the facts that remark would', async () => {
  const ordinary = [
    '## A *long* heading ##',
    '<b>Bold</b> [[one]] `[[code]]` <!-- [[hidden]] --> [*two*](<two.md> "title") [three][label]',
    '- item\n  ```sh\n  if [[ -f x ]]\n  ```',
    '<!--\n[[commented]]\n-->',
    '| a | b<br> |\n| - | - |\n| [[four|4]] | c |',
    '[label]: three.md',
  ].join('\n');
  const filler = `${'<b>a</b> '.repeat(10_000)}\n`;
  const seen = ({ links, headings, fences }) => ({
    links: links.map(({ target, line, barePipes }) => ({ target, line, barePipes })),
    headings: headings.map(({ text, line }) => ({ text, line })),
    fences,
  });
  const exact = await parsePage(`Short.\n${ordinary.replace(/\n(?=\| a|\[label)/g, '\n\n')}`);
  const rough = await parsePage(filler + ordinary.replace(/\n(?=\| a|\[label)/g, '\n.\n'));
  expect(exact.links.map(({ target }) => target)).toEqual(['one', 'two.md', 'four', 'three.md']);
  expect([exact.roughFrom, rough.roughFrom]).toEqual([undefined, 1]);
  expect(seen(rough)).toEqual(seen(exact));
});

test.each([
  ['table', '| a | b | c |\n|--|--|--|\n', (cells) => `| ${cells.join(' | ')} |\n`],
  ['list', '', (cells) => `- ${cells.join(' ')}\n`],
  ['numbered list', '1. First\n', (cells) => `2. ${cells.join(' ')}\n`],
])(
  'a %s of the longest page allowed, thick with markup, is parsed in full',
  async (_, head, row) => {
    const cells = ['**Item**', '[t](a.md "title")', 'a<br>b [x][r] *c* `d` [[e]]'];
    const facts = await parsePage(`${head}${row(cells).repeat(390)}\n[r]: b.md\n`);
    expect([facts.roughFrom, facts.links.length]).toEqual([undefined, 781]);
  },
);

test('facts come back from the cache as they went in, wherever they stand', async () => {
  const frontmatter =
    '---\ntitle: A\nn: 0\nempty:\nlist:\n  - "[[a]] [[a]]"\n  - 2\nlong: >\n  two\n  lines\nnested: { a: [1] }\nbad: b #1\n---\n';
  const body = `Setext *a*\nb\n===\n\n${'x'.repeat(2000)} ![[far#h|label]]${'\n'.repeat(2000)}[a\nb](c.md) #tag ^id\n\n| [[a|b]] |\n| - |\n`;
  for (const text of [frontmatter + body, '', '---\na: [\n---\n']) {
    const facts = await parsePage(text);
    expect(unpackFacts(JSON.parse(JSON.stringify(packFacts(facts))))).toEqual(facts);
  }
});
