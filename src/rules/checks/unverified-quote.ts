import { Recent, remembered } from '../../collections.js';
import { visibleProse } from '../../markdown/page.js';
import { quotationsIn, type Quotation } from '../../markdown/quotations.js';
import type { QuotedSource } from '../../markdown/quoted-passage.js';
import { oneLine, shorten } from '../../markdown/words.js';
import { digest } from '../../vault/cache.js';
import { isSourcePage, sourcesOf } from '../../vault/citations.js';
import { fromText } from '../../vault/derived.js';
import { isMedia, isSource } from '../../vault/layout.js';
import { entryOf, isRegular } from '../../vault/snapshot.js';
import { sourceText } from '../../vault/source-text.js';
import type { View } from '../../vault/view.js';
import { defineRule } from '../rule.js';
import { withPage } from '../sample.js';

/** Most pages that look as if they might quote do not, and a warm lint need not read them again. */
const QUOTING = { name: 'quoting', fanOut: 1 } as const;
const VERDICTS = { name: 'quotes', fanOut: 1 } as const;
const SOURCE = {
  'raw/retro.md': "We didn't lose data. The cache\nfailed twice in March, and once in May.\n",
};
const quoting = (body: string): Record<string, string> => ({ ...SOURCE, ...withPage({}, body) });

export const unverifiedQuote = defineRule({
  id: 'unverified-quote',
  severity: 'warning',
  summary: 'A quotation that is attributed to a source occurs in it.',
  why: "An invented quotation reads as evidence. It is a block quote that ends in a link, or quoted text followed by one, to a file in raw/ or to that file's page. Spaces, punctuation, letter case and omissions do not count.",
  async checkPage({ page, vault, report }) {
    if (page.structural || !(await vault.fileFacts(page.path)).quotes) return;
    const within = async (text: string): Promise<Quotation[]> =>
      quotationsIn(text, await visibleProse(text, page.facts), page.facts);
    const hasAny = fromText(
      QUOTING,
      async (text) => (await within(text)).length > 0,
      () => false,
    );
    if (!(await vault.derive(page.path, hasAny))) return;
    for (const quotation of await within(await vault.text(page.path))) {
      const { path } = await vault.links.resolve(quotation.link.target, page.path);
      const sources = path === undefined ? [] : await sourcesBehind(vault, path);
      const complaint =
        sources.length > 0 && (await complaintAbout(vault, quotation.text, sources));
      if (!complaint) continue;
      const message = `"${shorten(oneLine(quotation.text), 80)}" is not in ${sources.join(' or ')}. ${complaint}`;
      report({ at: quotation, subject: digest(quotation.text).slice(0, 12), message });
    }
  },
  examples: {
    valid: [
      {
        name: 'other marks and an ellipsis',
        files: quoting('> We didn’t lose data … once in May.\n> — [[raw/retro.md]]'),
      },
      {
        name: 'a quotation from an ordinary page',
        files: quoting('"It never fails at all" ([[cache]])'),
      },
    ],
    invalid: [
      { name: 'a changed word', files: quoting('It “failed twice in April” ([[raw/retro.md]]).') },
      {
        name: 'an invented block quote',
        files: quoting('> Nobody was ever paged. [[raw/retro.md]]'),
      },
    ],
  },
});

async function sourcesBehind(vault: View, path: string): Promise<string[]> {
  const cited = (await isSourcePage(vault, path))
    ? await sourcesOf(vault, await vault.page(path))
    : [path];
  return cited.filter((one) => isSource(one) && !isMedia(one) && isRegular(vault.files.get(one)));
}

const opened = new WeakMap<View, Recent<Promise<QuotedSource>>>();

/** Empty if a source holds the quotation, or has no text to check it by. */
async function complaintAbout(
  vault: View,
  quotation: string,
  paths: readonly string[],
): Promise<string> {
  const key = digest([quotation, ...paths.map((path) => entryOf(vault, path).id)].join());
  const known = vault.cache.get(VERDICTS, key) as [string] | undefined;
  if (known) return known[0];
  const { QuotedSource } = await import('../../markdown/quoted-passage.js');
  const recent = remembered(opened, vault, () => new Recent<Promise<QuotedSource>>(4));
  const sources = await Promise.all(
    paths.map((path) =>
      recent.get(path, async () => new QuotedSource((await sourceText(vault, path)).text)),
    ),
  );
  let complaint = '';
  if (!sources.some((source) => source.isEmpty || source.holds(quotation))) {
    const [nearest] = sources
      .flatMap((source) => source.nearest(quotation) ?? [])
      .sort((a, b) => b.share - a.share);
    complaint = `${nearest ? `The nearest passage is: "${nearest.text}"` : 'Nothing there is like it.'} Quote it exactly, or say it in your own words.`;
  }
  vault.cache.set(VERDICTS, key, [complaint]);
  return complaint;
}
