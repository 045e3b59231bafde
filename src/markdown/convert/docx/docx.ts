import mammoth from 'mammoth';
import { messageOf } from '../../../errors.js';
import { damaged, type Extracted, Refusal } from '../extracted.js';
import { renderBlocks } from '../html/blocks.js';
import { findNamed, textOf } from '../html/elements.js';
import { parseTree } from '../html/tree.js';
import { joinBlocks } from '../syntax.js';
import { Archive } from './archive.js';

const PROPERTIES = 'docProps/core.xml';
const STYLES = [
  'p.Title => h1:fresh',
  "p[style-name='Title'] => h1:fresh",
  "p[style-name='Quote'] => blockquote > p:fresh",
  "p[style-name='Intense Quote'] => blockquote > p:fresh",
  "p[style-name='List Bullet'] => ul > li:fresh",
  "p[style-name='List Number'] => ol > li:fresh",
  "p[style-name='Source Code'] => pre:separator('\\n')",
  "p[style-name='HTML Preformatted'] => pre:separator('\\n')",
  // A table of contents repeats the headings, with page numbers that mean nothing here.
  "p[style-name^='toc '] => !",
];

export async function readDocx(bytes: Buffer): Promise<Extracted> {
  try {
    const archive = await Archive.open(bytes);
    const html = withPlainNotes(await toHtml(archive));
    const markdown = joinBlocks(renderBlocks([parseTree(html.replace(/<img [^>]*>/g, ''))]));
    if (markdown === '' && html.includes('<img ')) {
      throw new Refusal('unreadable', 'holds only images, so it may be scanned. Run OCR on it.');
    }
    return { markdown, title: await titleOf(archive), notices: [] };
  } catch (error) {
    throw error instanceof Refusal ? error : damaged('DOCX file', messageOf(error));
  }
}

async function toHtml(archive: Archive): Promise<string> {
  // Handed a buffer, mammoth would unpack it with no limit. Its types omit this form of input.
  const file = {
    exists: (name: string) => archive.has(name),
    read: (name: string) => archive.text(name),
  };
  const { value } = await mammoth.convertToHtml({ file } as unknown as { buffer: Buffer }, {
    styleMap: STYLES,
    includeEmbeddedStyleMap: false,
    externalFileAccess: false,
    convertImage: mammoth.images.imgElement(() => Promise.resolve({ src: '' })),
  });
  return value;
}

/** Notes come as a closing list. As "[1] text" they match their marks and join no other list. */
function withPlainNotes(html: string): string {
  const start = html.search(/<ol><li id="(?:foot|end)note-/);
  if (start < 0) return html;
  let count = 0;
  const notes = html
    .slice(start + '<ol>'.length)
    .replace(/<li id="(?:foot|end)note-[^"]*">(?:<p>)?/g, () => `<li><p>[${++count}] `)
    .replace(/<a href="#(?:foot|end)note-ref-[^"]*">↑<\/a>/g, '');
  return html.slice(0, start) + notes;
}

async function titleOf(archive: Archive): Promise<string | undefined> {
  if (!archive.has(PROPERTIES)) return undefined;
  const [title] = findNamed(parseTree(await archive.text(PROPERTIES)), 'dc:title');
  return title && textOf(title);
}
