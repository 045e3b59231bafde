import { existsSync, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { messageOf, systemCode, VaultError } from '../../errors.js';
import { createRepository } from '../../git/porcelain.js';
import { lacksIdentity, NO_IDENTITY } from '../../git/settings.js';
import { localDay } from '../../markdown/dates.js';
import { Draft } from '../../store/draft.js';
import { NOTHING_WRITTEN, type WriteOptions, type Written } from '../../store/proposal.js';
import { transact } from '../../store/transaction.js';
import { Cache } from '../../vault/cache.js';
import { CACHE, CONFIG, inRaw, inWikiOrMemory, isHidden, isMarkdown } from '../../vault/layout.js';
import { commitSnapshot, EMPTY_SNAPSHOT, type Snapshot } from '../../vault/snapshot.js';
import { pathFrom, statOf } from '../../vault/disk.js';
import { folderSnapshot } from '../../vault/work-tree.js';
import { existingFolder, realPath, registeredAround, vaultAbove } from '../../vault/locate.js';
import { readRegistry } from '../../vault/registry.js';
import { refusalFor, repositoryFor, Workspace } from '../../vault/workspace.js';
import { planAcceptance } from './acceptance.js';
import { planFounding, type Founded, type Founding } from './founding.js';
import { installHooks, type HookInstallation } from './hooks.js';
import { restoreStructure } from './restore.js';

export interface InitRequest extends WriteOptions {
  adopt?: boolean;
  accept?: boolean;
  maintainer?: string[];
}

export interface InitResult extends Founded, Written {
  root: string;
  /** False when the folder was a vault already. */
  created: boolean;
  hooks: HookInstallation[];
}

export async function init(folder: string, request: InitRequest): Promise<InitResult> {
  const { accept = false, adopt = accept, dryRun } = request;
  if (existsSync(folder) && statOf(folder)?.isFile())
    throw new VaultError('exists', `${folder} is a file. Name a folder.`);
  const readOnly = refusalFor(registeredAround(readRegistry(), realPath(folder)));
  if (readOnly) throw readOnly;
  if (dryRun && !existsSync(folder))
    return preview({ root: folder, prefix: '', adopt, accept }, EMPTY_SNAPSHOT);
  const nested = isInsideVault(folder);
  makeFolder(folder);
  const root = existingFolder(folder);

  let repository = await repositoryFor(root);
  // Inside another vault's repository it would be held to that vault's rules too.
  if (nested && repository?.location.prefix && !existsSync(join(root, CONFIG)))
    repository = undefined;
  const cache = new Cache(join(root, CACHE));
  const head = repository && (await commitSnapshot(repository, await repository.head()));
  const founded = head?.files.has(CONFIG) === true;
  if (!founded && !adopt)
    refuseNotes(root, await new Workspace(root, true, repository, cache).workTree(), head);
  if (!repository && dryRun)
    return preview({ root, prefix: '', adopt, accept }, folderSnapshot(root));
  if (!repository) await createRepository(root);
  repository ??= await repositoryFor(root);

  const workspace = new Workspace(root, true, repository, cache);
  const { prefix } = workspace.requireRepository().location;
  // Before the commit, which the hook of an adopted template would refuse.
  const hooks = await installHooks(workspace.requireRepository(), dryRun).catch(
    (error: unknown) => {
      workspace.notify(`The hooks could not be installed: ${messageOf(error)}`);
      return [];
    },
  );
  // A vault that was copied without its history has its pages committed too.
  const takeAll = adopt || existsSync(join(root, CONFIG));
  const written = founded
    ? await again(workspace, request)
    : await transact(workspace, request, (planning) =>
        planFounding(
          { root, prefix, adopt: takeAll, accept, maintainers: request.maintainer },
          planning,
        ),
      );
  const notices = [...workspace.notices, ...written.notices];
  if (written.commit && (await lacksIdentity(workspace.requireRepository())))
    notices.push(NO_IDENTITY.join(' '));
  if (!dryRun) cache.save();
  return { root, created: !founded, ...written, hooks, notices };
}

async function again(workspace: Workspace, request: InitRequest): Promise<Founded & Written> {
  if (request.maintainer?.length)
    throw new VaultError(
      'exists',
      `This is a vault already. Add to \`maintainers\` in ${CONFIG}, and commit with VAULT_ALLOW_PROTECTED=1.`,
    );
  const restored = await restoreStructure(workspace, request);
  if (!request.accept) {
    const notices = request.adopt
      ? ['Nothing was adopted anew. `vault-tools baseline` accepts findings that have come since.']
      : [];
    return { baselined: 0, notices, ...restored };
  }
  const { commit, files, baselined } = await transact(workspace, request, planAcceptance);
  const note =
    files.length > 0
      ? `The settings offered in ${CONFIG} are now in force.`
      : `${CONFIG} offers nothing more to accept.`;
  return { baselined, notices: [note], ...restored, commit: commit ?? restored.commit };
}

/** Node's recursive `mkdir` never returns where a folder refuses with "no such file", as /proc does. */
function makeFolder(folder: string): void {
  if (existsSync(folder)) return;
  makeFolder(dirname(folder));
  try {
    mkdirSync(folder);
  } catch (error) {
    if (!existsSync(folder))
      throw new VaultError(
        'io_failed',
        `The folder ${folder} cannot be made (${systemCode(error) ?? ''}).`,
      );
  }
}

function isInsideVault(folder: string): boolean {
  const outer = existsSync(join(folder, '.git')) ? undefined : vaultAbove(dirname(folder));
  if (outer === undefined) return false;
  const path = `${pathFrom(outer, folder)}/`;
  if (!inRaw(path) && !inWikiOrMemory(path)) return true;
  throw new VaultError(
    'exists',
    `${folder} is part of the vault at ${outer}. Name a folder outside it.`,
  );
}

function refuseNotes(root: string, { files }: Snapshot, head?: Snapshot): void {
  if (files.has(CONFIG)) return;
  const sign = files.paths.find(
    (path) => /^\.(vault|obsidian)\//.test(path) || (inWikiOrMemory(path) && isMarkdown(path)),
  );
  // A code repository has its Markdown committed; a folder of notes often has not.
  const loose = files.paths.filter(
    (path) => isMarkdown(path) && !isHidden(path) && !inRaw(path) && !head?.files.has(path),
  );
  if (sign === undefined && loose.length < 5) return;
  throw new VaultError(
    'exists',
    `${root} already holds notes, such as ${sign ?? loose[0] ?? ''}. \`vault-tools init --adopt\` takes them over without changing them.`,
  );
}

/** A dry run where there is no repository yet to run a transaction in. */
async function preview(founding: Founding, snapshot: Snapshot): Promise<InitResult> {
  const workspace = new Workspace(founding.root, true, undefined, new Cache());
  const [work, committed, day] = [
    await workspace.wholeView(snapshot),
    await workspace.wholeView(EMPTY_SNAPSHOT),
    localDay(),
  ];
  const { result, proposal } = await planFounding(founding, { work, committed, day });
  const draft = new Draft(work, day, committed, false);
  await proposal?.apply(draft);
  return {
    root: founding.root,
    created: true,
    ...NOTHING_WRITTEN,
    ...result,
    files: [...draft.writes.keys()].sort(),
    hooks: [],
  };
}
