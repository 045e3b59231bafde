// The commit that makes a folder a vault. It adds files, and changes none.
import { join } from 'node:path';
import { VaultError } from '../../errors.js';
import { MODES } from '../../git/trees.js';
import { propertyText } from '../../markdown/compose.js';
import { baselineText } from '../../rules/baseline.js';
import { inspect } from '../../rules/judge.js';
import { Draft } from '../../store/draft.js';
import { addToIndex, ensureIndex } from '../../store/index/entries.js';
import { addLogEntry } from '../../store/log.js';
import type { Plan, Planning } from '../../store/transaction.js';
import {
  AGENT_FILES,
  BASELINE,
  CONFIG,
  folderOf,
  INDEX,
  isSource,
  LOG,
  STATUS,
} from '../../vault/layout.js';
import type { Content } from '../../vault/snapshot.js';
import type { View } from '../../vault/view.js';
import { statOf } from '../../vault/disk.js';
import { uncommitted } from '../lint/work-tree.js';
import { ensureStatusPage } from '../status.js';
import { conventionsConfig, conventionsOf, type Conventions } from './conventions.js';
import {
  FOLDERS,
  isOurLauncher,
  LAUNCHER,
  RAW_ATTRIBUTES,
  scaffoldFiles,
  SPARE_LAUNCHER,
  WORKFLOW,
} from './scaffold.js';

/** Never swept into a first commit, from which they could not be taken back. */
const PRIVATE =
  /(^|\/)(\.env[^/]*|\.DS_Store|\.trash\/.*|node_modules\/.*|id_(rsa|ed25519)|[^/]*\.(pem|key))$|^\.obsidian\/(workspace[^/]*|plugins\/[^/]*\/data)\.json$/;

export interface Founding {
  root: string;
  prefix: string;
  adopt: boolean;
  accept: boolean;
  maintainers?: readonly string[];
}

export interface Founded {
  /** How many findings were there already, and are now in the baseline. */
  baselined: number;
  /** With `adopt`: what the notes do their own way. */
  suggestions?: Conventions;
  /** What is left for a person to do. */
  notices: string[];
}

export async function planFounding(
  founding: Founding,
  { work, committed, day }: Pick<Planning, 'work' | 'committed' | 'day'>,
): Promise<Plan<Founded>> {
  const { files, notices } = await filesToAdd(founding, work, committed);
  const lay = async (draft: Draft): Promise<void> => {
    for (const [path, { bytes, mode }] of files) draft.put(path, bytes, mode);
    await draft.reloadPolicy();
    if (!work.files.has(STATUS)) ensureStatusPage(draft);
    if (!work.files.has(LOG))
      await addLogEntry(draft, {
        operation: 'init',
        title: founding.adopt ? 'Notes adopted' : 'Vault created',
      });
    if (work.files.has(INDEX)) return;
    ensureIndex(draft);
    await addToIndex(draft);
  };
  const trial = async (): Promise<View> => {
    const draft = new Draft(work, day, committed, false);
    await lay(draft);
    return draft.view;
  };

  const suggestions = founding.adopt
    ? await conventionsOf(work, (await trial()).policy)
    : undefined;
  const config = files.get(CONFIG);
  if (config && suggestions)
    config.bytes = Buffer.concat([
      config.bytes,
      Buffer.from(conventionsConfig(suggestions, founding.accept)),
    ]);

  if (config && founding.maintainers?.length) {
    config.bytes = Buffer.from(
      config.bytes
        .toString()
        .replace('maintainers: []', () => propertyText('maintainers', founding.maintainers ?? [])),
    );
  }

  const everything = founding.adopt && committed.files.paths.length === 0;
  const wanted = (path: string): boolean =>
    everything ? !PRIVATE.test(path) : [INDEX, LOG].includes(path) || path.startsWith('.vault/');
  const include = work.files.where(
    (path, { mode }) => wanted(path) && !committed.files.has(path) && mode !== MODES.submodule,
  );
  const view = await trial();
  const change = everything
    ? undefined
    : await uncommitted(work, { parents: [committed.snapshot] }, day, false);
  const findings = await inspect(view, { day, change });
  if (findings.length > 0 && !work.files.has(BASELINE)) {
    files.set(BASELINE, {
      bytes: Buffer.from(await baselineText(view, findings)),
      mode: MODES.file,
    });
  }
  const description = founding.adopt ? 'Adopt the notes in this folder' : 'Create the vault';
  return {
    result: { baselined: findings.length, suggestions, notices },
    proposal: { operation: 'init', description, apply: lay, include },
  };
}

async function filesToAdd(
  { root, prefix }: Founding,
  work: View,
  committed: View,
): Promise<{ files: Map<string, Content>; notices: string[] }> {
  const files = scaffoldFiles(prefix);
  const notices: string[] = [];
  const respelt = (folder: string): string | undefined =>
    work.resolver.foldersLike(folder).find((other) => other !== folder);
  const clash = ['raw/', 'wiki/', 'memory/'].map(respelt).find(Boolean);
  if (clash)
    throw new VaultError(
      'exists',
      `${clash} differs only in letter case from a folder that a vault needs. Rename it first.`,
    );

  const divert = (from: string, to: string, note: string): void => {
    const content = files.get(from);
    if (content) files.set(to, content);
    notices.push(note);
  };
  if (work.files.has(LAUNCHER) && !isOurLauncher(await work.exactText(LAUNCHER))) {
    divert(
      LAUNCHER,
      SPARE_LAUNCHER,
      `${LAUNCHER} was kept and still runs the old scripts. \`vault-tools doctor --fix\` switches it over.`,
    );
  }
  const own = AGENT_FILES.filter((path) => work.files.has(path));
  if (own.includes('AGENTS.md'))
    divert(
      'AGENTS.md',
      '.vault/AGENTS.md',
      `${own.join(', ')} kept. Add the line \`@.vault/AGENTS.md\`, so that agents learn the vault's commands.`,
    );
  else if (own.length > 0)
    notices.push(
      `${own.join(', ')} kept. Add the line \`@AGENTS.md\`, so that agents learn the vault's commands.`,
    );
  if (prefix)
    notices.push(
      `GitHub runs workflows only from the top of a repository: copy ${WORKFLOW} there.`,
    );
  // Sources that git has already converted would look edited under new attributes.
  if (committed.files.paths.some(isSource)) files.delete(RAW_ATTRIBUTES);

  for (const folder of FOLDERS) {
    const filled = work.resolver.foldersLike(`${folder}/`).length > 0 || folder === 'raw';
    if (!filled) files.set(`${folder}/.gitkeep`, { bytes: Buffer.alloc(0), mode: MODES.file });
  }
  for (const path of files.keys()) {
    const taken =
      statOf(join(root, path)) ??
      committed.files.get(path) ??
      work.resolver.sameButForCase(path)[0];
    if (taken ?? respelt(folderOf(path))) files.delete(path);
  }
  return { files, notices };
}
