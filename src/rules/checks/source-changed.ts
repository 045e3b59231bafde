import { citationsOf, isSourcePage, sourcesOf } from '../../vault/citations.js';
import { isSource } from '../../vault/layout.js';
import type { Page } from '../../vault/page.js';
import { hashesOf } from '../../vault/source-hash.js';
import type { View } from '../../vault/view.js';
import { defineRule, type Context } from '../rule.js';
import { samplePage, withPage } from '../sample.js';

const HASH_OF_NOTHING = 'sha256:e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855';
const summaryOf = (name: string, more = {}): Record<string, string> => ({
  [`raw/${name}.md`]: '',
  [`wiki/sources/${name}-page.md`]: samplePage({
    title: name,
    type: 'source',
    sources: `"[[raw/${name}.md]]"`,
    source_hash: HASH_OF_NOTHING,
    ...more,
  }),
});
const twoVersions = { ...summaryOf('a'), ...summaryOf('b', { supersedes: '"[[a-page]]"' }) };

export const sourceChanged = defineRule({
  id: 'source-changed',
  severity: 'warning',
  summary: 'No page rests on a source that was replaced, or superseded by a newer one.',
  why: "What was written from it may no longer hold. A source is replaced when it lacks the `source_hash` of its page, and superseded when another source's page has `supersedes`.",
  async checkPage({ page, vault, report }) {
    const replaced = await replacedSource(vault, page);
    if (!replaced) return;
    const message = `${replaced.path} has changed since this page was written. Check the page against it, then set \`source_hash\` to ${replaced.hash}.`;
    report({ at: page.positionOf('source_hash'), message });
  },
  async checkVault(context) {
    const { vault } = context;
    const typed = (await vault.names()).ofType('source');
    for (const path of new Set([...vault.files.below('wiki/sources/'), ...typed]))
      if (vault.isPage(path)) await reportReaders(context, await vault.readPage(path));
  },
  async checkChange(context) {
    const { vault, change } = context;
    // A full lint has said it already.
    for (const { path, kind, before, from } of change.unstaged ? [] : change.files) {
      if (kind === 'modified' && isSource(path)) {
        for (const reader of await readersOf(vault, [path]))
          if (await isSourcePage(vault, reader.page.path))
            await reportReaders(context, reader.page);
      } else if (vault.isPage(path)) {
        const page = await vault.page(path);
        const had = before.isPage(from) ? (await before.page(from)).list('supersedes') : [];
        if (page.list('supersedes').length > had.length && (await isSourcePage(vault, path)))
          await reportReaders(context, page);
      }
    }
  },
  examples: {
    valid: [
      { name: 'the same bytes', files: summaryOf('a') },
      {
        name: 'a page that cites the newer source too',
        files: { ...twoVersions, ...withPage({ sources: '["[[raw/a.md]]", "[[raw/b.md]]"]' }) },
      },
    ],
    invalid: [
      { name: 'other bytes', files: { ...summaryOf('a'), 'raw/a.md': 'Replaced.\n' } },
      {
        name: 'a page that cites a superseded source',
        files: { ...twoVersions, ...withPage({ sources: '"[[raw/a.md]]"' }) },
      },
    ],
  },
});

async function replacedSource(
  vault: View,
  page: Page,
): Promise<{ path: string; hash: string } | undefined> {
  const recorded = page.text('source_hash');
  const sources = recorded?.startsWith('sha256:') ? await sourcesOf(vault, page) : [];
  const hashes = await Promise.all(
    sources.map((source) => hashesOf(vault, source).catch(() => undefined)),
  );
  if (hashes.length === 0 || hashes.some((own) => !own || own.includes(recorded ?? '')))
    return undefined;
  return { path: sources[0] ?? '', hash: hashes[0]?.[0] ?? '' };
}

/** Reports the pages that rest on what this source page says is out of date. */
async function reportReaders({ vault, report }: Context<object>, source: Page): Promise<void> {
  const replaced = await replacedSource(vault, source);
  for (const { page, at } of replaced ? await readersOf(vault, [replaced.path, source.path]) : []) {
    const message = `${replaced?.path ?? ''}, which this page rests on, has changed. Check the page against it. This ends when ${source.path} has the new \`source_hash\`.`;
    if (page.path !== source.path && !page.text('source_hash'))
      report({ path: page.path, at, subject: source.path, message });
  }
  if (!source.property('supersedes')) return;
  const newer = [source.path, ...(await sourcesOf(vault, source))];
  for (const { link, path } of await vault.links.from(source.path)) {
    if (link.property !== 'supersedes' || path === undefined) continue;
    const older = [
      path,
      ...(vault.isPage(path) ? await sourcesOf(vault, await vault.page(path)) : []),
    ];
    const informed = new Set((await readersOf(vault, newer)).map(({ page }) => page.path));
    for (const { page, at } of await readersOf(vault, older)) {
      if (
        informed.has(page.path) ||
        newer.includes(page.path) ||
        (await isSourcePage(vault, page.path))
      )
        continue;
      const message = `This page rests on ${older.at(-1) ?? ''}, which ${newer.at(-1) ?? ''} supersedes. Check the page against the newer source, and cite that.`;
      report({ path: page.path, at, subject: source.path, message });
    }
  }
}

/** The pages that cite or link to one of these. Those that only record the past are left out. */
async function readersOf(
  vault: View,
  paths: readonly string[],
): Promise<{ page: Page; at: { line: number; column: number } }[]> {
  const readers = [];
  for (const page of await vault.pages(await vault.links.mayLinkTo(paths))) {
    if (
      page.structural ||
      page.retired ||
      /^(done|cancelled)$/.test(page.status ?? '') ||
      page.type === 'handoff'
    )
      continue;
    const cited = (await citationsOf(vault, page)).find(({ path }) => paths.includes(path ?? ''));
    const at =
      cited?.scalar ??
      (await vault.links.from(page.path)).find(({ path }) => paths.includes(path ?? ''))?.link;
    if (at) readers.push({ page, at });
  }
  return readers;
}
