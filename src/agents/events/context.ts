// `session-start` and `user-prompt-submit`: what the agent is told unasked.
import { messageOf, toVaultError } from '../../errors.js';
import { shorten } from '../../markdown/words.js';
import { bearingOn } from '../../operations/hooks.js';
import { briefing } from '../../operations/memory.js';
import type { Outcome } from '../adapters.js';
import { fenced } from '../../markdown/data-fence.js';
import type { Hook } from '../hook.js';

/** With a few passages beside it, this stays under each agent's cap: 10,000 characters, or 2,500 tokens. */
const BRIEFING_TOKENS = 1500;

export async function sessionStart(hook: Hook): Promise<Outcome> {
  const root = await hook.root();
  if (root === undefined) return {};
  if (hook.happening.forgot) forget(hook);
  const context = await briefed(hook);
  try {
    hook.notes.pruneOldSessions();
    if (hook.call.server !== undefined) return { context };
    (await import('../background.js')).indexAhead(root);
    const { refreshSkills } = await import('../../governance/wiring/skills.js');
    return { context, skillsChanged: await refreshSkills(hook.call.agent, hook.project, root) };
  } catch (error) {
    process.stderr.write(`vault-tools hook: ${messageOf(error)}\n`);
    return { context };
  }
}

function forget({ notes }: Hook): void {
  for (const kind of ['recalled', 'told'] as const) notes.take(kind);
}

async function briefed(hook: Hook): Promise<string | undefined> {
  try {
    const result = await hook.perform(briefing, { budget: BRIEFING_TOKENS, actor: hook.actor });
    const lead =
      "This is the briefing from the team's vault, which the vault-tools commands and tools search and write.";
    return result && fenced(lead, result.briefing);
  } catch (error) {
    const { code, message } = toVaultError(error);
    // Silence would pass for an empty vault.
    return code === 'not_a_vault'
      ? undefined
      : fenced("The team's vault gave no briefing, for this reason.", shorten(message, 600));
  }
}

/** What could not be handed over when it was due. */
export async function overdue(hook: Hook): Promise<string[]> {
  const lost = hook.notes.take('unbriefed').length > 0;
  if (lost) forget(hook);
  const waiting = hook.notes
    .take('waiting')
    .slice(-1)
    .map(({ text }) => text);
  return [(lost && (await briefed(hook))) || [], waiting].flat();
}

export async function promptSubmit(hook: Hook): Promise<Outcome> {
  const { results = [] } = (await hook.perform(bearingOn, { text: hook.happening.prompt })) ?? {};
  const blocks = results
    .filter(({ id }) => hook.notes.add('recalled', '', id))
    .map(({ ref, line, about, text }) => `${ref}:${line} (${about})\n${text.replace(/^/gm, '> ')}`);
  const lead = "The team's vault has this on the subject.";
  return { context: blocks.length > 0 ? fenced(lead, blocks.join('\n\n')) : undefined };
}
