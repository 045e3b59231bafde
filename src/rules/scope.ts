import { inMemory, inWiki, isLog } from '../vault/layout.js';
import type { Page } from '../vault/page.js';
import type { View } from '../vault/view.js';

/** Pages whose properties are checked: all in wiki/, and those of a known type in memory/. */
export function isTyped({ policy }: View, { path, type }: Page): boolean {
  if (!policy.managed) return false;
  return inWiki(path) || (inMemory(path) && !isLog(path) && policy.types.has(type ?? ''));
}

/** A typed page whose frontmatter is there and parses. The others get HR-002 alone. */
export function hasProperties(vault: View, page: Page): boolean {
  return isTyped(vault, page) && page.frontmatter.present && page.frontmatter.understood;
}
