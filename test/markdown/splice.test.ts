import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decode, encode, isBinary } from '../../src/markdown/encoding.js';
import { LineTable } from '../../src/markdown/position.js';
import {
  appendBlock,
  applySplices,
  editBytes,
  replace,
  replaceLines,
} from '../../src/markdown/splice.js';
import { countWords, slugify } from '../../src/markdown/words.js';
import { parseYaml } from '../../src/markdown/yaml.js';
import { SEED } from '../support/vault.js';

const saved = fc.record({
  lines: fc.array(fc.stringMatching(/^[a-z é€“]{1,12}$/), { minLength: 2, maxLength: 8 }),
  lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
  encoding: fc.constantFrom('utf-8', 'utf-16le', 'utf-16be', 'windows-1252'),
  byteOrderMark: fc.boolean(),
  pick: fc.nat(),
});

test('an edit changes its own characters, and keeps encoding, mark and line ends', () => {
  fc.assert(
    fc.property(saved, ({ lines, lineEnd, pick, ...form }) => {
      const bytesOf = (all) =>
        encode({ ...form, text: ['title: café au lait', ...all].join(lineEnd) });
      const index = pick % lines.length;
      const span = {
        line: index + 2,
        column: 1,
        endLine: index + 2,
        endColumn: lines[index].length + 1,
      };
      const edited = editBytes(bytesOf(lines), (text) =>
        applySplices(text, [replace(span, "$& one\n$' two")]),
      );
      expect(edited).toEqual(bytesOf(lines.toSpliced(index, 1, '$& one', "$' two")));
      expect(isBinary(edited)).toBe(false);
    }),
    SEED,
  );
});

test('any bytes that are read can be written back unchanged', () => {
  fc.assert(
    fc.property(fc.uint8Array(), (array) => {
      expect(encode(decode(Buffer.from(array)))).toEqual(Buffer.from(array));
    }),
    SEED,
  );
});

test('positions and offsets agree', () => {
  fc.assert(
    fc.property(fc.stringMatching(/^[ab\n]*$/), fc.nat(), (text, pick) => {
      const table = new LineTable(text);
      const { line, column } = table.position(pick % (text.length + 1));
      expect(table.offset(line, column)).toBe(pick % (text.length + 1));
    }),
    SEED,
  );
});

test('lines added after a last line without a line end start on a line of their own', () => {
  expect(applySplices('a\r\nb', [replaceLines(3, 3, ['c'])])).toBe('a\r\nb\r\nc\r\n');
  expect(appendBlock('a\r\nb', 'c')).toBe('a\r\nb\r\n\r\nc\r\n');
});

test('a character that a legacy page cannot hold is refused, not replaced', () => {
  expect(() => editBytes(Buffer.from('caf\xe9', 'latin1'), (text) => `${text} 日本`)).toThrow(
    /Save it as UTF-8/,
  );
});

test.each([
  ['Plan: Phase Two!', 'plan-phase-two'],
  ['缓存策略', '缓存策略'],
  ['ذاكرة مؤقتة', 'ذاكرة-مؤقتة'],
  ['../../etc', 'etc'],
  ['CON', 'con-page'],
  ['???', 'untitled'],
  ['长'.repeat(200), '长'.repeat(26)],
])('the slug of %s', (title, slug) => {
  expect(slugify(title)).toBe(slug);
});

test('words are counted in scripts with and without spaces', () => {
  expect(countWords("- It's **two** — 缓存。")).toBe(4);
});

test('a stray byte garbles no other character, and an edit writes it back', () => {
  const stray = fc.uint8Array({ min: 0x80, minLength: 1, maxLength: 1 });
  fc.assert(
    fc.property(fc.string({ unit: 'grapheme' }), stray, fc.boolean(), (words, byte, last) => {
      const [start, end] = [
        `Zoë's café ${words}`.replaceAll(/[\0\ufffd]/g, ''),
        last ? '' : '漢💂',
      ];
      const bytes = Buffer.concat([Buffer.from(start), byte, Buffer.from(end)]);
      expect(decode(bytes).text.toWellFormed()).toBe(`${start}\ufffd${end}`);
      expect(editBytes(bytes, (text) => `Я ${text}`)).toEqual(
        Buffer.concat([Buffer.from('Я '), bytes]),
      );
    }),
    SEED,
  );
});

test.each([
  ['```yaml\na: 1\nb: 2\n```\n', 0, 'Markdown'],
  ['a: 1\nb:\u00a02\nc: 3\n', 5, 'no-break space'],
  ['a:\n\u00a0\u00a0- 1\nb: 2\n', 3, 'no-break space'],
])('pasted YAML %j is told the real cause', (text, offset, cause) => {
  expect(parseYaml(text).error).toEqual({ offset, message: expect.stringContaining(cause) });
});
