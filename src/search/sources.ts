// What can be searched: the pages, the sources in raw/, and the records that repeat them.
import { parsePage } from '../markdown/page.js';
import {
  AGENT_FILES,
  INDEX,
  isGeneratedReport,
  isLog,
  isMedia,
  isSource,
} from '../vault/layout.js';
import { Page } from '../vault/page.js';
import { isRegular } from '../vault/snapshot.js';
import { sourceText } from '../vault/source-text.js';
import type { Covers } from '../vault/summary.js';
import type { View } from '../vault/view.js';
import type { SearchDocument } from './passages.js';

/** `symbols` is code that is cut by its symbols, and `code` the same without the grammars. */
export type Collection = 'pages' | 'raw' | 'records' | 'symbols' | 'code';

function isRecord({ policy }: View, path: string): boolean {
  return (
    path === INDEX ||
    isLog(path) ||
    (policy.managed && (isGeneratedReport(path) || AGENT_FILES.includes(path)))
  );
}

export function belongsTo(view: View, collection: Collection): Covers {
  if (view.policy.code)
    return (path, entry) => isRegular(entry) && !isMedia(path) && !view.policy.ignores(path);
  if (collection !== 'raw')
    return (path, entry) =>
      view.isPage(path, entry) && isRecord(view, path) === (collection === 'records');
  return (path, entry) =>
    isRegular(entry) &&
    isSource(path) &&
    !isMedia(path) &&
    !view.isPage(path, entry) &&
    !view.policy.ignores(path);
}

/** A file that cannot be read has no text, and says why in `unreadable`. */
export async function documentOf(view: View, path: string): Promise<SearchDocument> {
  if (view.policy.code) return (await import('./code/files.js')).codeDocument(view, path);
  if (view.isPage(path) && !isLog(path)) {
    const page = await view.page(path);
    const tooLarge = page.facts.unreadable !== undefined && !page.frontmatter.present;
    return { page, text: tooLarge ? '' : await view.text(path).catch(() => '') };
  }
  const { text, title, unreadable } = view.isPage(path)
    ? { text: await view.text(path) }
    : await sourceText(view, path);
  const facts = await parsePage(text);
  const page = new Page(path, { ...facts, unreadable: unreadable ?? facts.unreadable }, {});
  return {
    page:
      title && !page.text('title') ? Object.defineProperty(page, 'title', { value: title }) : page,
    text,
  };
}
