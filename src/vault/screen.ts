// What a caller is shown of a vault. Whatever is screened off is not there, for any reader of the view.
import { remembered, mapInBatches } from '../collections.js';
import type { Entry } from '../git/listing.js';
import { labelsOf, labelOf } from './access/labels.js';
import type { Rights } from './access/rights.js';
import { digest, type Cache } from './cache.js';
import { changedPaths } from './difference.js';
import { factsIn, mayRead, settingsOf } from './fact-table.js';
import { FACTS, INDEX, inWiki, isGeneratedReport, isHidden, isLog } from './layout.js';
import { forgottenPaths } from './receipts.js';
import { entryOf, type Snapshot } from './snapshot.js';
import { View } from './view.js';

export interface Screen {
  /** The view that has every file. */
  whole: View;
  hidden: ReadonlySet<string>;
  /** The index and logs, where they are shown without their hidden parts. */
  abridged: ReadonlySet<string>;
  rights?: Rights;
}

export interface Viewer {
  rights?: Rights;
  /** Asked only if a fact has roles, because git may have to say. Without it, no fact is hidden. */
  name?: () => Promise<string>;
  /** More to hide. */
  also?: readonly string[];
}

/** For as long as a view is held, so that what is worked out from it is kept too. */
const closed = new WeakMap<View, Map<string, Promise<string[]>>>();
const lastClosed = new WeakMap<Cache, Map<string, { snapshot: Snapshot; paths: string[] }>>();
const MOST_CHANGED = 200;
const screened = new WeakMap<View, Map<string, Promise<View>>>();

/** Those that have expired, that came back after being forgotten, or that are for other roles. */
async function hiddenFacts(view: View, { name: nameOf, rights }: Viewer): Promise<string[]> {
  if (!nameOf || view.files.below(FACTS).length === 0) return [];
  const [facts, now] = [await factsIn(view), Date.now()];
  const name = facts.some(({ roles }) => roles.length > 0) ? await nameOf() : '';
  const roles = [...(settingsOf(view.policy, name)?.roles ?? []), ...(rights?.names ?? [])];
  const forgotten = await forgottenPaths(view);
  return facts
    .filter(
      (fact) => fact.expires <= now || forgotten.has(fact.path) || !mayRead(fact, name, roles),
    )
    .map(({ path }) => path);
}

/** Reports and journals repeat too much of everything to be shown in part. */
async function closedTo(view: View, rights: Rights): Promise<string[]> {
  const repeats = (path: string): boolean =>
    isGeneratedReport(path) || (isLog(path) && !/\.md$|\/(skill-uses|dismissed)-[^/]*$/.test(path));
  const withTags = rights.restricted && rights.usesTags;
  const earlier = remembered(
    lastClosed,
    view.cache,
    () => new Map<string, { snapshot: Snapshot; paths: string[] }>(),
  );
  const key = rights.key + JSON.stringify(view.policy.config.fields);
  const last = earlier.get(key);
  // Only what has changed since this member's last look is judged again.
  const changed = last && changedPaths(last.snapshot, view.snapshot);
  const few = changed && changed.length <= MOST_CHANGED ? new Set(changed) : undefined;
  const labels = few
    ? await mapInBatches(
        [...few].filter((path) => view.files.has(path)),
        (path) => labelOf(view, path),
      )
    : await labelsOf(view, withTags);
  const found = labels
    .filter((file) => !rights.mayRead(file) || (rights.restricted && repeats(file.path)))
    .map(({ path }) => path);
  const paths =
    few && last ? [...last.paths.filter((path) => !few.has(path)), ...found].sort() : found;
  earlier.set(key, { snapshot: view.snapshot, paths });
  return paths;
}

export async function screen(view: View, viewer: Viewer): Promise<View> {
  const { rights, also = [] } = viewer;
  const others = [...also, ...(await hiddenFacts(view, viewer))];
  if (!rights && others.length === 0) return view;
  const known = remembered(screened, view, () => new Map<string, Promise<View>>());
  return remembered(known, [rights?.key, ...others].join('\0'), async () => {
    const lists = remembered(closed, view, () => new Map<string, Promise<string[]>>());
    const byRules = rights ? await remembered(lists, rights.key, () => closedTo(view, rights)) : [];
    return viewWithout(view, new Set([...others, ...byRules]), rights);
  });
}

async function viewWithout(
  whole: View,
  hidden: ReadonlySet<string>,
  rights: Rights | undefined,
): Promise<View> {
  const listings = rights?.restricted
    ? [
        INDEX,
        ...(await whole.names()).ofType('index').filter(inWiki),
        ...whole.files.paths.filter(isLog),
      ]
    : [];
  const abridged = new Set(listings.filter((path) => whole.files.has(path) && !hidden.has(path)));
  const stamp = abridged.size > 0 ? digest([...hidden].join('\0')) : '';
  const updates = new Map<string, Entry | undefined>(
    Array.from(hidden, (path) => [path, undefined]),
  );
  // No blob has such an id, so nothing that is read from an abridged file is ever cached.
  for (const path of abridged)
    updates.set(path, { ...entryOf(whole, path), id: digest(entryOf(whole, path).id + stamp) });
  const files = whole.files.with(updates);

  const texts = new Map<string, Promise<Buffer>>();
  let naming: Promise<(text: string) => boolean> | undefined;
  const abridge = async (path: string): Promise<Buffer> => {
    const { namingTest, shownListing } = await import('./access/listings.js');
    naming ??= namingTest(
      whole,
      [...hidden].filter(
        (one) =>
          !isHidden(one) && !isLog(one) && !isGeneratedReport(one) && !one.startsWith('templates/'),
      ),
    );
    return Buffer.from(await shownListing(whole, path, (one) => files.has(one), await naming));
  };
  const read: Snapshot['read'] = async (path, limit) => {
    entryOf({ files }, path);
    return abridged.has(path)
      ? (await remembered(texts, path, () => abridge(path))).subarray(0, limit)
      : whole.snapshot.read(path, limit);
  };
  return new View({ ...whole.snapshot, files, read }, whole.policy, whole.cache, {
    whole,
    hidden,
    abridged,
    rights,
  });
}
