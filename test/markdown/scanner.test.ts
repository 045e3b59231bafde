// The quick scanners against the parsers that they stand in for.
import { tests as commonMark } from 'commonmark-spec';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bodyFacts } from '../../src/markdown/body.js';
import { parseFrontmatter } from '../../src/markdown/frontmatter.js';
import { surveyWithRemark } from '../../src/markdown/remark-survey.js';
import { surveyText } from '../../src/markdown/scan-blocks.js';
import { scanFrontmatter } from '../../src/markdown/scan-frontmatter.js';
import { SEED } from '../support/vault.js';

const RUNS = Number(process.env.RUNS ?? 1500);

/** Returns whether the scanner managed alone. */
function compare(text) {
  const byRemark = bodyFacts(text, surveyWithRemark(text, 0, text.length));
  expect(bodyFacts(text, surveyText(text, surveyWithRemark)), JSON.stringify(text)).toEqual(
    byRemark,
  );
  return surveyText(text) !== undefined;
}

test('every CommonMark example gives the same facts, also with a link in each word', () => {
  const examples = commonMark.map(({ markdown }) => markdown.replaceAll('→', '\t'));
  const alone = examples.filter(
    (text) => compare(text.replace(/\b(foo|bar)\b/g, '[[$1]]')) && compare(text),
  );
  examples.forEach(compare);
  expect(alone.length).toBeGreaterThan(150);
});

const OPENERS = [
  '',
  '',
  '',
  '',
  '- ',
  '  - ',
  '    - ',
  '1. ',
  '> ',
  '> > ',
  '>',
  '# ',
  '## ',
  '| ',
  '    ',
  '\t',
  '  ',
  '[^n]: ',
  '-   ',
  '-     ',
];
const PLAIN = [
  'word ',
  '[[a]] ',
  '[[b|c]]',
  '![[d.png]]',
  '`[[e]]` ',
  '[f](g.md)',
  '[h](https://i)',
  '**j** ',
  '#tag ',
  ' | ',
  '[^n]',
  'k_l',
  ' ^id',
];
const TRICKY = [
  '`',
  '``',
  '[',
  ']',
  '[[',
  ']]',
  '(',
  ')',
  '](',
  '!',
  '\\',
  '\\|',
  '<',
  '>',
  '<b>',
  '<!--',
  '-->',
  '$',
  '%%',
  '&amp;',
  '#',
  '_',
  ':',
  ' ',
];
const WHOLE = [
  '',
  '',
  '',
  '',
  '',
  '```',
  '```js',
  '~~~',
  '````',
  '  ```',
  '---',
  '===',
  '***',
  '| a | b |\n| - | - |',
  '| - |',
  '<div>',
  '<pre>',
  '</pre>',
  '$$',
];
const inline = fc.oneof(
  { weight: 6, arbitrary: fc.constantFrom(...PLAIN) },
  { weight: 1, arbitrary: fc.constantFrom(...TRICKY) },
);
const line = fc.oneof(
  {
    weight: 3,
    arbitrary: fc
      .tuple(fc.constantFrom(...OPENERS), fc.array(inline, { maxLength: 4 }))
      .map(([opener, parts]) => opener + parts.join('')),
  },
  { weight: 2, arbitrary: fc.constantFrom(...WHOLE) },
);

test('generated Markdown gives the same facts', () => {
  let alone = 0;
  fc.assert(
    fc.property(
      fc.array(line, { maxLength: 8 }),
      (lines) => void (alone += Number(compare(lines.join('\n')))),
    ),
    { ...SEED, numRuns: RUNS },
  );
  expect(alone).toBeGreaterThan(RUNS / 10);
});

const VALUES = [
  'a',
  'two words',
  '"q: #1"',
  "'s'",
  '""',
  '2026-03-01',
  '12',
  '[a/b, "[[c]]"]',
  '[]',
  '日本',
  'https://a/#b',
  'a, b',
  '1st',
];
const ODD_VALUES = [
  '',
  '007',
  '1.10',
  '1e3',
  '0x1f',
  'true',
  'Null',
  '~',
  'a: b',
  'a #1',
  'a # c',
  'a:',
  '[[a]]',
  '[a,b]',
  '["a, b"]',
  '[a, ]',
  '"a\\"',
  "'a''b'",
  '&a b',
  '|',
  '- a',
  ' ',
  'a,#b',
  'a]',
  '"a" b',
];
const value = fc.oneof(
  { weight: 5, arbitrary: fc.constantFrom(...VALUES) },
  { weight: 1, arbitrary: fc.constantFrom(...ODD_VALUES) },
);
const key = fc.constantFrom(
  'title',
  'tags',
  'aliases',
  'a',
  'b_c',
  'D-e',
  'f',
  'g',
  'true',
  'constructor',
);
const entry = fc.oneof(
  fc.tuple(key, value).map(([name, text]) => `${name}: ${text}`),
  fc
    .tuple(key, fc.constantFrom('- ', '  - '), fc.array(value, { maxLength: 3 }))
    .map(([name, dash, items]) => [`${name}:`, ...items.map((item) => dash + item)].join('\n')),
);

test('generated frontmatter gives the same properties', () => {
  let alone = 0;
  fc.assert(
    fc.property(
      fc.array(entry, { maxLength: 4 }),
      fc.constantFrom('', '\n', '\nBody\n', '-\n', '\n\n---\ntitle: b\n---\n'),
      (entries, rest) => {
        const text = `---\n${entries.join('\n')}\n---${rest}`;
        const scanned = scanFrontmatter(text);
        if (scanned) alone++;
        expect(scanned ?? parseFrontmatter(text)).toEqual(parseFrontmatter(text));
      },
    ),
    { ...SEED, numRuns: RUNS },
  );
  expect(alone).toBeGreaterThan(RUNS / 10);
});
