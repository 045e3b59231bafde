// A page as a browser shows it: with every link resolved, so that the browser need know nothing of how.
import { encodePath, encodeSegment } from '../../markdown/escape.js';
import type { Link } from '../../markdown/facts.js';
import { splitLines } from '../../markdown/position.js';
import { applySplices, replace } from '../../markdown/splice.js';
import { labelOf } from '../../vault/access/labels.js';
import { idOf, isMarkdown } from '../../vault/layout.js';
import { resolveReference, type Origin } from '../../vault/reference.js';
import { entryOf } from '../../vault/snapshot.js';
import type { View } from '../../vault/view.js';
import { read } from '../read.js';
import { backlinksOf, type Links } from './links.js';

const MOST_BACKLINKS = 200;
const PICTURE = /\.(png|jpe?g|gif|webp|avif|bmp)$/i;

export interface PageView {
  path: string;
  hash: string;
  title: string;
  status: string | null;
  writable: boolean;
  properties: { name: string; values: { text: string; path?: string }[] }[];
  /** The body as Markdown. A link within the vault leads to `vault:PATH`, or to `vault:` if nowhere. */
  markdown: string;
  /** The body as it is written. Null if this is no page, or is too long to show whole. */
  body: string | null;
  backlinks: Links['backlinks'];
}

function addressOf(path = '', fragment = ''): string {
  return `vault:${encodePath(path)}${path && fragment && `#${encodeSegment(fragment)}`}`;
}

function rewritten(
  { style, target, fragment, label, embed }: Link,
  path: string | undefined,
  written: string,
): string {
  const address = addressOf(path, fragment);
  if (style === 'definition') return written.replace(/\]:[^]*/, () => `]: <${address}>`);
  const picture = embed && PICTURE.test(path ?? '');
  const own =
    style === 'markdown'
      ? /^!?\[([^]*)\]\(/.exec(written)?.[1]
      : (picture ? undefined : label)?.replace(/[[\]|\\*_`<]/g, '\\$&');
  const text =
    own ||
    [idOf(target), fragment]
      .filter(Boolean)
      .join(' › ')
      .replace(/[[\]|\\*_`<]/g, '\\$&');
  return `${picture ? '!' : ''}[${text}](<${address}>)`;
}

export async function pageView(
  view: View,
  origin: Origin,
  ref: string,
  notify: (notice: string) => void,
): Promise<PageView> {
  const { path } = await resolveReference(view, origin, ref);
  const backlinks = (await backlinksOf(view, path)).slice(0, MOST_BACKLINKS);
  const plain = {
    path,
    hash: entryOf(view, path).id,
    title: path.split('/').at(-1) ?? '',
    status: null,
    writable: false,
    properties: [],
    body: null,
    backlinks,
  };
  if (PICTURE.test(path)) return { ...plain, markdown: `![](<${addressOf(path)}>)` };
  const { content, next } = await read(view, origin, { ref: path }, notify).catch(
    (error: unknown) => {
      if (view.isPage(path)) throw error;
      return { content: '', next: undefined };
    },
  );
  if (!isMarkdown(path)) return { ...plain, markdown: content };

  const page = await view.page(path);
  const count = splitLines(content).length;
  const links = await view.links.from(path);
  const lines = splitLines(content);
  const splices = links
    .filter(({ link }) => !link.property && !link.approximate && link.endLine <= count)
    .filter(({ link }, at, all) => {
      const before = all[at - 1]?.link;
      return (
        !before ||
        before.endLine < link.line ||
        (before.endLine === link.line && before.endColumn <= link.column)
      );
    })
    .map(({ link, path: to }) => {
      const written = lines
        .slice(link.line - 1, link.endLine)
        .join('\n')
        .slice(link.column - 1, link.line === link.endLine ? link.endColumn - 1 : undefined);
      return replace(link, rewritten(link, to, written));
    });
  const bodyOf = (text: string): string =>
    splitLines(text)
      .slice(page.frontmatter.bodyLine - 1)
      .join('\n');
  const properties = page.frontmatter.properties.map(({ name, scalars }) => ({
    name,
    values: scalars.map(({ text, line, column }) => {
      const found = links.find(
        ({ link }) => link.property === name && link.line === line && link.column === column,
      );
      return found?.path
        ? { text: found.link.label ?? idOf(found.path), path: found.path }
        : { text };
    }),
  }));
  const whole = next === undefined && view.isPage(path) && content === (await view.exactText(path));
  return {
    ...plain,
    title: page.title,
    status: page.status ?? null,
    writable:
      whole &&
      !page.structural &&
      (view.screen?.rights?.mayWrite(await labelOf(view, path)) ?? true),
    properties,
    markdown: bodyOf(applySplices(content, splices)),
    body: whole ? `${bodyOf(content).trim()}\n` : null,
  };
}
