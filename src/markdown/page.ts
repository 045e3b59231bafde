// The parsers load on first need: most pages are settled without remark or yaml.
import { messageOf } from '../errors.js';
import { bodyFacts } from './body.js';
import { unreadablePage, type Frontmatter, type PageFacts } from './facts.js';
import { hiddenRanges, mask } from './hidden-text.js';
import { propertyLinks } from './links.js';
import { toLineFeeds } from './position.js';
import { surveyText } from './scan-blocks.js';
import { scanFrontmatter } from './scan-frontmatter.js';
import type { Survey } from './survey.js';

export async function frontmatterOf(original: string): Promise<Frontmatter> {
  const text = toLineFeeds(original);
  return scanFrontmatter(text) ?? (await import('./frontmatter.js')).parseFrontmatter(text);
}

/** Never fails: a body that cannot be parsed makes the page `unreadable`. */
export async function parsePage(original: string): Promise<PageFacts> {
  const text = toLineFeeds(original);
  const frontmatter = await frontmatterOf(text);
  const body = withoutFrontmatter(text, frontmatter);
  try {
    const facts = bodyFacts(body, await surveyOf(body));
    return { frontmatter, ...facts, links: [...propertyLinks(frontmatter), ...facts.links] };
  } catch (error) {
    const overflow = error instanceof RangeError;
    return unreadablePage(
      overflow ? 'It nests too deeply. Flatten it.' : messageOf(error),
      frontmatter,
    );
  }
}

async function surveyOf(body: string): Promise<Survey> {
  const survey =
    surveyText(body) ?? surveyText(body, (await import('./remark-survey.js')).surveyWithRemark);
  if (!survey) throw new Error('It could not be parsed.');
  return survey;
}

/** The body with its code, HTML, comments and math blanked out, and every position kept. */
export async function visibleProse(text: string, { frontmatter }: PageFacts): Promise<string> {
  const body = withoutFrontmatter(text, frontmatter);
  const withoutCode = mask(body, (await surveyOf(body)).opaque);
  return mask(withoutCode, hiddenRanges(withoutCode));
}

/** Blank lines stand in for it, so that line numbers stay the file's. */
export function withoutFrontmatter(text: string, { bodyLine }: Frontmatter): string {
  let start = 0;
  for (let line = 1; line < bodyLine; line++) start = text.indexOf('\n', start) + 1 || text.length;
  return '\n'.repeat(bodyLine - 1) + text.slice(start);
}
