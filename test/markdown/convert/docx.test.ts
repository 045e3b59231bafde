import { expect, it } from 'vitest';
import { convert } from '../../../src/markdown/convert/convert.js';
import { UNPACKED_BYTES } from '../../../src/markdown/convert/docx/archive.js';
import { makeDocx, packDocx, wordParagraph, wordPart } from '../../support/documents.js';

const markdownOf = async (bytes: Buffer): Promise<string> =>
  (await convert('a.docx', bytes)).markdown;

/** Rewrites the unpacked size that the zip's directory declares for a part. */
function declareSize(bytes: Buffer, part: string, size: number): Buffer {
  bytes.writeUInt32LE(size, bytes.lastIndexOf(part) - 22);
  return bytes;
}

it('reads headings, paragraphs and the title', async () => {
  const bytes = makeDocx(['# Plan', '## 目標', 'Use *stars* & <tags>.'], 'R&D plan');
  expect(await convert('a.docx', bytes)).toEqual({
    format: 'docx',
    markdown: '# Plan\n\n## 目標\n\nUse \\*stars\\* & \\<tags>.\n',
    title: 'R&D plan',
    notices: [],
  });
});

it('reads the Title style, lists, tables and footnotes', async () => {
  const item = '<w:numPr><w:ilvl w:val="0"/><w:numId w:val="1"/></w:numPr>';
  const row = (...cells: string[]): string =>
    `<w:tr>${cells.map((cell) => `<w:tc>${wordParagraph(cell)}</w:tc>`).join('')}</w:tr>`;
  const body = [
    wordParagraph('Report', '<w:pStyle w:val="Title"/>'),
    wordParagraph('One', item),
    wordParagraph('Two', item),
    `<w:tbl>${row('a', 'b')}${row('c', 'd')}</w:tbl>`,
    '<w:p><w:r><w:t>Claim</w:t></w:r><w:r><w:footnoteReference w:id="7"/></w:r></w:p>',
  ];
  const bytes = packDocx(body.join(''), {
    'word/numbering.xml': wordPart(
      'numbering',
      '<w:abstractNum w:abstractNumId="0"><w:lvl w:ilvl="0"><w:numFmt w:val="bullet"/></w:lvl>' +
        '</w:abstractNum><w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num>',
    ),
    'word/footnotes.xml': wordPart(
      'footnotes',
      `<w:footnote w:id="7">${wordParagraph('Proof.')}</w:footnote>`,
    ),
  });
  expect(await markdownOf(bytes)).toBe(
    '# Report\n\n- One\n- Two\n\n| a | b |\n| --- | --- |\n| c | d |\n\nClaim[1]\n\n[1] Proof.\n',
  );
});

it('drops an image without unpacking it', async () => {
  const relationships = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
  const picture =
    '<w:p><w:r><w:pict><v:imagedata xmlns:v="urn:schemas-microsoft-com:vml" ' +
    `xmlns:r="${relationships}" r:id="photo"/></w:pict></w:r></w:p>`;
  const parts = {
    'word/_rels/document.xml.rels':
      '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">' +
      `<Relationship Id="photo" Type="${relationships}/image" Target="a.png"/></Relationships>`,
    'word/a.png': 'pixels',
  };
  const bytes = packDocx(picture + wordParagraph('Text'), parts);
  expect(await markdownOf(declareSize(bytes, 'word/a.png', UNPACKED_BYTES + 1))).toBe('Text\n');
  await expect(markdownOf(packDocx(picture, parts))).rejects.toThrow('only images');
});

it('refuses a part declared past the unpacked limit', async () => {
  const bytes = declareSize(makeDocx(['Text']), 'word/document.xml', UNPACKED_BYTES + 1);
  await expect(markdownOf(bytes)).rejects.toMatchObject({ code: 'too_large' });
});

it('stops unpacking a part that is larger than declared', async () => {
  const bytes = declareSize(makeDocx(['Text']), 'word/document.xml', 10);
  await expect(markdownOf(bytes)).rejects.toMatchObject({ code: 'unreadable' });
});

it('names a truncated file', async () => {
  await expect(markdownOf(makeDocx(['Text']).subarray(0, 700))).rejects.toThrow(
    'a.docx is a corrupt or truncated DOCX file (its end is missing). Download or export it again.',
  );
});
