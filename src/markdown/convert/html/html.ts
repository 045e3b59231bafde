import type { Extracted } from '../extracted.js';
import { joinBlocks } from '../syntax.js';
import { renderBlocks } from './blocks.js';
import { mainContent } from './content.js';
import { findAll, textOf } from './elements.js';
import { parseTree } from './tree.js';

export function readHtml(html: string): Extracted {
  const root = parseTree(html);
  // Stopping at a drawing passes over the <title> that names it.
  const element = findAll(root, ({ name }) => name === 'title' || name === 'svg').find(
    ({ name }) => name === 'title',
  );
  const title = element && textOf(element);
  return { markdown: joinBlocks(renderBlocks(mainContent(root, title ?? ''))), title, notices: [] };
}
