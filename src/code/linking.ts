import { VaultError } from '../errors.js';
import { literal } from '../markdown/escape.js';
import { CODE_LINKS, codeLinkText, readCodeLink, type CodeLink } from '../search/code/links.js';
import type { Draft } from '../store/draft.js';
import { addToList, removeFromList } from '../store/pages/properties.js';
import { contentPage, type Target } from '../store/pages/target.js';
import type { Step, StepContext } from '../store/steps.js';
import { codeTarget, targetText } from './target.js';

export type CodeLinkRequest = Target & { target: string };

/** Returns how many it took out. */
async function dropLinks(
  draft: Draft,
  path: string,
  test: (link: CodeLink) => boolean,
): Promise<number> {
  const page = await draft.page(path);
  const property = page.property(CODE_LINKS);
  const unwanted = property?.scalars.filter(({ text }) => test(readCodeLink(text))) ?? [];
  if (!property || unwanted.length === 0) return 0;
  await removeFromList(draft, page, property, unwanted);
  return unwanted.length;
}

/** Linking again pins the present version. */
export async function planCodeLink(
  context: StepContext,
  request: CodeLinkRequest,
): Promise<Step<{ target: string; version?: string }>> {
  const { path, title } = await contentPage(context, request);
  const { link } = await codeTarget(context.workspace, request.target);
  const target = targetText(link);
  const apply = async (draft: Draft): Promise<void> => {
    await addToList(draft, path, CODE_LINKS, [codeLinkText(link)]);
    await dropLinks(
      draft,
      path,
      (old) => targetText(old) === target && old.version !== link.version,
    );
  };
  return {
    operation: 'link',
    title,
    path,
    details: [`Code: ${literal(target)}`],
    extra: { target, version: link.version },
    apply,
  };
}

/** What is gone can still be named as it is written. */
export async function planCodeUnlink(
  context: StepContext,
  request: CodeLinkRequest,
): Promise<Step> {
  const page = await contentPage(context, request);
  const { path, title } = page;
  const present = await codeTarget(context.workspace, request.target).catch(() => undefined);
  const typed = readCodeLink(request.target);
  const apply = async (draft: Draft): Promise<void> => {
    const isMeant = (link: CodeLink): boolean =>
      [{ ...typed, repo: typed.repo ?? link.repo }, present?.link].some(
        (one) => one && targetText(one) === targetText(link),
      );
    if ((await dropLinks(draft, path, isMeant)) > 0) return;
    const own = page.list(CODE_LINKS).map((text) => targetText(readCodeLink(text)));
    throw new VaultError(
      'not_found',
      `${path} has no link to ${request.target}. It links to: ${own.join(', ') || 'no code'}.`,
    );
  };
  return {
    operation: 'unlink',
    title,
    path,
    details: [`No longer: ${literal(request.target)}`],
    apply,
  };
}
