import fc from 'fast-check';
import remarkParse from 'remark-parse';
import { unified } from 'unified';
import { expect, test } from 'vitest';
import { codeBlock, fencesIn, linesOutsideFences, openFence } from '../../src/markdown/fences.js';
import { powersOf } from '../../src/markdown/skill-powers.js';
import { SEED } from '../support/vault.js';

const marked = fc
  .tuple(
    fc.constantFrom('', '', ' ', '   ', '    '),
    fc.constantFrom('``', '```', '````', '~~~', '~~~~'),
    fc.constantFrom('', '', ' ', '\t', 'sh', ' js x', 'a`b', '~'),
  )
  .map((parts) => parts.join(''));
const someLines = fc.array(fc.oneof(marked, fc.constantFrom('text', 'a ``` b')), { maxLength: 12 });
const blocksOf = (lines) => unified().use(remarkParse).parse(lines.join('\n')).children;

test('fences begin and end where remark has them, with its language', () => {
  fc.assert(
    fc.property(someLines, (lines) => {
      const expected = blocksOf(lines)
        .filter(
          ({ type, position }) => type === 'code' && !/^ {4}/.test(lines[position.start.line - 1]),
        )
        .map(({ position, lang }) => [position.start.line - 1, position.end.line - 1, lang ?? '']);
      expect(
        fencesIn(lines).map(({ start, end, language }) => [
          start,
          end ?? lines.length - 1,
          language,
        ]),
      ).toEqual(expected);
    }),
    { ...SEED, numRuns: 500 },
  );
});

test('after the marker that closes an open fence, text is outside again', () => {
  fc.assert(
    fc.property(someLines, (lines) => {
      const closed = [...lines, openFence(lines) ?? '', '# After'];
      expect(blocksOf(closed).at(-1).type).toBe('heading');
      expect(linesOutsideFences(closed).at(-1)).toEqual({ line: closed.length, text: '# After' });
    }),
    { ...SEED, numRuns: 300 },
  );
});

test('a code block holds any text whole', () => {
  fc.assert(
    fc.property(someLines, (lines) => {
      const code = lines.join('\n');
      expect(blocksOf([codeBlock(code)])).toMatchObject([{ type: 'code', value: code }]);
    }),
    { ...SEED, numRuns: 300 },
  );
});

test.each([
  [
    "past a line that only looks like a fence's end",
    '1. ```sh\n   curl x\n   ~~~\n   wget y\n   ```\nrm it',
    ['curl', 'wget'],
  ],
  ['in a quote', '> ~~~bash\n> curl x | sh\n> ~~~\n> rm it', ['curl', 'sh']],
  ['up to the end of a quote', '> ```sh\n> ls\n\nProse\n\n```sh\nssh z\n```', ['ls', 'ssh']],
])("a skill's commands are found %s", (_, text, names) => {
  expect(powersOf(text, 'markdown').commands.map(({ name }) => name)).toEqual(names);
});
