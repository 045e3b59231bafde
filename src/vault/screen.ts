// What a caller is shown of a vault. Whatever is screened off is not there, for any reader of the view.
import { remembered } from '../collections.js';
import { factsIn, mayRead, settingsOf } from './fact-table.js';
import { FACTS } from './layout.js';
import { withWrites } from './snapshot.js';
import { View } from './view.js';

export interface Caller {
  /** Asked only if a fact has roles, because git may have to say. */
  reader(): Promise<string>;
}

/** For as long as a view is held, so that what is worked out from it is kept too. */
const screened = new WeakMap<View, Map<string, View>>();

export function without(view: View, hidden: readonly string[]): View {
  if (hidden.length === 0) return view;
  const known = remembered(screened, view, () => new Map<string, View>());
  return remembered(known, hidden.join('\0'), () => {
    const snapshot = withWrites(view.snapshot, new Map(hidden.map((path) => [path, undefined])));
    return new View(snapshot, view.policy, view.cache, view.whole ?? view);
  });
}

/** Those that have expired, or that are for other roles. */
export async function hiddenFacts(view: View, caller: Caller): Promise<string[]> {
  if (view.files.below(FACTS).length === 0) return [];
  const [facts, now] = [await factsIn(view), Date.now()];
  const name = facts.some(({ roles }) => roles.length > 0) ? await caller.reader() : '';
  const roles = settingsOf(view.policy, name)?.roles ?? [];
  return facts
    .filter((fact) => fact.expires <= now || !mayRead(fact, name, roles))
    .map(({ path }) => path);
}
