import { join } from 'node:path';
import { VaultError } from '../../errors.js';
import { literal } from '../../markdown/escape.js';
import type { Draft } from '../../store/draft.js';
import { addToIndex } from '../../store/index/entries.js';
import { movePage } from '../../store/pages/relink.js';
import { targetFile, type Target, lastingPage } from '../../store/pages/target.js';
import type { Step, StepContext } from '../../store/steps.js';
import {
  fileName,
  folderOf,
  INDEX,
  inWiki,
  inWikiOrMemory,
  isHidden,
  isLog,
  isMarkdown,
  isSkill,
  isFact,
} from '../../vault/layout.js';
import { vaultPath } from '../../vault/reference.js';
import { statOf } from '../../vault/disk.js';
import { planSkillMove } from './move-skill.js';

export interface MoveRequest extends Target {
  path: string;
}

export interface Moved {
  from: string;
  /** The pages whose links were rewritten. */
  relinked: string[];
}

export async function planMove(context: StepContext, request: MoveRequest): Promise<Step<Moved>> {
  const from = await targetFile(context, request);
  if (isFact(from)) await lastingPage(context, request);
  if (from === INDEX || isLog(from))
    throw new VaultError('invalid_input', `${from} has a fixed place in the vault.`);
  const extra: Moved = { from, relinked: [] };
  const plan = isSkill(from) ? planSkillMove : planFileMove;
  const { path, apply } = plan(context, from, request.path, extra);
  return {
    operation: 'move',
    title: `${from} to ${path}`,
    path,
    details: [`From: ${literal(from)}`],
    extra,
    apply,
  };
}

function planFileMove(
  context: StepContext,
  from: string,
  typed: string,
  extra: Moved,
): { path: string; apply: Step['apply'] } {
  const path = destinationOf(context, from, typed);
  const apply = async (draft: Draft): Promise<void> => {
    const own = draft.view === context.view.whole;
    const relinked = await movePage(draft, from, path);
    if (own) extra.relinked = relinked;
    if (inWiki(path) && !inWiki(from)) await addToIndex(draft, [path]);
  };
  return { path, apply };
}

/** A folder keeps the file's name, and in wiki/ or memory/ a bare name keeps its folder. */
function destinationOf({ view, origin }: StepContext, from: string, typed: string): string {
  const given = vaultPath(origin, typed);
  const folder =
    /[\\/]$/.test(typed) || given === '' || statOf(join(origin.root, given))?.isDirectory();
  const bare = !/[\\/]/.test(typed) && inWikiOrMemory(from);
  const named = folder
    ? `${given}/${fileName(from)}`.replace(/^\//, '')
    : bare
      ? folderOf(from) + typed
      : given;
  const path = isMarkdown(from) && !isMarkdown(named) ? `${named}.md` : named;
  if (/[[\]|#^`]|%%|\$\$/.test(path))
    throw new VaultError(
      'invalid_input',
      `No wikilink could lead to ${path}. Leave out [ ] | # ^ and \`.`,
    );
  if (isHidden(path) || isLog(path))
    throw new VaultError('invalid_input', `${path} is hidden or a log, so no page can go there.`);
  const taken = view.files.has(path)
    ? path
    : view.resolver.sameButForCase(path).find((other) => other !== from);
  if (taken === undefined) return path;
  throw new VaultError(
    'exists',
    taken === from
      ? `${from} is there already.`
      : `${taken} exists. Choose another name, or \`merge\` the two.`,
  );
}
