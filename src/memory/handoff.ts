import { timeOf } from '../markdown/dates.js';
import { compareText } from '../collections.js';
import { VaultError } from '../errors.js';
import { bullets, contained, containedLine, sectioned } from '../markdown/contained.js';
import { itemsOf, sectionText } from '../markdown/section-text.js';
import { linkTo, literal } from '../markdown/escape.js';
import { oneLine, shorten } from '../markdown/words.js';
import { planNew } from '../store/pages/create.js';
import type { Step, StepContext } from '../store/steps.js';
import { nameableIn } from '../vault/access/audience.js';
import { recordsOf, type Recorded } from '../vault/records.js';
import { tasksOf } from '../vault/tasks.js';
import type { View } from '../vault/view.js';
import { claimOn } from './tasks/queue.js';
import { decisionsOf } from './traces/precedent.js';

export const HANDOFFS = 'memory/agents/';
const MOST_GATHERED = 20;
const CLAIMED = 'Claimed by ';

export interface Handoff {
  path: string;
  actor: string | null;
  time: string;
  /** A hook saved it. */
  automatic?: true;
  summary: string;
  done: string[];
  decided: string[];
  open: string[];
}

/** One that a hook saved is laid over the last that somebody wrote, and does not hide it. */
export async function lastHandoff(view: View): Promise<Handoff | undefined> {
  const all = (await recordsOf(view, 'handoff')).filter(
    ({ status, problem }) => status !== 'archived' && !problem,
  );
  const [last] = all.sort((a, b) => compareText(b.time || b.created, a.time || a.created));
  if (!last) return undefined;
  const latest = await handoffIn(view, last);
  const byHand = all.find(({ automatic }) => automatic !== 'true');
  if (!byHand || byHand === last) return latest;
  const earlier = await handoffIn(view, byHand);
  const said = `Before that, ${earlier.actor ?? 'somebody'} wrote on ${earlier.time.slice(0, 10)}: ${earlier.summary}`;
  return {
    ...latest,
    summary: earlier.summary ? `${latest.summary} ${said}` : latest.summary,
    done: [...new Set([...latest.done, ...earlier.done])],
    decided: [...new Set([...latest.decided, ...earlier.decided])],
  };
}

async function handoffIn(view: View, last: Recorded<'handoff'>): Promise<Handoff> {
  const text = await view.text(last.path);
  const items = (name: string): string[] => {
    const section = sectionText(text, name);
    const own = itemsOf(section);
    return (own.length > 0 || section === '' ? own : [oneLine(section)])
      .slice(0, 100)
      .map((item) => shorten(item, 1000));
  };
  const summary = shorten(oneLine(sectionText(text, 'Summary')), 2000);
  return {
    path: last.path,
    actor: last.actor || null,
    time: last.time || last.created,
    ...(last.automatic === 'true' && { automatic: true }),
    summary,
    done: items('Done'),
    decided: items('Decided'),
    open: items('Open'),
  };
}

export interface CheckpointRequest {
  summary?: string;
  done?: string[];
  decided?: string[];
  open?: string[];
}

type Named = { path: string; title: string }[];

async function sinceLast({
  view,
  actor,
}: StepContext): Promise<{ last?: Handoff; finished: Named; decided: Named; claimed: Named }> {
  const last = await lastHandoff(view);
  const since = timeOf(last?.time ?? '') || Date.now() - 86_400_000;
  const { all } = await tasksOf(view);
  // A completion time is cut to the second.
  const finished = all.filter(
    ({ status, record }) => status === 'done' && timeOf(record.completed) > since - 1000,
  );
  const named = (pages: Named): Promise<Named> => nameableIn(view, HANDOFFS, pages);
  return {
    last,
    finished: await named(finished.map(({ record }) => record)),
    decided: await named((await decisionsOf(view)).filter(({ time }) => timeOf(time) > since)),
    claimed: await named(
      all.filter((task) => claimOn(task)?.actor === actor).map(({ record }) => record),
    ),
  };
}

/** Whether the vault knows of something that the last handoff does not name. */
export async function hasNews(context: StepContext): Promise<boolean> {
  const { last, finished, decided, claimed } = await sinceLast(context);
  const lacks = (pages: Named, said: string[] = []): boolean =>
    pages.slice(0, MOST_GATHERED).some(({ path }) => !said.join().includes(path));
  return lacks(finished, last?.done) || lacks(decided, last?.decided) || lacks(claimed, last?.open);
}

/** To what the actor says it adds what the vault knows: tasks finished and decisions made since the last one, and the actor's claims. */
export async function planCheckpoint(
  context: StepContext,
  request: CheckpointRequest,
  automatic = false,
): Promise<Step> {
  const { actor, day } = context;
  const { last, finished, decided, claimed } = await sinceLast(context);
  const links = (pages: { path: string; title: string }[], lead = ''): string[] =>
    pages.slice(0, MOST_GATHERED).map(({ path, title }) => `- ${lead}${linkTo(path, title)}`);
  const list = (said: string[] | undefined, gathered: string[]): string =>
    [bullets(said), ...gathered].filter(Boolean).join('\n');
  const settled = [...(request.done ?? []), ...(request.decided ?? [])].map(containedLine);
  // Unless the actor says what is open now, it is what was open before.
  const carried = (request.open?.length ? [] : (last?.open ?? []))
    .filter((item) => !item.startsWith(CLAIMED) && !settled.includes(item))
    .map((item) => `- ${oneLine(item)}`);
  const body = sectioned({
    Summary: contained(request.summary ?? ''),
    Done: list(request.done, links(finished)),
    Decided: list(request.decided, links(decided)),
    Open: list(request.open, [...carried, ...links(claimed, `${CLAIMED}${literal(actor)}: `)]),
  });
  if (body === '' && !request.open?.length)
    throw new VaultError(
      'invalid_input',
      'There is nothing to hand over. Give a summary, --done, --decided or --open.',
    );
  const time = new Date().toISOString();
  const title = `Handoff ${day} ${new Date().toTimeString().slice(0, 5).replace(':', '.')} ${actor}`;
  const step = await planNew(
    context,
    {
      type: 'handoff',
      title,
      body,
      set: { status: 'active', actor, time, ...(automatic && { automatic }) },
    },
    { folder: HANDOFFS },
  );
  return { ...step, operation: 'checkpoint' };
}
