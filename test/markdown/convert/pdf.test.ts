import iconv from 'iconv-lite';
import { degrees, PDFDocument, PDFHexString, PDFName, PDFString, StandardFonts } from 'pdf-lib';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { convert } from '../../../src/markdown/convert/convert.js';
import { normalise } from '../../../src/markdown/convert/pdf/characters.js';
import { makePdf, makeScannedPdf } from '../../support/documents.js';

interface Placed {
  text: string;
  y: number;
  x?: number;
  font?: StandardFonts;
  angle?: number;
}

const markdownOf = async (bytes: Buffer | Promise<Buffer>): Promise<string> =>
  (await convert('a.pdf', await bytes)).markdown.trimEnd();

async function drawPdf(pages: Placed[][]): Promise<Buffer> {
  const document = await PDFDocument.create();
  for (const texts of pages) {
    const page = document.addPage([600, 800]);
    for (const { text, y, x = 72, font = StandardFonts.Helvetica, angle = 0 } of texts) {
      const style = { size: 10, font: await document.embedFont(font), rotate: degrees(angle) };
      page.drawText(text, { x, y, ...style });
    }
  }
  return Buffer.from(await document.save());
}

/** Lines in a font that is not embedded and names one of Adobe's character maps. */
async function makeCjkPdf(map: string, ordering: string, lines: Buffer[]): Promise<Buffer> {
  const document = await PDFDocument.create();
  const { context } = document;
  const descendant = {
    Type: 'Font',
    Subtype: 'CIDFontType0',
    BaseFont: 'Song',
    CIDSystemInfo: { Registry: PDFString.of('Adobe'), Ordering: PDFString.of(ordering) },
    FontDescriptor: { Type: 'FontDescriptor', FontName: 'Song', Flags: 6 },
  };
  const font = { Type: 'Font', Subtype: 'Type0', BaseFont: 'Song', Encoding: map };
  const { node } = document.addPage();
  const reference = context.register(context.obj({ ...font, DescendantFonts: [descendant] }));
  node.setFontDictionary(PDFName.of('F'), reference);
  const shown = lines.map((line) => `<${line.toString('hex')}> Tj T*`).join(' ');
  node.addContentStream(
    context.register(context.stream(`BT /F 10 Tf 12 TL 72 600 Td ${shown} ET`)),
  );
  return Buffer.from(await document.save());
}

afterEach(() => vi.restoreAllMocks());

describe('text', () => {
  it('becomes headings and paragraphs', async () => {
    const long = 'A sentence that is long enough to need more than one line. '.repeat(4).trim();
    const bytes = await makePdf([['# Plan', long, '', '• One *star*', '• Two']], 'The plan');
    expect(await convert('a.pdf', bytes)).toEqual({
      format: 'pdf',
      markdown: `# Plan\n\n${long}\n\n- One \\*star\\*\n\n- Two\n`,
      title: 'The plan',
      notices: [],
    });
  });

  it('has a heading even when that is most of it', async () => {
    expect(await markdownOf(makePdf([['# A rather long title', 'Short.']]))).toBe(
      '# A rather long title\n\nShort.',
    );
  });

  it('has bold lines as headings and fixed-width lines as code', async () => {
    const page = [
      { text: '1 Setup', y: 700, font: StandardFonts.HelveticaBold },
      { text: '1.1 Build', y: 670, font: StandardFonts.HelveticaBold },
      { text: 'Run the command below from the top folder.', y: 658 },
      { text: 'make *', y: 630, font: StandardFonts.Courier },
    ];
    expect(await markdownOf(drawPdf([page]))).toBe(
      '# 1 Setup\n\n## 1.1 Build\n\nRun the command below from the top folder.\n\n```\nmake *\n```',
    );
  });

  it('loses the hyphens that break words and keeps those that belong', async () => {
    const lines = ['An append-only exam-', 'ple is append-', 'only and well-', 'known.'];
    expect(await markdownOf(makePdf([lines]))).toBe(
      'An append-only example is append-only and well-known.',
    );
  });

  it('loses headers and page numbers, and runs on across pages', async () => {
    const pages = ['It starts here and', 'goes on until it', 'ends.'].map((text, index) => [
      { text: `Page ${index + 1} of 3`, y: 40 },
      { text: 'Annual report', y: 760 },
      { text, y: 700 },
    ]);
    expect(await markdownOf(drawPdf(pages))).toBe('It starts here and goes on until it ends.');
  });

  it.each(['column', 'row'])('is read by column when drawn by %s', async (order) => {
    const texts = [...'abcdefghij'].map((letter) => `words that fill column line ${letter}`);
    const page = texts.map((text, at) => ({ text, x: at < 5 ? 72 : 320, y: 600 - (at % 5) * 12 }));
    if (order === 'row') page.sort((upper, lower) => lower.y - upper.y);
    expect(await markdownOf(drawPdf([page]))).toBe(texts.join(' '));
  });

  it('is put top to bottom, with a sideways stamp last', async () => {
    const page = [
      { text: 'Draft', x: 30, y: 500, angle: 90 },
      { text: 'The second paragraph.', y: 500 },
      { text: 'The first paragraph.', y: 600 },
    ];
    expect(await markdownOf(drawPdf([page]))).toBe(
      'The first paragraph.\n\nThe second paragraph.\n\nDraft',
    );
  });

  it('has plain letters for ligatures and loose accents', () => {
    expect(normalise('eﬃcient ﬂow, Erd´elyi, x²')).toBe('efficient flow, Erdélyi, x²');
  });

  it.each([
    ['UniGB-UCS2-H', 'GB1', 'utf-16be', ['日志只能追', '加。']],
    ['UniJIS-UCS2-V', 'Japan1', 'utf-16be', ['縦書きの文']],
    ['GBK-EUC-H', 'GB1', 'gbk', ['日志只能追', '加。']],
    ['90ms-RKSJ-H', 'Japan1', 'shift_jis', ['Gitのログは追', '記のみ。']],
    ['KSCms-UHC-H', 'Korea1', 'euc-kr', ['로그 기록']],
  ])('is read through the map %s', async (map, ordering, encoding, lines) => {
    const encoded = lines.map((line) => iconv.encode(line, encoding));
    expect(await markdownOf(makeCjkPdf(map, ordering, encoded))).toBe(lines.join(''));
  });
});

describe('trouble', () => {
  it('counts the pages with no text', async () => {
    const { notices } = await convert('a.pdf', await makePdf([['Text.'], [], []]));
    expect(notices).toEqual([expect.stringMatching(/^2 of 3 pages have no text/)]);
  });

  it('calls a PDF with no text scanned', async () => {
    await expect(markdownOf(makeScannedPdf())).rejects.toMatchObject({
      code: 'unreadable',
      message: expect.stringMatching(/^a\.pdf .*scanned.*OCR/),
    });
  });

  it('names a character map that it lacks', async () => {
    const bytes = makeCjkPdf('Identity-H', 'Japan1', [Buffer.of(0x03, 0x4b)]);
    await expect(markdownOf(bytes)).rejects.toThrow('Adobe-Japan1-UCS2');
  });

  it('names a password', async () => {
    const document = await PDFDocument.load(await makePdf([['Secret']]));
    const key = PDFHexString.of('ab'.repeat(32));
    const lock = document.context.obj({ Filter: 'Standard', V: 1, R: 2, P: -4, O: key, U: key });
    document.context.trailerInfo.Encrypt = document.context.register(lock);
    const bytes = Buffer.from(await document.save({ useObjectStreams: false }));
    await expect(markdownOf(bytes)).rejects.toThrow('a.pdf is password-protected');
  });

  it('names a truncated file, and prints nothing', async () => {
    const spies = (['log', 'info', 'warn', 'error'] as const).map((it) => vi.spyOn(console, it));
    const bytes = (await makePdf([['Text']])).subarray(0, 300);
    await expect(markdownOf(bytes)).rejects.toThrow('a.pdf is a corrupt or truncated PDF');
    for (const spy of spies) expect(spy).not.toHaveBeenCalled();
  });
});
