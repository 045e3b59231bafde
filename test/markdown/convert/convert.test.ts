import fc from 'fast-check';
import { strToU8, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { VaultError } from '../../../src/errors.js';
import { LIMITS } from '../../../src/limits.js';
import { convert } from '../../../src/markdown/convert/convert.js';
import { realTitle } from '../../../src/markdown/convert/title.js';
import { makeDocx, makePdf } from '../../support/documents.js';

const binary = (text: string): Buffer => Buffer.from(text, 'latin1');
const zip = (name: string): Buffer => Buffer.from(zipSync({ [name]: strToU8('<x/>') }));
const OLD_OFFICE = binary('\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0\0\0');

describe('the format', () => {
  it.each([
    ['note.MD', '# Note', 'markdown'],
    ['note.md', '<div>inline HTML</div>', 'markdown'],
    ['note.md', 'A PDF starts with %PDF-1.7', 'markdown'],
    ['page.HTM', '<p>Hello</p>', 'html'],
    ['page.txt', '\ufeff <!-- saved -->\n<!DOCTYPE html><p>Hello', 'html'],
    ['data.csv', 'a,b', 'text'],
    ['README', 'Hello', 'text'],
  ])('of %s holding %j is %s', async (name, text, format) => {
    expect((await convert(name, Buffer.from(text))).format).toBe(format);
  });

  it('follows the content when the name disagrees', async () => {
    expect((await convert('a.docx', await makePdf([['Hello']]))).format).toBe('pdf');
    expect((await convert('a.txt', makeDocx(['Hello']))).format).toBe('docx');
  });
});

it('returns Markdown as it is, with LF line ends', async () => {
  expect(await convert('a.md', Buffer.from('---\r\ntitle: A\r\n---\r\n*b*  \rc'))).toEqual({
    format: 'markdown',
    markdown: '---\ntitle: A\n---\n*b*  \nc',
    encoding: 'utf-8',
    notices: [],
  });
});

it.each([
  ['empty.pdf', binary(''), 'unreadable', 'is empty'],
  ['blank.txt', binary(' \r\n\t'), 'unreadable', 'is empty'],
  ['app.html', binary('<script>start()</script>'), 'unreadable', 'save it from a browser'],
  ['fake.PDF', binary('Not found'), 'unreadable', 'is not a PDF file'],
  ['login.docx', binary('<!doctype html><p>Sign in'), 'unreadable', 'is a web page'],
  ['sheet.docx', zip('xl/workbook.xml'), 'unreadable', 'main document'],
  [
    'locked.docx',
    Buffer.concat([OLD_OFFICE, Buffer.from('EncryptedPackage', 'utf16le')]),
    'unreadable',
    'password',
  ],
  ['photo.png', binary('\x89PNG\r\n\x1a\n\0\0'), 'unsupported', 'is an image'],
  ['old.doc', OLD_OFFICE, 'unsupported', 'Save it as DOCX'],
  ['sheet.xlsx', zip('xl/workbook.xml'), 'unsupported', 'HTML, PDF and DOCX'],
  ['program.md', binary('\x7fELF\x02\x01\x01\0\0\0\0\0'), 'unsupported', 'is a binary file'],
])('refuses %s', async (name, bytes, code, cause) => {
  const message = expect.stringMatching(new RegExp(`^${name} .*${cause}`));
  await expect(convert(name, bytes)).rejects.toMatchObject({ name: 'VaultError', code, message });
});

it('refuses a source past the size limit', async () => {
  const bytes = Buffer.allocUnsafe(LIMITS.sourceBytes + 1);
  await expect(convert('big.txt', bytes)).rejects.toMatchObject({ code: 'too_large' });
});

it('answers a damaged document with text or a named refusal, and leaves its bytes alone', async () => {
  const documents = [await makePdf([['# Title', 'Body.']]), makeDocx(['# Title', 'Body.'])];
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...documents), damage, async (document, changes) => {
      const bytes = Buffer.from(document);
      for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
      const before = Buffer.from(bytes);
      await convert('source', bytes).catch((error: unknown) => {
        expect(error).toBeInstanceOf(VaultError);
        expect((error as VaultError).message).toMatch(/^source /);
      });
      expect(bytes.equals(before)).toBe(true);
    }),
    { seed: 1, numRuns: 100 },
  );
});

describe('a declared title', () => {
  it.each(['', ' - ', 'Untitled', 'Document1', 'Microsoft Word - x', 'paper.dvi', '(anonymous)'])(
    'is junk when it is %j',
    (title) => expect(realTitle(title)).toBeUndefined(),
  );

  it.each(['Untitled goose game', 'Node.js', '1984', '年次報告'])(
    'is kept when it is %j',
    (title) => expect(realTitle(` ${title}\n`)).toBe(title),
  );
});
