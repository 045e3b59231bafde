import { basename } from 'node:path';
import { convert, type SourceFormat } from '../../markdown/convert/convert.js';
import { isBinary } from '../../markdown/encoding.js';
import { parseFrontmatter } from '../../markdown/frontmatter.js';
import { hazardsOf } from '../../markdown/hazards/hazard.js';
import { redacted } from '../../markdown/hazards/personal.js';
import { secretsIn } from '../../markdown/hazards/secrets.js';
import { editBytes } from '../../markdown/splice.js';
import { LineTable } from '../../markdown/position.js';
import { countWords, oneLine, shorten } from '../../markdown/words.js';
import { secretRefusal } from '../../rules/checks/secret.js';
import { queryTerms } from '../../search/tokenizer.js';
import type { Policy } from '../../vault/policy.js';
import { Properties } from '../../vault/properties.js';
import { allowing, toRedact, treatmentOf } from '../../vault/safeguards.js';
import { sourceHash } from '../../vault/source-hash.js';
import { keywordsOf, sentencesOf, type Keyword, type Sentence } from './extract.js';
import { blocksOf, type Block } from './outline.js';
import { readSourceFile } from './source-file.js';

/** A source, read and understood, before anything is written. */
export interface SourceDocument {
  file: string;
  /** Its content, if it came as text or was redacted. */
  given?: Buffer;
  redactions: string[];
  terms: string[];
  hash: string;
  format: SourceFormat;
  title: string;
  words: number;
  headings: Block[];
  sentences: Sentence[];
  keywords: Keyword[];
  notices: string[];
}

/** Refuses a source that holds a secret. Personal data is taken out of text, where raw/ is set to that. */
export async function readDocument(
  policy: Policy,
  file: string,
  name: string,
  { encoding, content }: { encoding?: string; content?: Buffer },
): Promise<SourceDocument> {
  const original = content ?? readSourceFile(file, name);
  const redactions: string[] = [];
  const bytes =
    treatmentOf(policy, 'raw/source') !== 'redact' || isBinary(original) || /\.pdf$/i.test(name)
      ? original
      : editBytes(original, (text) => {
          const found = toRedact(policy, 'raw/source', text);
          redactions.push(...found.map(({ what }) => what));
          return redacted(text, found);
        });
  const given = bytes === original ? content : bytes;
  const { format, markdown, title, notices } = await convert(name, bytes, { encoding });
  const allows = allowing(policy, 'secret');
  const secret = hazardsOf(markdown, await secretsIn(markdown)).find(({ id }) => !allows(id));
  if (secret) throw secretRefusal(name, secret);
  const frontmatter = parseFrontmatter(format === 'markdown' ? markdown : '');
  const body =
    frontmatter.bodyLine > 1
      ? markdown.slice(new LineTable(markdown).offset(frontmatter.bodyLine))
      : markdown;
  const blocks = blocksOf(body, format !== 'text');
  const sentences = sentencesOf(blocks);
  const headings = blocks.filter(({ level }) => level > 0);
  const own = new Properties(frontmatter, {}).text('title') ?? title ?? openingTitle(blocks);
  const fromName = basename(file)
    .replace(/\.\w{1,8}$/, '')
    .replace(/[-_]+/g, ' ');
  return {
    file,
    given,
    redactions,
    terms: queryTerms(markdown.slice(0, 200_000)),
    hash: sourceHash(bytes),
    format,
    title: shorten(oneLine(own ?? '') || oneLine(fromName) || 'Untitled', 120),
    words: countWords(body),
    headings,
    sentences,
    keywords: keywordsOf([...headings.slice(0, 2000), ...sentences].map(({ text }) => text)),
    notices: notices.map((notice) => (notice.startsWith(name) ? notice : `${name}: ${notice}`)),
  };
}

/** A heading near the top, or a short first line that is not a sentence. */
function openingTitle(blocks: readonly Block[]): string | undefined {
  const [first] = blocks;
  const heading =
    blocks.slice(0, 3).find(({ level }) => level === 1) ?? (first?.level ? first : undefined);
  if (heading) return heading.text;
  return first && blocks.length > 1 && first.text.length <= 80 && !/[.,:;!?。]$/.test(first.text)
    ? first.text
    : undefined;
}
