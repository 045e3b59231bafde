import type { Root } from 'mdast';
import { gfmFootnoteFromMarkdown } from 'mdast-util-gfm-footnote';
import { gfmTableFromMarkdown } from 'mdast-util-gfm-table';
import { gfmFootnote } from 'micromark-extension-gfm-footnote';
import { gfmTable } from 'micromark-extension-gfm-table';
import remarkParse from 'remark-parse';
import remarkWikiLink from 'remark-wiki-link';
import { unified } from 'unified';
import { VaultError } from '../errors.js';
import { LIMITS } from '../limits.js';

const processor = unified()
  .data('micromarkExtensions', [gfmTable(), gfmFootnote()])
  .data('fromMarkdownExtensions', [gfmTableFromMarkdown(), gfmFootnoteFromMarkdown()])
  .use(remarkParse)
  .use(remarkWikiLink, { aliasDivider: '|' })
  .freeze();

const DEEP_BLOCKS = new RegExp(
  String.raw`^[ \t]*(?:>[ \t]*|[-+*][ \t]+|\d{1,9}[.)][ \t]+){${LIMITS.nesting + 1}}\w?|^[ \t]{${LIMITS.nesting * 4},}[-+*] `,
  'm',
);

/** The tree of a body with line feeds for line ends. Offsets in it are the body's own. */
export function syntaxTree(body: string): Root {
  if (DEEP_BLOCKS.test(body)) {
    const message = `Its lists or quotes nest more than ${LIMITS.nesting} levels deep. Flatten them.`;
    throw new VaultError('too_large', message);
  }
  return processor.parse(withoutHopelessBrackets(body));
}

/**
 * remark rescans from every bracket, which takes quadratic time. One that is never closed, or
 * that lies past the nesting limit, cannot make a link, so it is hidden when there are many.
 */
function withoutHopelessBrackets(body: string): string {
  return body.replace(/(?:.+\n?){1,10000}/g, (block) => {
    if (block.length <= LIMITS.nesting) return block;
    const open: number[] = [];
    const hopeless: number[] = [];
    for (const { 0: bracket, index } of block.matchAll(/[[\]]/g)) {
      if (bracket === '[') open.push(index);
      else if (open.length === 0) hopeless.push(index);
      else if (open.length > LIMITS.nesting) hopeless.push(open.pop() ?? 0, index);
      else open.pop();
    }
    if (hopeless.length + open.length <= LIMITS.nesting) return block;
    const characters = block.split('');
    for (const index of hopeless.concat(open)) characters[index] = '.';
    return characters.join('');
  });
}
