import { MODES } from '../git/trees.js';
import { Cache } from '../vault/cache.js';
import { TAXONOMY } from '../vault/layout.js';
import { loadPolicy } from '../vault/policy.js';
import { EMPTY_SNAPSHOT, withWrites, type Content, type Snapshot } from '../vault/snapshot.js';
import { View } from '../vault/view.js';
import { describeChange } from './change.js';
import type { Found } from './finding.js';
import { inspect } from './judge.js';
import type { Example, Files, Rule } from './rule.js';
import { SAMPLE_DAY } from './sample.js';
import { askedFor } from './settings.js';

const TAGS = {
  [TAXONOMY]: '- `type/concept` — an idea\n- `domain/engineering` — building software\n',
};

/** What one rule says of one of its examples. The tests and the generated pages both come from this. */
export async function runExample(
  rule: Rule,
  { before, files }: Pick<Example, 'before' | 'files'>,
): Promise<Found[]> {
  const cache = new Cache();
  const parent = withFiles(EMPTY_SNAPSHOT, { ...TAGS, ...before });
  const snapshot = withFiles(parent, files);
  const policy = await loadPolicy(snapshot, cache);
  const after = new View(snapshot, policy, cache);
  const sides = {
    after,
    parents: [new View(parent, policy, cache)],
    day: SAMPLE_DAY,
    overrides: [],
  };
  const rules = [askedFor(policy, rule.id)];
  return inspect(after, {
    day: SAMPLE_DAY,
    rules,
    code: () => Promise.resolve(after),
    change: before && (await describeChange(sides)),
  });
}

export function withFiles(base: Snapshot, files: Files): Snapshot {
  const contentOf = (file: Files[string]): Content | undefined => {
    if (file === null) return undefined;
    if (typeof file === 'string' || Buffer.isBuffer(file))
      return { bytes: Buffer.from(file), mode: MODES.file };
    return { bytes: Buffer.from(file.link), mode: MODES.symlink };
  };
  return withWrites(
    base,
    new Map(Object.entries(files).map(([path, file]) => [path, contentOf(file)])),
  );
}
