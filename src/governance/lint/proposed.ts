// Judges an edit that an agent is about to make. The rules see only the files that it touches, and
// git is asked only before an objection, so that the answer takes no longer in a large vault.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { committedFile } from '../../git/committed-file.js';
import { MODES } from '../../git/trees.js';
import { LIMITS } from '../../limits.js';
import { localDay } from '../../markdown/dates.js';
import { decode } from '../../markdown/encoding.js';
import { toLineFeeds } from '../../markdown/position.js';
import { describeChange } from '../../rules/change.js';
import { checkChange } from '../../rules/engine.js';
import type { Found } from '../../rules/finding.js';
import { logsOnlyGrow } from '../../rules/hard/logs-only-grow.js';
import { nothingDeleted } from '../../rules/hard/nothing-deleted.js';
import { protectedInstructions } from '../../rules/hard/protected-instructions.js';
import { protectedScaffolding } from '../../rules/hard/protected-scaffolding.js';
import { protectedSettings } from '../../rules/hard/protected-settings.js';
import { sourcesUnchanged } from '../../rules/hard/sources-unchanged.js';
import { abridgeLogs } from '../../rules/long-logs.js';
import { overridesInEnvironment } from '../../rules/overrides.js';
import { activeAmong, type ActiveRule } from '../../rules/configure.js';
import { Cache } from '../../vault/cache.js';
import { readStart, statOf } from '../../vault/disk.js';
import {
  ALLOWED,
  BASELINE,
  CACHE,
  CONFIG,
  inRaw,
  isLog,
  SCHEMAS,
  TAXONOMY,
} from '../../vault/layout.js';
import { isPolicyFile, loadPolicy, PLAIN_FOLDER, type Policy } from '../../vault/policy.js';
import { EMPTY_SNAPSHOT, withWrites, type Snapshot } from '../../vault/snapshot.js';
import { View } from '../../vault/view.js';

/** Named one by one, because loading every rule takes longer than judging by these. */
const GUARDING = [
  sourcesUnchanged,
  protectedSettings,
  protectedInstructions,
  protectedScaffolding,
  nothingDeleted,
  logsOnlyGrow,
];
const FOR_A_PERSON = 'is protected, and only a person changes it. Say what you need, and why.';
const RIGHT_WAYS: Record<string, string> = {
  'HR-001':
    'is a source, and sources are never changed, renamed or deleted. Add the correction as a new source, or write it in the wiki page that cites this one.',
  'HR-011': FOR_A_PERSON,
  'HR-012': FOR_A_PERSON,
  'HR-013': FOR_A_PERSON,
  'HR-014':
    'may not be deleted or moved out of the vault. Retire it with `vault-tools archive`, or rename it with `vault-tools move`.',
  'HR-015':
    'is a log, and its earlier entries never change. Add a new entry at the end, and correct the old one there.',
};

export interface ProposedEdit {
  /** Undefined where the file is not in the vault: before it is moved in, or once it is gone. */
  from?: string;
  to?: string;
  apply?: (text: string) => string | undefined;
  /** The agent made this file itself. */
  own: boolean;
}

export async function objectionsToEdit(root: string, edit: ProposedEdit): Promise<string[]> {
  const { from, to } = edit;
  const file = join(root, from ?? '');
  const old = from && statOf(file)?.isFile() ? readStart(file, LIMITS.sourceBytes) : undefined;
  const oldText = old && old.length <= LIMITS.pageBytes * 2 ? toLineFeeds(decode(old).text) : '';
  // An edit that cannot be followed is taken to change something, and to leave a log's past alone.
  const text = edit.apply?.(oldText) ?? `${oldText}\nedited`;
  const now = old && text === oldText ? old : Buffer.from(text);
  const cache = new Cache(join(root, CACHE));
  const { policy, rules } = await rulesOf(root, cache);
  const against = async (before: Buffer | undefined): Promise<Found[]> => {
    const sides = await abridgeLogs(snapshotOf([[from, before]]), snapshotOf([[to, now]]));
    const [parent, after] = [sides.before, sides.after].map(
      (one) => new View(one, policy, cache),
    ) as [View, View];
    return checkChange(
      await describeChange({ after, parents: [parent], day: localDay(), overrides: [] }),
      rules,
    );
  };
  let found = await against(old);
  // An agent may mend what it has not yet committed, and restore what was. Somebody else's new source stays.
  if (found.length > 0 && from !== undefined && (inRaw(from) || isLog(from))) {
    const stored = committedFile(root, from);
    const differs = stored ? !old?.equals(stored) : edit.own || isLog(from);
    if (differs) found = await against(stored);
  }
  cache.save();
  return found.map(({ rule, path }) => `${rule}: ${path} ${RIGHT_WAYS[rule] ?? ''}`);
}

function snapshotOf(files: readonly [string | undefined, Buffer | undefined][]): Snapshot {
  const writes = files.flatMap(([path, bytes]) =>
    path !== undefined && bytes ? [[path, { bytes, mode: MODES.file }] as const] : [],
  );
  return withWrites(EMPTY_SNAPSHOT, new Map(writes));
}

/** With a broken config, the rules as they come. */
async function rulesOf(
  root: string,
  cache: Cache,
): Promise<{ policy: Policy; rules: ActiveRule[] }> {
  const schemas = statOf(join(root, SCHEMAS)) ? readdirSync(join(root, SCHEMAS)) : [];
  const paths = [
    CONFIG,
    TAXONOMY,
    BASELINE,
    ALLOWED,
    ...schemas.map((name) => SCHEMAS + name),
  ].filter((path) => isPolicyFile(path) && statOf(join(root, path))?.isFile());
  const overrides = overridesInEnvironment();
  const under = (policy: Policy): { policy: Policy; rules: ActiveRule[] } => ({
    policy,
    rules: activeAmong(GUARDING, policy.config.rules).filter(
      ({ rule, severity }) =>
        severity === 'error' && !overrides.some((one) => one === rule.override),
    ),
  });
  return loadPolicy(snapshotOf(paths.map((path) => [path, readFileSync(join(root, path))])), cache)
    .then(under)
    .catch(() => under({ ...PLAIN_FOLDER, managed: true }));
}
