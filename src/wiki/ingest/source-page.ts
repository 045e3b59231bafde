import { groupBy } from '../../collections.js';
import { composePage } from '../../markdown/compose.js';
import { linkTo, literal } from '../../markdown/escape.js';
import { countWords, nameKey, shorten } from '../../markdown/words.js';
import { summaryBounds } from '../../rules/soft/summary-length.js';
import type { Draft } from '../../store/draft.js';
import { newProperties } from '../../store/new-page.js';
import type { Affected } from './affected.js';
import type { SourceDocument } from './document.js';
import { leadSentence, pickSentences, type Sentence } from './extract.js';

const OUTLINE_LINES = 30;
const MOST_PARAGRAPHS = 36;

export interface SourcePage {
  document: SourceDocument;
  title: string;
  source: string;
  affected: readonly Affected[];
  supersedes?: string;
}

/** The draft that an agent then rewrites. It stays within the limits on lines and words. */
export function sourcePageText(
  draft: Draft,
  { document, title, source, affected, supersedes }: SourcePage,
): string {
  // Guesses are not written as links, which would count in the graph.
  const related = affected.filter(({ path }) => draft.has(path));
  const before = [
    `# ${literal(title)}`,
    `> [!note] Extractive summary, unverified\n> A program picked these sentences from ${linkTo(source)}. Nobody has checked them.`,
    `## Outline\n\n${outlineOf(document)}`,
    '## Summary',
  ];
  const after =
    related.length === 0
      ? []
      : [
          `## Pages this may affect\n\n${related.map((page) => `- ${literal(`${page.title} (${page.path})`)}`).join('\n')}`,
        ];
  const [least, most] = summaryBounds(document.words);
  const room =
    Math.min(most - 20, Math.max(least * 1.25, 1000)) - countWords([...before, ...after].join(' '));
  const picked = pickSentences(document.sentences, document.keywords, Math.max(room, 100));
  const lead = leadSentence(picked, document.keywords);
  const properties = newProperties(
    draft,
    {
      title,
      type: 'source',
      status: 'draft',
      tags: ['type/source', 'lifecycle/draft', `format/${document.format}`],
    },
    {
      summary: lead && shorten(lead.text.replace(/\[\[|\]\]/g, ''), 160),
      sources: [linkTo(source)],
      supersedes: supersedes === undefined ? undefined : [linkTo(supersedes)],
      confidence: 'unverified',
      source_hash: document.hash,
      source_words: document.words,
    },
  );
  const summary = picked.length > 0 ? paragraphsOf(picked) : ['The source has no running text.'];
  return composePage(properties, [...before, ...summary, ...after].join('\n\n'));
}

/** As many levels of headings as fit. */
function outlineOf({ headings: all, title, format }: SourceDocument): string {
  // What comes before a paper's abstract or first numbered heading is its title page.
  const start = all
    .slice(0, 10)
    .findIndex(({ text }) => /^(abstract|introduction|(chapter )?1[. ]\s*\p{L})/iu.test(text));
  const headings = all
    .slice(format === 'pdf' ? Math.max(start, 0) : 0)
    .filter(({ text }, index) => index > 0 || nameKey(text) !== nameKey(title));
  const levels = [...new Set(headings.map(({ level }) => level))].sort();
  const upTo = (deepest: number): typeof headings =>
    headings.filter(({ level }) => level <= deepest);
  const fitting = levels.findLast((level) => upTo(level).length <= OUTLINE_LINES) ?? 0;
  const chosen = upTo(
    upTo(fitting).length >= 3 ? fitting : (levels.find((level) => level > fitting) ?? fitting),
  );
  let above: number[] = [];
  const lines = chosen.slice(0, OUTLINE_LINES).map(({ level, text }) => {
    above = [...above.filter((one) => one < level), level];
    return `${'  '.repeat(above.length - 1)}- ${literal(shorten(text, 80))}`;
  });
  if (chosen.length > lines.length)
    lines.push(`- … and ${chosen.length - lines.length} more headings`);
  return lines.join('\n') || 'The source has no headings.';
}

/** One paragraph for each section, with long sections cut up and short ones run together. */
function paragraphsOf(picked: readonly Sentence[]): string[] {
  const pieces = [...groupBy(picked, ({ section }) => section).values()].flatMap((own) => {
    const groups = groupBy(own.entries(), ([index]) => Math.floor(index / 5));
    return [...groups.values()].map((group) =>
      group
        .map(([, { text }]) => (/[.!?:;…。！？"'”’)]$/.test(text) ? text : `${text}.`))
        .join(' '),
    );
  });
  const together = Math.ceil(pieces.length / MOST_PARAGRAPHS);
  const paragraphs = groupBy(pieces.entries(), ([index]) => Math.floor(index / together));
  return [...paragraphs.values()].map((group) =>
    literal(group.map(([, piece]) => piece).join(' ')),
  );
}
