import { passwordProtected, Refusal } from './extracted.js';

const ZIP = /^PK(?:\x03\x04|\x05\x06)/; // eslint-disable-line no-control-regex
const OLD_OFFICE = '\xd0\xcf\x11\xe0';
const IMAGE = /^(?:\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF....WEBP|II\*\0|MM\0\*)/s;
const MARKDOWN_NAME = /\.(?:md|markdown|mdown|mkd|mdx)$/i;
const HTML_NAME = /\.(?:html?|xhtml)$/i;
const PROLOGUE = /^(?:\s|\xef\xbb\xbf|<\?xml[^>]*>|<!--.*?-->)*/s;
const HTML_START = /^<(?:!doctype\s+html|html[\s>])/i;

/** Tells the formats that are not text by their first bytes, and refuses those with no reader. */
export function containerFormat(name: string, bytes: Buffer): 'pdf' | 'docx' | undefined {
  const start = bytes.toString('latin1', 0, 1024);
  const claimed = /\.(pdf|docx)$/i.exec(name)?.[1]?.toUpperCase();
  // A PDF may have junk before its header, but so may a note that only mentions one.
  if (start.startsWith('%PDF-') || (claimed === 'PDF' && start.includes('%PDF-'))) return 'pdf';
  if (ZIP.test(start) && (claimed === 'DOCX' || holdsWordDocument(bytes))) return 'docx';

  const isOldOffice = start.startsWith(OLD_OFFICE);
  // Word wraps an encrypted DOCX in the old container.
  if (isOldOffice && claimed && bytes.includes('EncryptedPackage', 0, 'utf16le')) {
    throw passwordProtected();
  }
  if (claimed) {
    const advice = startsAsHtml(start)
      ? 'It is a web page, perhaps from a failed download. Download it again, or rename it to .html.'
      : 'Download or export it again, or give it the extension of its real format.';
    throw new Refusal('unreadable', `is not a ${claimed} file, despite its name. ${advice}`);
  }
  if (isOldOffice) throw unsupported('an old Office file', 'Save it as DOCX or PDF.');
  if (ZIP.test(start)) throw unsupported('a zip-based file', 'Unpack it, or export it as PDF.');
  if (IMAGE.test(start)) throw unsupported('an image', 'Run OCR on it to get its text.');
  return undefined;
}

export function textFormat(name: string, text: string): 'markdown' | 'html' | 'text' {
  if (startsAsHtml(text) || HTML_NAME.test(name)) return 'html';
  return MARKDOWN_NAME.test(name) ? 'markdown' : 'text';
}

export function notText(): Refusal {
  return unsupported('a binary file', 'Convert it to one of them.');
}

function unsupported(kind: string, advice: string): Refusal {
  return new Refusal(
    'unsupported',
    `is ${kind}. The supported formats are Markdown, plain text, HTML, PDF and DOCX. ${advice}`,
  );
}

function startsAsHtml(text: string): boolean {
  return HTML_START.test(text.slice(0, 4096).replace(PROLOGUE, ''));
}

/**
 * Looks for the name in an entry's own header, which a truncated file still has. A DOCX stored
 * inside another archive has it too, and is turned away once the directory is read.
 */
function holdsWordDocument(bytes: Buffer): boolean {
  const name = 'word/document';
  for (let at = bytes.indexOf(name, 30); at >= 0; at = bytes.indexOf(name, at + 1)) {
    if (ZIP.test(bytes.toString('latin1', at - 30, at - 26))) return true;
  }
  return false;
}
