import { mapInBatches } from '../../collections.js';
import type { Link } from '../../markdown/facts.js';
import { mask } from '../../markdown/hidden-text.js';
import { visibleProse } from '../../markdown/page.js';
import { LineTable, splitLines } from '../../markdown/position.js';
import { shorten, UNSPACED } from '../../markdown/words.js';
import { idOf, isGeneratedReport, isMarkdown } from '../../vault/layout.js';
import type { Page } from '../../vault/page.js';
import { resolveReference, type Origin } from '../../vault/reference.js';
import type { Resolution } from '../../vault/resolver.js';
import type { View } from '../../vault/view.js';
import { neighbours, type Neighbour } from './neighbours.js';

interface Place {
  path: string;
  title: string;
  line: number;
  column: number;
  context: string;
}

export interface Links {
  path: string;
  /** `path` is null for a link that leads nowhere. */
  outgoing: {
    target: string;
    path: string | null;
    status: Resolution['status'];
    fragment?: string;
    line: number;
    column: number;
    relation?: string;
  }[];
  backlinks: (Place & { relation?: string })[];
  relations: { relation: string; direction: 'out' | 'in'; path: string }[];
  /** Places that name the page in prose without linking to it. */
  mentions: Place[];
  neighbours?: Neighbour[];
  /** The full lengths of the lists, which are cut at `limit`. */
  totals: Record<string, number>;
}

export async function links(
  view: View,
  origin: Origin,
  request: { ref: string; depth?: number; limit?: number },
): Promise<Links> {
  const { path } = await resolveReference(view, origin, request.ref);
  const page = isMarkdown(path) ? await view.page(path) : undefined;
  const outgoing = (page ? await view.links.from(path) : []).map(
    ({ link, status, path: to = null }) => {
      const { target, fragment, line, column, property: relation } = link;
      return { target, path: to, status, fragment, line, column, relation };
    },
  );
  const backlinks = await backlinksOf(view, path);
  const lists = {
    outgoing,
    backlinks,
    relations: [
      ...outgoing.flatMap(({ relation, path: to, target }) =>
        relation ? { relation, direction: 'out' as const, path: to ?? target } : [],
      ),
      ...backlinks.flatMap(({ relation, path: from }) =>
        relation ? { relation, direction: 'in' as const, path: from } : [],
      ),
    ],
    mentions: page ? await mentionsOf(view, page) : [],
    ...(request.depth !== undefined && {
      neighbours: await neighbours(view, [path], request.depth),
    }),
  };
  const entries = Object.entries<unknown[]>(lists);
  const cut = Object.fromEntries(
    entries.map(([name, all]) => [name, all.slice(0, request.limit ?? 200)]),
  ) as typeof lists;
  return {
    path,
    ...cut,
    totals: Object.fromEntries(entries.map(([name, all]) => [name, all.length])),
  };
}

export async function backlinksOf(view: View, path: string): Promise<Links['backlinks']> {
  const found = await mapInBatches(
    [...(await view.links.to(path))],
    async ([from, own]: [string, Link[]]) => {
      const [{ title }, lines] = [await view.page(from), splitLines(await view.text(from))];
      return own.map(({ line, column, property }) => ({
        path: from,
        title,
        line,
        column,
        context: contextAt(lines, line, column),
        relation: property,
      }));
    },
  );
  return found.flat();
}

async function mentionsOf(view: View, page: Page): Promise<Place[]> {
  const names = new Set([
    page.title,
    ...page.list('aliases'),
    idOf(page.path).replaceAll('-', ' '),
  ]);
  const spaced = `(?![${UNSPACED}])[\\p{L}\\p{N}_]`;
  const patterns = [...names]
    .filter((name) => name.length > 1)
    .sort((a, b) => b.length - a.length)
    .map((name) => {
      const escaped = name
        .normalize('NFC')
        .replace(/[.*+?^${}()|[\]\\]/g, '\\$&')
        .replace(/\s+/g, '\\s+');
      return new RegExp(`[${UNSPACED}]`).test(name)
        ? escaped
        : `(?<!${spaced})${escaped}(?!${spaced})`;
    });
  if (patterns.length === 0) return [];
  const pattern = new RegExp(patterns.join('|'), 'giu');
  const others = (await view.pages()).filter(
    ({ path, structural, facts }) =>
      path !== page.path && !structural && !isGeneratedReport(path) && !facts.unreadable,
  );
  const found = await mapInBatches(others, async ({ path, title, facts }) => {
    const text = await view.text(path);
    if (text.search(pattern) < 0) return [];
    const prose = await visibleProse(text, facts);
    const [table, lines] = [new LineTable(prose), splitLines(text)];
    const unlinked = mask(
      prose,
      facts.links.filter(({ property }) => !property).map((link) => table.range(link)),
    );
    return [...unlinked.matchAll(pattern)].map(({ index }) => {
      const { line, column } = table.position(index);
      return { path, title, line, column, context: contextAt(lines, line, column) };
    });
  });
  return found.flat();
}

function contextAt(lines: readonly string[], line: number, column: number): string {
  const text = lines[line - 1] ?? '';
  const start = text.length > 240 && column > 100 ? text.indexOf(' ', column - 100) + 1 : 0;
  return (
    (start > 0 ? '… ' : '') + shorten(text.slice(start < column ? start : column - 100).trim(), 240)
  );
}
