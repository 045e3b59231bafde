import { VaultError } from '../../errors.js';
import { isBlob } from '../../vault/derived.js';
import { inRaw, isFact } from '../../vault/layout.js';
import type { Page } from '../../vault/page.js';
import { resolveReference } from '../../vault/reference.js';
import { entryOf } from '../../vault/snapshot.js';
import type { StepContext } from '../steps.js';

type Looking = Pick<StepContext, 'view' | 'origin'>;

export interface Target {
  ref: string;
  ifHash?: string;
}

/** The file that a step works on, if it is still as the caller last read it. */
export async function targetFile(
  { view, origin }: Looking,
  { ref, ifHash }: Target,
): Promise<string> {
  const { path } = await resolveReference(view, origin, ref);
  const { rights } = view.screen ?? {};
  if (
    rights &&
    (rights.restricted || !rights.admin) &&
    view.isPage(path) &&
    (await view.page(path)).structural
  )
    throw new VaultError(
      'forbidden',
      `${path} is part of the index or a log, which the server keeps.`,
    );
  if (ifHash === undefined) return path;
  const { id: hash } = entryOf(view, path);
  const given = ifHash.trim().toLowerCase();
  if (
    (given.length >= 7 && hash.startsWith(given)) ||
    isBlob(await view.snapshot.read(path), given, view.snapshot)
  )
    return path;
  throw new VaultError(
    'stale_content',
    `${path} has changed since you read it, so nothing was written. Read it again, and redo your change on that.`,
    { path, hash },
  );
}

export async function targetPage(context: Looking, target: Target): Promise<Page> {
  const path = await targetFile(context, target);
  if (inRaw(path)) {
    throw new VaultError(
      'rule_violation',
      `HR-001: ${path} is a source, and sources are never changed. Add a correction as a new file.`,
    );
  }
  if (!context.view.isPage(path)) throw new VaultError('invalid_input', `${path} is not a page.`);
  const page = await context.view.page(path);
  if (page.facts.unreadable === undefined) return page;
  throw new VaultError('unreadable', `${path} cannot be read. ${page.facts.unreadable}`);
}

/** For a step that would carry the text to another file, where no lifetime or role guards it. */
export async function lastingPage(context: Looking, target: Target): Promise<Page> {
  const page = await contentPage(context, target);
  if (!isFact(page.path)) return page;
  throw new VaultError(
    'invalid_input',
    `${page.path} is a fact, and stays where it is. \`fact promote\` makes a page of it.`,
  );
}

export async function contentPage(context: Looking, target: Target): Promise<Page> {
  const page = await targetPage(context, target);
  if (!page.structural) return page;
  throw new VaultError(
    'invalid_input',
    `${page.path} is part of the index or a log, which the tool keeps.`,
  );
}
