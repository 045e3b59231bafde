import { VaultError } from '../../errors.js';
import { formatBytes, LIMITS } from '../../limits.js';
import { toLineFeeds } from '../position.js';
import { type Extracted, Refusal } from './extracted.js';
import { containerFormat, notText, textFormat } from './format.js';
import { decodeText, encodingNamed } from './text/decode.js';
import { realTitle } from './title.js';

export type SourceFormat = 'markdown' | 'text' | 'html' | 'pdf' | 'docx';

interface Converted {
  format: SourceFormat;
  /** With LF line ends. */
  markdown: string;
  /** From the document's own metadata, when that holds a real title. */
  title?: string;
  /** What a Markdown, text or HTML file was read as. */
  encoding?: string;
  /** What the reader should know: a guess that was made, or content that was left out. */
  notices: string[];
}

/** Turns a source's bytes into Markdown. `name` gives the extension and starts every error. */
export async function convert(
  name: string,
  bytes: Buffer,
  options: { encoding?: string } = {},
): Promise<Converted> {
  try {
    const { title: declared, ...converted } = await read(name, bytes, options.encoding);
    if (converted.markdown.trim() === '') throw withoutText(converted.format);
    const title = realTitle(declared);
    return title === undefined ? converted : { ...converted, title };
  } catch (error) {
    throw error instanceof Refusal ? new VaultError(error.code, `${name} ${error.message}`) : error;
  }
}

async function read(
  name: string,
  bytes: Buffer,
  label: string | undefined,
): Promise<Extracted & Pick<Converted, 'format' | 'encoding'>> {
  if (bytes.length > LIMITS.sourceBytes) {
    const sizes = `${formatBytes(bytes.length)}, over the limit of ${formatBytes(LIMITS.sourceBytes)}`;
    throw new Refusal('too_large', `is ${sizes}. Split it into smaller files.`);
  }
  const chosen = label === undefined ? undefined : await requireEncoding(label);
  if (bytes.length === 0) throw withoutText('text');

  const container = containerFormat(name, bytes);
  if (container === 'pdf') {
    const { readPdf } = await import('./pdf/pdf.js');
    return { format: 'pdf', ...(await readPdf(bytes)) };
  }
  if (container === 'docx') {
    const { readDocx } = await import('./docx/docx.js');
    return { format: 'docx', ...(await readDocx(bytes)) };
  }

  const isHtml = textFormat(name, bytes.toString('latin1', 0, 4096)) === 'html';
  const decoded = await decodeText(bytes, { chosen, isHtml });
  if (!decoded) throw notText();
  const { encoding, notices } = decoded;
  const text = toLineFeeds(decoded.text);
  const format = textFormat(name, text);
  if (format !== 'html') return { format, markdown: text, encoding, notices };
  const { readHtml } = await import('./html/html.js');
  return { format, ...readHtml(text), encoding, notices };
}

async function requireEncoding(label: string): Promise<string> {
  const encoding = await encodingNamed(label);
  if (encoding !== undefined) return encoding;
  throw new Refusal(
    'invalid_input',
    `cannot be read as "${label}": the encoding is unknown. ` +
      'Pass one such as utf-8, utf-16le, windows-1252 or shift_jis.',
  );
}

function withoutText(format: SourceFormat): Refusal {
  const advice =
    format === 'html'
      ? 'If scripts build the page, save it from a browser once it has loaded.'
      : 'Check that it was saved or downloaded in full.';
  return new Refusal('unreadable', `is empty: it holds no text. ${advice}`);
}
