import type { getDocumentProxy } from 'unpdf';
import { commonest, type Face, type Line, type Page } from './layout.js';
import { toLines } from './lines.js';

export type PdfDocument = Awaited<ReturnType<typeof getDocumentProxy>>;
type PdfPage = Awaited<ReturnType<PdfDocument['getPage']>>;
type Content = Awaited<ReturnType<PdfPage['getTextContent']>>;
type Item = Extract<Content['items'][number], { str: string }>;
type Matrix = [number, number, number, number, number, number];

const BOLD =
  /bold|black|heavy|demi|-medi|(?:cm|sf|ec)(?:ss|s)?bx|cmb\d|(?:libertine|biolinum)\w?B/i;
const MONO = /mono(?!type)|courier|consol|menlo|typewriter|nimbusmon|(?:cm|sf|ec|tx)(?:sl)?tt/i;

/** `faces` is shared by the pages of a document, since learning a font's name is slow. */
export async function readPage(page: PdfPage, faces: Map<string, Face>): Promise<Page> {
  const { items } = await page.getTextContent();
  const texts = items.filter((item): item is Item => 'str' in item && item.str.trim() !== '');
  await learnFaces(page, texts, faces);

  const angle = commonest(texts, angleOf, ({ str }) => str.length) ?? 0;
  const [left = 0, bottom = 0, right = 0, top = 0] = page.view;
  const edges = [turn(left, bottom, angle).y, turn(right, top, angle).y];
  const place = (item: Item): Line => toFragment(item, Math.min(...edges), faces);
  return {
    height: Math.max(...edges) - Math.min(...edges),
    lines: toLines(texts.filter((item) => angleOf(item) === angle).map(place)),
    turned: toLines(texts.filter((item) => angleOf(item) !== angle).map(place)),
  };
}

/** pdf.js gives out a font's name only once a page that uses it is made ready for drawing. */
async function learnFaces(page: PdfPage, items: Item[], faces: Map<string, Face>): Promise<void> {
  const unknown = new Set(items.map(({ fontName }) => fontName).filter((id) => !faces.has(id)));
  if (unknown.size === 0) return;
  // A page that cannot be drawn still has its text, and only its bold headings are missed.
  await page.getOperatorList({ annotationMode: 0 }).catch(() => undefined);
  for (const id of unknown) {
    const font: unknown = page.commonObjs.has(id) ? page.commonObjs.get(id) : undefined;
    const name = typeof font === 'object' && font && 'name' in font ? String(font.name) : '';
    faces.set(id, MONO.test(name) ? 'mono' : BOLD.test(name) ? 'bold' : 'plain');
  }
}

/** The direction of writing, in steps of 15 degrees so that a skewed OCR layer counts as level. */
function angleOf({ transform, dir }: Item): number {
  const [a, b] = transform as Matrix;
  const degrees = (Math.atan2(b, a) * 180) / Math.PI - (dir === 'ttb' ? 90 : 0);
  return (Math.round(degrees / 15) * 15 + 360) % 360;
}

function turn(x: number, y: number, degrees: number): { x: number; y: number } {
  const radians = (degrees * Math.PI) / 180;
  const [cos, sin] = [Math.cos(radians), Math.sin(radians)];
  return { x: x * cos + y * sin, y: x * sin - y * cos };
}

function toFragment(item: Item, top: number, faces: Map<string, Face>): Line {
  const [, , c, d, e, f] = item.transform as Matrix;
  const { x, y } = turn(e, f, angleOf(item));
  return {
    text: item.str,
    left: x,
    right: x + (item.dir === 'ttb' ? item.height : item.width),
    y: y - top,
    size: Math.max(1, Math.round(Math.hypot(c, d) * 2) / 2),
    face: faces.get(item.fontName) ?? 'plain',
  };
}
