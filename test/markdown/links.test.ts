import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { linkTo, literal } from '../../src/markdown/escape.js';
import { ANY_NAME, mentionedNames, mentionKey } from '../../src/markdown/mentions.js';
import { parsePage } from '../../src/markdown/page.js';
import { LineTable } from '../../src/markdown/position.js';
import { SEED } from '../support/vault.js';

const targets = async (text) => (await parsePage(text)).links.map(({ target }) => target);

describe('what is a link', () => {
  test.each([
    ['[[N]]', { target: 'N' }],
    ['[[dir/N.md|text]]', { target: 'dir/N.md', label: 'text' }],
    ['[[N|]]', { target: 'N' }],
    ['[[#H]]', { target: '', fragment: 'H' }],
    ['[[N#H1#H2]]', { target: 'N', fragment: 'H1#H2' }],
    ['[[N#^block]]', { target: 'N', fragment: '^block' }],
    ['![[a.png|100]]', { target: 'a.png', embed: true }],
    ['![[d.pdf#page=3]]', { target: 'd.pdf', fragment: 'page=3' }],
    ['[[a_b *c* d_e]]', { target: 'a_b *c* d_e' }],
    ['[[N|the `code` name]]', { target: 'N', label: 'the `code` name' }],
    ['[t](../My%20Note.md#H)', { target: '../My Note.md', fragment: 'H' }],
    ['[t](<My Note.md> "title")', { target: 'My Note.md' }],
    ['[t](100%.md)', { target: '100%.md' }],
    ['[t][r]\n\n[r]: N.md', { target: 'N.md', line: 3 }],
    ['Text.[^1]\n\n[^1]: [[N]]', { target: 'N', style: 'wiki' }],
    ['> [!note]\n> See [[N]].', { target: 'N', line: 2, column: 7 }],
    ['It costs $5 for [[N]], or $10.', { target: 'N' }],
    ['$$a\nb$$\n\n[[N]]', { target: 'N' }],
    ['| a |\n| - |\n| [[N\\|text]] |', { target: 'N', label: 'text', table: true }],
    ['---\nrelated: ["[[N|n]]"]\n---', { target: 'N', property: 'related', line: 2, column: 11 }],
  ])('%j', async (text, link) => {
    expect((await parsePage(text)).links).toEqual([expect.objectContaining(link)]);
  });

  test.each([
    '```\n[[x]]\n```',
    '```sh\nif [[ -f x ]]; then :; fi\n```',
    '- item\n\n  ```\n  [[x]]\n  ```',
    '`[[x]]`',
    '    [[x]]',
    '<!-- [[x]] -->',
    'Text <!-- [[x]] --> text',
    '%% [[x]] %%',
    '%%\n\n[[x]] [t](x.md)\n\n%%',
    '$[[x]]$',
    '$$\n[[x]]\n$$',
    '\\[[x]]',
    '[[]] [[ ]]',
    '[t](https://example.com/x.md) <https://example.com/[[x]]> [m](mailto:a@example.com)',
    '[unused]: x.md',
  ])('%j holds none', async (text) => {
    expect(await targets(text)).toEqual([]);
  });

  test('a %% in code opens no comment', async () => {
    expect(await targets('`%%` [[a]] `%%`')).toEqual(['a']);
  });
});

test('inline tags leave out colours, numbers, fragments and shebangs', async () => {
  const text = '#real #a/b #fff #123 #00ff00 https://example.com/#part `#code`\n\n#!/bin/sh';
  expect((await parsePage(text)).inlineTags).toEqual(['real', 'a/b']);
});

test('a page nested past the limit is refused with the reason', async () => {
  expect((await parsePage('>'.repeat(5000))).unreadable).toMatch(/more than 100 levels/);
  expect(await targets(`${'['.repeat(50_000)} [[a]]`)).toEqual(['a']);
});

const PIECES = [
  ...[
    '[[a]]',
    '![[b c.png|9]]',
    '[[d/e.md#f|g]]',
    '[h](i%20j.md)',
    '[k](<l m.md>)',
    '[n][o]',
    '\n[o]: p.md\n',
  ],
  ...[
    '[q](r(s).md)',
    '[[',
    ']]',
    '[',
    ']',
    '(',
    ')',
    '`',
    '```',
    '%%',
    '$',
    '|',
    '\\',
    '*',
    '<!--',
    '-->',
    '!',
  ],
  ...[
    '\n',
    '\n\n',
    '\r\n',
    ' ',
    '# ',
    '- ',
    '> ',
    '---',
    'é',
    '日本',
    'word',
    '&amp;',
    '\n| - | - |\n',
  ],
];
const markdown = fc
  .array(fc.constantFrom(...PIECES), { maxLength: 25 })
  .map((parts) => parts.join(''));

describe('for any text', () => {
  test('a link lies where its position says, whatever the line ends', async () => {
    await fc.assert(
      fc.asyncProperty(markdown, async (text) => {
        const facts = await parsePage(text);
        expect(facts.unreadable).toBeUndefined();
        for (const link of facts.links.filter(
          ({ style, property }) => style === 'wiki' && !property,
        )) {
          expect(new LineTable(text).slice(link)).toMatch(/^!?\[\[.*\]\]$/);
        }
        expect(await parsePage(text.replace(/\r?\n/g, '\r\n'))).toEqual(facts);
      }),
      { ...SEED, numRuns: 500 },
    );
  });

  test('the quick scan names every file that the parser finds a link to', async () => {
    await fc.assert(
      fc.asyncProperty(markdown, async (text) => {
        const names = mentionedNames(text.replaceAll('\r\n', '\n'));
        const missed = (await targets(text)).filter(
          (target) => target && !names.includes(mentionKey(target)),
        );
        expect(names.includes(ANY_NAME) ? [] : missed).toEqual([]);
      }),
      { ...SEED, numRuns: 1000 },
    );
  });

  test('escaped text makes no link, heading or comment, and hides nothing after it', async () => {
    await fc.assert(
      fc.asyncProperty(markdown, markdown, async (title, summary) => {
        const entry = `- ${linkTo('wiki/a.md', title)} — ${literal(summary)}\n`;
        const facts = await parsePage(`${entry}${entry}\n${literal(summary)}\n\n[[last]]\n`);
        expect(facts.links.map(({ target }) => target)).toEqual(['wiki/a.md', 'wiki/a.md', 'last']);
        expect(facts.headings).toEqual([]);
      }),
      { ...SEED, numRuns: 500 },
    );
  });
});

test('a path that a wikilink cannot hold gets a Markdown link', async () => {
  expect(await targets(linkTo('raw/C# [draft].md', 'Notes'))).toEqual(['raw/C# [draft].md']);
});
