// The briefing as Markdown, within a budget.
import { remembered } from '../../collections.js';
import { estimateTokens } from '../../markdown/tokens.js';
import { oneLine, plural, shorten } from '../../markdown/words.js';
import type { TaskSummary } from '../tasks/summary.js';
import type { Precedent } from '../traces/precedent.js';
import type { Situation } from './gather.js';

const LONGEST_LINE = 300;

interface Section {
  heading: string;
  lines: string[];
  /** How many more there are than `lines` has, and the command that shows all. */
  beyond?: number;
  rest: string;
}

export interface Briefing {
  briefing: string;
  tokens: number;
  /** Lines that did not fit. */
  omitted: number;
}

/** The sections take turns to add a line, so that a long one cannot push out those after it. */
export function briefingText(situation: Situation, budget: number, vault?: string): Briefing {
  const sections = sectionsOf(situation).filter(({ lines }) => lines.length > 0);
  const shown = sections.map(() => 0);
  const render = (): string => {
    const blocks = sections.flatMap(({ heading, lines, beyond = 0, rest }, at) => {
      const count = shown[at] ?? 0;
      const more = lines.length - count + beyond;
      return count === 0
        ? []
        : [
            `## ${heading}`,
            ...lines.slice(0, count),
            ...(more > 0 ? [`- … ${more} more: \`${rest}\``] : []),
          ].join('\n');
    });
    const cut = shown.includes(0) ? ['Cut short: raise --budget.'] : [];
    return [
      `# Briefing${vault ? `: ${vault}` : ''}\nHandoff confidence: ${situation.confidence.score}/100`,
      ...blocks,
      ...cut,
    ].join('\n\n');
  };
  // Counted by line, which errs high, so that no line is counted twice.
  const counted = new Map<string, number>();
  const tokensIn = (text: string): number =>
    text
      .split('\n')
      .reduce((sum, line) => sum + remembered(counted, line, () => estimateTokens(`${line}\n`)), 0);
  for (let growing = [...sections.keys()]; growing.length > 0;) {
    growing = growing.filter((at) => {
      const count = shown[at] ?? 0;
      if (count === sections[at]?.lines.length) return false;
      shown[at] = count + 1;
      if (tokensIn(render()) <= budget) return true;
      shown[at] = count;
      return false;
    });
  }
  const briefing = render();
  const omitted = sections.reduce((sum, { lines }, at) => sum + lines.length - (shown[at] ?? 0), 0);
  return { briefing, tokens: estimateTokens(briefing), omitted };
}

/** Each line is a list item or a quotation, so that no page's text can pass for a part of the briefing. */
function sectionsOf({
  identity,
  handoff,
  totals,
  health,
  confidence,
  ...lists
}: Situation): Section[] {
  const item = (text: string): string => `- ${shorten(oneLine(text), LONGEST_LINE)}`;
  const listing = <T>(
    heading: string,
    name: keyof typeof totals,
    all: T[],
    line: (one: T) => string,
    rest: string,
  ): Section => ({
    heading,
    lines: all.map((one) => item(line(one))),
    beyond: totals[name] - all.length,
    rest,
  });
  const labelled = (label: string, items: string[] = []): string[] =>
    items.map((text) => item(`${label}: ${text}`));
  const recent = new Set(lists.decisions.map(({ path }) => path));
  return [
    ...identity.map(({ scope, name, path, text }) => ({
      heading: `${scope.charAt(0).toUpperCase()}${scope.slice(1)}: ${shorten(oneLine(name), 80)}`,
      lines: piecesOf(text).map((piece) => `> ${piece}`),
      rest: `read ${path}`,
    })),
    {
      heading: `Last handoff: ${shorten(oneLine(`${handoff?.actor ?? 'unknown'}, ${handoff?.time.slice(0, 10) ?? ''}`), 100)}`,
      lines: [
        ...piecesOf(handoff?.summary ?? '').map((piece) => `> ${piece}`),
        ...labelled('Open', handoff?.open),
        ...labelled('Decided', handoff?.decided),
        ...labelled('Done', handoff?.done),
      ],
      rest: `read ${handoff?.path ?? ''}`,
    },
    listing('Claimed tasks', 'claimed', lists.claimed, taskLine, 'task board'),
    listing('Next tasks', 'ready', lists.ready, taskLine, 'task list --status todo'),
    listing(
      'Recent decisions',
      'decisions',
      lists.decisions,
      (one) => decisionLine(one),
      'trace precedent',
    ),
    listing(
      'Decisions awaiting an outcome',
      'awaiting',
      lists.awaiting,
      (one) => (recent.has(one.path) ? `${one.id} (${one.date ?? 'undated'})` : decisionLine(one)),
      'trace precedent --outcome pending',
    ),
    listing(
      'Decisions gone stale',
      'stale',
      lists.stale,
      ({ id, inputs }) =>
        `${id}: ${inputs.flatMap(({ stale, path }) => (stale ? path : [])).join(', ')} changed`,
      'trace precedent --diff',
    ),
    listing(
      'Unanswered questions',
      'questions',
      lists.questions,
      ({ text, count }) => `"${text}"${count > 1 ? `, asked ${count} times` : ''}`,
      'gaps',
    ),
    {
      heading: 'Vault health',
      lines: [
        item(
          `${plural(health.wiki, 'wiki page')}, ${health.stale} stale, ${health.drafts} to review. Last full lint: ${health.lastLint ?? 'none'}.`,
        ),
        ...confidence.reasons.map(({ reason, points }) => item(`Confidence -${points}: ${reason}`)),
      ],
      rest: 'briefing --json',
    },
  ];
}

/** Its lines, the long ones cut between words. */
function piecesOf(text: string): string[] {
  return text
    .split('\n')
    .flatMap((line) => oneLine(line).match(/\S.{0,239}(?= |$)|\S{1,240}/gu) ?? []);
}

function taskLine({ id, title, status, priority, due, claim, assignee }: TaskSummary): string {
  const held =
    claim && (claim.expired ? `claim of ${claim.actor} expired` : `held by ${claim.actor}`);
  const marks = [
    priority !== 'medium' && priority,
    due && `due ${due}`,
    !claim && status === 'in_progress' && 'in progress, unclaimed',
    held ?? (assignee && `for ${assignee}`),
  ].filter(Boolean);
  return `${id}: ${shorten(title, 120)}${marks.length > 0 ? ` (${marks.join(', ')})` : ''}`;
}

function decisionLine({ id, decision, title, date, outcome }: Precedent): string {
  const marks = [date, outcome !== 'pending' && outcome].filter(Boolean).join(', ');
  return `${id}: ${shorten(decision || title, 160)}${marks && ` (${marks})`}`;
}
