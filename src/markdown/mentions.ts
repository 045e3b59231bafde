// A quick scan for the names that a page might link to. It errs only towards too many, so it can
// rule pages out before they are parsed.
import { markdownAddress, WIKILINK } from './links.js';
import { fold, lettersAndDigits } from './words.js';

/** Stands for any name, where only a full parse can tell. */
export const ANY_NAME = '*';

/** The part of a path, title or link target that all links to it share. */
export function mentionKey(name: string): string {
  const last =
    name
      .replace(/[\s\\/]+$/, '')
      .split('/')
      .at(-1) ?? '';
  return lettersAndDigits(fold(last.replace(/\.md$/i, ''))) || '-';
}

export function mentionedNames(text: string): string[] {
  const names = new Set<string>();
  const rest = text.replace(WIKILINK, (link, inside: string) => {
    const target = /^[^|#]*/.exec(inside)?.[0] ?? '';
    names.add(/\\./.test(target) ? ANY_NAME : mentionKey(target));
    return link.includes('](') ? link : '[]';
  });
  const frontmatter = /^---[^]*?\n---/.exec(rest)?.[0] ?? '';
  if (frontmatter.includes('[[')) names.add(ANY_NAME);
  // `sources` may hold plain paths.
  for (const [path] of frontmatter.matchAll(/\b(?:raw|wiki|memory)\/[^\n"',\]]+/g))
    names.add(mentionKey(path));
  for (const [, url = ''] of rest.matchAll(
    /(?:\]\(|(?<!\[\^[^\]\n]{1,80})\]:)(?=\s*([^\s)]{0,2000}))/g,
  )) {
    const address = markdownAddress(url.replace(/^</, ''));
    if (address) names.add(/[<(&\\]|^>/.test(url) ? ANY_NAME : mentionKey(address.target));
    if (names.has(ANY_NAME)) break;
  }
  return [...names];
}
