import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, it } from 'vitest';
import { convert } from '../../../src/markdown/convert/convert.js';

const RUSSIAN = 'Журнал только дополняется, и никто не меняет старые записи.';
const JAPANESE = 'ログは追記のみで、古い記録は誰も変更しません。';

it.each(['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'])(
  'reads any text in %s with a byte-order mark',
  async (encoding) => {
    await fc.assert(
      fc.asyncProperty(fc.string({ unit: 'grapheme' }), async (rest) => {
        const text = `A${rest}`;
        const result = await convert('a.txt', iconv.encode(text, encoding, { addBOM: true }));
        expect(result).toEqual({ format: 'text', markdown: text, encoding, notices: [] });
      }),
      { seed: 1, numRuns: 30 },
    );
  },
);

it.each(['Hi', 'Plain words.\n', RUSSIAN, `${JAPANESE}\n`])(
  'reads %j in UTF-16 without a mark',
  async (markdown) => {
    for (const encoding of ['utf-16le', 'utf-16be']) {
      const result = await convert('a.txt', iconv.encode(markdown, encoding));
      expect(result).toMatchObject({ markdown, encoding });
    }
  },
);

it.each([
  ['windows-1252', 'café'],
  ['windows-1252', 'naïve résumé'],
  ['windows-1252', '“Quoted” – 5 € … ½'],
  ['windows-1252', 'Größe, Übung und Maß'],
  ['windows-1252', '¿Qué año? ¡Sí!'],
  ['windows-1252', 'Søren ate crème brûlée in São Paulo.'],
  ['windows-1252', 'Il a dit : « été »… déjà'.replaceAll(' ', '\xa0')],
  ['windows-1250', 'Zażółć gęślą jaźń, bo książka była już na półce.'],
  ['windows-1250', 'Včera večer jsme přišli domů a děti ještě nespaly, protože čekaly na příběh.'],
  ['windows-1251', RUSSIAN],
  ['windows-1251', 'Привет, мир'],
  ['koi8-r', RUSSIAN],
  ['windows-1253', 'Το αρχείο καταγραφής δεν αλλάζει ποτέ.'],
  ['shift_jis', JAPANESE],
  ['shift_jis', 'テスト'],
  ['euc-jp', JAPANESE],
  ['gb18030', '日志只能追加，我们不会修改以前的记录。'],
  ['big5', '日誌只能追加，我們不會修改以前的記錄。'],
  ['euc-kr', '로그는 추가만 할 수 있고 이전 기록은 바꾸지 않습니다.'],
])('guesses %s for %j, and says so', async (encoding, markdown) => {
  expect(await convert('a.txt', iconv.encode(markdown, encoding))).toEqual({
    format: 'text',
    markdown,
    encoding,
    notices: [`Read as ${encoding}, which is a guess. Pass --encoding if it is wrong.`],
  });
});

it('reads ISO-2022-JP by its escapes', async () => {
  expect((await convert('a.txt', Buffer.from('\x1b$BF|K\\\x1b(B'))).markdown).toBe('日本');
});

it('keeps to UTF-8 when a file is cut inside a character', async () => {
  const { markdown, notices } = await convert('a.txt', Buffer.from('Привет').subarray(0, -1));
  expect(markdown).toBe('Приве\ufffd');
  expect(notices).toEqual([expect.stringContaining('not valid utf-8')]);
});

it.each([
  ['iso-8859-5', 'Да'],
  ['utf-8', 'Да'],
  ['utf-16le', 'Да'],
])('weighs a declared charset against bytes in %s', async (encoding, text) => {
  const html = `<!-- <meta charset=big5> --><meta charset="ISO-8859-5"><p>${text}`;
  const result = await convert(
    'a.html',
    iconv.encode(html, encoding, { addBOM: encoding === 'utf-16le' }),
  );
  expect(result).toMatchObject({ markdown: `${text}\n`, encoding, notices: [] });
});

it.each([
  ['CP437', '\x82', 'é'],
  ['latin1', '\xc3\xa9\x80', 'Ã©€'],
  ['utf-16', '\xfe\xff\0A', 'A'],
])('obeys the encoding %s', async (encoding, bytes, markdown) => {
  const result = await convert('a.txt', Buffer.from(bytes, 'latin1'), { encoding });
  expect(result).toMatchObject({ markdown, notices: [] });
});

it.each(['klingon', 'base64', 'constructor', ''])('refuses the encoding %j', async (encoding) => {
  await expect(convert('a.txt', Buffer.from('a'), { encoding })).rejects.toMatchObject({
    code: 'invalid_input',
  });
});
