// A pin names the version of an input that a decision rested on: `[[path]] ROLE @ BLOB BODY`.
// BLOB gives the old text back. BODY is a hash that settles most cases without it.
import { VaultError } from '../../errors.js';
import { Listing } from '../../git/listing.js';
import { MODES } from '../../git/trees.js';
import { decode, isBinary } from '../../markdown/encoding.js';
import { linkLabel, linkTo } from '../../markdown/escape.js';
import { markdownAddress, wikiAddress } from '../../markdown/links.js';
import { frontmatterOf } from '../../markdown/page.js';
import { toLineFeeds } from '../../markdown/position.js';
import type { StepContext } from '../../store/steps.js';
import { digest } from '../../vault/cache.js';
import type { Derivation } from '../../vault/derived.js';
import { isMarkdown, isFact } from '../../vault/layout.js';
import { bodyIn } from '../../vault/page.js';
import { resolveReference } from '../../vault/reference.js';
import { entryOf, isRegular } from '../../vault/snapshot.js';
import { View } from '../../vault/view.js';
import type { Workspace } from '../../vault/workspace.js';

const PIN = /^(?:\[\[(.*?)\]\]|\[.*\]\((\S*)\)) (.*?) ?@ ([0-9a-f]{40,64})(?: ([0-9a-f]{12}))?$/;

const BODY_HASH: Derivation<string> = {
  name: 'bodies',
  fanOut: 2,
  unreadable: () => '',
  from: async (bytes) => digest(isBinary(bytes) ? bytes : await pinnedText(bytes)).slice(0, 12),
};

async function pinnedText(bytes: Buffer): Promise<string> {
  const text = toLineFeeds(decode(bytes).text);
  return `${bodyIn(text, await frontmatterOf(text)).trim()}\n`;
}

export interface Pinned {
  path: string;
  role: string;
  pin: string;
}

/** From `REF`, with `@HASH` for an earlier version than the present one, and `=ROLE`. */
export async function pinInput(
  { view, origin, workspace }: StepContext,
  typed: string,
): Promise<Pinned> {
  const [, ref = typed, hash, role] =
    /^(.+?)(?:@([0-9a-f]{7,64}))?(?:=([^=]{1,100}))?$/.exec(typed) ?? [];
  // A title may itself hold one of those signs.
  const whole =
    ref === typed ? undefined : await resolveReference(view, origin, typed).catch(() => undefined);
  const { path } = whole ?? (await resolveReference(view, origin, ref));
  const repository = workspace.requireRepository();
  let { id } = entryOf(view, path);
  let then = view;
  if (!whole && hash !== undefined && !id.startsWith(hash)) {
    if (view.screen?.rights?.restricted)
      throw new VaultError('forbidden', `You may pin only the present version of ${path}.`);
    const found = await repository.ask(['rev-parse', '--verify', '--quiet', `${hash}^{blob}`]);
    if (found === undefined)
      throw new VaultError(
        'not_found',
        `git has no version ${hash} of ${path}. Give the \`hash\` from \`read --json\`, or none for the present version.`,
      );
    then = viewOfVersion(workspace, view, path, (id = found));
  } else if (view.files.updates.has(path)) {
    // It is not committed, and its diff will be wanted all the same.
    await repository.ask(['hash-object', '-w', '--', repository.location.prefix + path]);
  }
  const own = linkLabel((whole ? undefined : role) ?? '') || 'input';
  return {
    path,
    role: own,
    pin: `${linkTo(path)} ${own} @ ${id} ${await then.derive(path, BODY_HASH)}`.trim(),
  };
}

function viewOfVersion(workspace: Workspace, view: View, path: string, id: string): View {
  const files = Listing.EMPTY.with(new Map([[path, { id, mode: MODES.file }]]));
  const read = async (_: string, limit?: number): Promise<Buffer> =>
    workspace.requireRepository().blobs.read(id, limit);
  return new View({ ...view.snapshot, files, read }, view.policy, view.cache);
}

export interface InputState {
  path: string;
  role: string;
  /** The version that was read. */
  hash: string;
  /** Its body has changed since, or it is gone. */
  stale: boolean;
  diff?: string;
}

/** Undefined for a pin that was damaged by hand. */
export async function stateOf(
  workspace: Workspace,
  view: View,
  from: string,
  pin: string,
  withDiff = false,
): Promise<InputState | undefined> {
  const [, inside, url, role = '', hash, body] = PIN.exec(pin) ?? [];
  const target = (inside ? wikiAddress(inside) : markdownAddress(url ?? ''))?.target;
  if (target === undefined || hash === undefined) return undefined;
  const path = view.files.has(target)
    ? target
    : ((await view.links.resolve(target, from)).path ?? target);
  const now = view.files.get(path);
  const then = viewOfVersion(workspace, view, path, hash);
  const same =
    isRegular(now) &&
    (now.id === hash ||
      (await view.derive(path, BODY_HASH)) === body ||
      (await onlyRelinked(then, view, path)));
  const state = { path, role, hash, stale: !same };
  return withDiff && !same && !view.screen?.rights?.restricted && (now ?? !isFact(path))
    ? { ...state, diff: await diffOf(then, view, path) }
    : state;
}

/** A move rewrites links in other pages, which changes nothing that they say. */
async function onlyRelinked(then: View, now: View, path: string): Promise<boolean> {
  if (!isMarkdown(path)) return false;
  const [old, own] = (await Promise.all([then.page(path), now.page(path)])).map(({ facts }) => ({
    ...facts,
    links: facts.links.filter(({ property }) => !property),
  }));
  if (
    !old ||
    !own ||
    old.prose === '' ||
    old.prose !== own.prose ||
    old.links.length !== own.links.length
  )
    return false;
  return old.links.every(({ target, label, fragment }, at) => {
    const link = own.links[at];
    const [was, is] = [target, link?.target ?? ''].map(
      (one) => now.resolver.resolve(one, path).path,
    );
    return (
      (was === undefined || was === is) &&
      fragment === link?.fragment &&
      (label === undefined || label === link?.label)
    );
  });
}

async function diffOf(then: View, now: View, path: string): Promise<string> {
  const old = await then.snapshot.read(path).catch(() => undefined);
  if (!old) return `The version of ${path} that was read is not in this clone.\n`;
  const side = async (bytes?: Buffer): Promise<{ path: string; bytes: Buffer | undefined }> => ({
    path,
    bytes: bytes && (isBinary(bytes) ? bytes : Buffer.from(await pinnedText(bytes))),
  });
  const own = isRegular(now.files.get(path)) ? await now.snapshot.read(path) : undefined;
  const diff = (await import('../../store/preview.js')).fileDiff(await side(old), await side(own));
  return diff.length > 20_000
    ? `${diff.slice(0, 20_000)}\n… \`vault-tools history ${path} --diff\` shows all of it.\n`
    : diff;
}
