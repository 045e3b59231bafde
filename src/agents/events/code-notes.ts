// What the vault knows of a source file, told once: when the agent first edits it.
import { relative } from 'node:path';
import { isInside } from '../../git/repository.js';
import { oneLine, shorten } from '../../markdown/words.js';
import { knownOfCode } from '../../operations/hooks.js';
import { inWikiOrMemory } from '../../vault/layout.js';
import { realPath } from '../../vault/locate.js';
import { fenced } from '../../markdown/data-fence.js';
import type { Hook } from '../hook.js';
import type { Place } from './guard.js';

const MOST_PAGES = 6;

export async function codeNotes(hook: Hook, places: readonly Place[]): Promise<string | undefined> {
  const project = realPath(hook.project);
  const files = places
    .filter(
      ({ file, root, path }) =>
        isInside(project, file) &&
        !(root && inWikiOrMemory(path)) &&
        hook.notes.add('recalled', '', file),
    )
    .map(({ file }) => relative(project, file).replaceAll('\\', '/'));
  const { results = [] } =
    (files.length > 0 && (await hook.perform(knownOfCode, { files }).catch(() => undefined))) || {};
  const lines = results
    .slice(0, MOST_PAGES)
    .map(({ path, title, summary, file, symbol }) =>
      shorten(
        oneLine(
          `${file}${symbol ? `::${symbol}` : ''}: ${title} (${path})${summary ? `. ${summary}` : ''}`,
        ),
        300,
      ),
    );
  if (results.length > lines.length) lines.push(`… and ${results.length - lines.length} more.`);
  return lines.length > 0
    ? fenced(
        "These pages of the team's vault are about the code that was just edited. `vault-tools code context FILE` has more.",
        lines.join('\n'),
      )
    : undefined;
}
