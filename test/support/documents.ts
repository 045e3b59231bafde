// Builds source documents in memory, so that no binary fixture is committed.
import { strToU8, zipSync } from 'fflate';
import { PDFDocument, type PDFFont, StandardFonts } from 'pdf-lib';

const PAGE_WIDTH = 595;
const PAGE_HEIGHT = 842;
const MARGIN = 72;
const LEADING = 1.3;
const OFFICE = 'http://schemas.openxmlformats.org';

/**
 * One array of lines a page. A line starting "# " is drawn large, an empty one parts paragraphs
 * and a long one wraps. The font holds only the characters of windows-1252.
 */
export async function makePdf(pages: string[][], title?: string): Promise<Buffer> {
  const document = await PDFDocument.create({ updateMetadata: false });
  if (title !== undefined) document.setTitle(title);
  const font = await document.embedFont(StandardFonts.Helvetica);
  for (const lines of pages) {
    const rows = lines.flatMap((line) => {
      const size = line.startsWith('# ') ? 20 : 11;
      return wrap(line.replace(/^# /, ''), font, size).map((text, index) => {
        const spaceAbove = size > 11 && index === 0 ? size : 0;
        return { text, size, drop: size * LEADING + spaceAbove };
      });
    });
    const needed = rows.reduce((sum, { drop }) => sum + drop, 2 * MARGIN);
    const page = document.addPage([PAGE_WIDTH, Math.max(PAGE_HEIGHT, needed)]);
    let y = page.getHeight() - MARGIN;
    for (const { text, size, drop } of rows) {
      y -= drop;
      page.drawText(text, { x: MARGIN, y, size, font });
    }
  }
  return Buffer.from(await document.save());
}

/** One page that is a picture and nothing else. */
export async function makeScannedPdf(): Promise<Buffer> {
  const document = await PDFDocument.create({ updateMetadata: false });
  const { context } = document;
  const image = context.stream(Uint8Array.of(255, 0, 0, 255), {
    Type: 'XObject',
    Subtype: 'Image',
    Width: 2,
    Height: 2,
    ColorSpace: 'DeviceGray',
    BitsPerComponent: 8,
  });
  const page = document.addPage([PAGE_WIDTH, PAGE_HEIGHT]);
  const name = page.node.newXObject('Scan', context.register(image));
  const drawing = `${PAGE_WIDTH} 0 0 ${PAGE_HEIGHT} 0 0 cm ${name.asString()} Do`;
  page.node.addContentStream(context.register(context.stream(drawing)));
  return Buffer.from(await document.save());
}

/** A paragraph starting "# " is styled Heading 1, one starting "## " Heading 2, and so on. */
export function makeDocx(paragraphs: string[], title?: string): Buffer {
  const body = paragraphs.map((paragraph) => {
    const level = /^#{1,6}(?= )/.exec(paragraph)?.[0].length;
    if (level === undefined) return wordParagraph(paragraph);
    return wordParagraph(paragraph.slice(level + 1), `<w:pStyle w:val="Heading${level}"/>`);
  });
  const properties =
    `<cp:coreProperties xmlns:cp="${OFFICE}/package/2006/metadata/core-properties" ` +
    `xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>${escapeXml(title ?? '')}</dc:title>` +
    '</cp:coreProperties>';
  return packDocx(body.join(''), { 'docProps/core.xml': properties });
}

/** A DOCX from the XML of its body, with any further parts by their paths. */
export function packDocx(body: string, parts: Record<string, string> = {}): Buffer {
  const all = {
    '[Content_Types].xml':
      `<Types xmlns="${OFFICE}/package/2006/content-types">` +
      '<Default Extension="rels" ' +
      'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>' +
      '<Override PartName="/word/document.xml" ContentType="application/' +
      'vnd.openxmlformats-officedocument.wordprocessingml.document.main+xml"/></Types>',
    '_rels/.rels':
      `<Relationships xmlns="${OFFICE}/package/2006/relationships"><Relationship Id="main" ` +
      `Type="${OFFICE}/officeDocument/2006/relationships/officeDocument" ` +
      'Target="word/document.xml"/></Relationships>',
    'word/document.xml': wordPart('document', `<w:body>${body}</w:body>`),
    ...parts,
  };
  const files = Object.entries(all).map(([path, xml]) => [path, strToU8(xml)] as const);
  // A fixed date, so that the same paragraphs always make the same bytes.
  return Buffer.from(zipSync(Object.fromEntries(files), { mtime: new Date(2020, 0, 1) }));
}

export function wordPart(root: string, content: string): string {
  return `<w:${root} xmlns:w="${OFFICE}/wordprocessingml/2006/main">${content}</w:${root}>`;
}

export function wordParagraph(text: string, properties = ''): string {
  const run = `<w:r><w:t xml:space="preserve">${escapeXml(text)}</w:t></w:r>`;
  return `<w:p><w:pPr>${properties}</w:pPr>${run}</w:p>`;
}

function escapeXml(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}

function wrap(line: string, font: PDFFont, size: number): string[] {
  const rows: string[] = [];
  for (const word of line.split(' ')) {
    const longer = `${rows.at(-1) ?? ''} ${word}`;
    const fits = font.widthOfTextAtSize(longer, size) <= PAGE_WIDTH - 2 * MARGIN;
    if (rows.length > 0 && fits) rows[rows.length - 1] = longer;
    else rows.push(word);
  }
  return rows;
}
