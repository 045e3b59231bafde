import { messageOf } from '../errors.js';
import { parseBody } from './body.js';
import { unreadablePage, type PageFacts } from './facts.js';
import { parseFrontmatter } from './frontmatter.js';
import { propertyLinks } from './links.js';
import { LineTable, toLineFeeds } from './position.js';

/** Never throws: a body that cannot be parsed makes the page `unreadable`. */
export function parsePage(original: string): PageFacts {
  const text = toLineFeeds(original);
  const frontmatter = parseFrontmatter(text);
  const start = new LineTable(text).offset(frontmatter.bodyLine);
  try {
    const body = parseBody('\n'.repeat(frontmatter.bodyLine - 1) + text.slice(start));
    return { frontmatter, ...body, links: [...propertyLinks(frontmatter), ...body.links] };
  } catch (error) {
    const overflow = error instanceof RangeError;
    return unreadablePage(
      overflow ? 'It nests too deeply. Flatten it.' : messageOf(error),
      frontmatter,
    );
  }
}
