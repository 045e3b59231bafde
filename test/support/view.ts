import { withFiles } from '../../src/rules/examples.js';
import { Cache } from '../../src/vault/cache.js';
import { loadPolicy } from '../../src/vault/policy.js';
import { EMPTY_SNAPSHOT } from '../../src/vault/snapshot.js';
import { View } from '../../src/vault/view.js';

const TAGS = { '.vault/rules/tags.md': '- `type/concept` — an idea\n- `type/index` — a list\n' };

/** A vault held in memory. */
export async function viewOf(files, cache = new Cache()) {
  const snapshot = withFiles(EMPTY_SNAPSHOT, { ...TAGS, ...files });
  return new View(snapshot, await loadPolicy(snapshot, cache), cache);
}
