// The index by entry, and logs by whole entries.
import { tally } from '../../collections.js';
import { entryLines, splitLog } from '../log-entries.js';
import { mentionKey } from '../mentions.js';
import { splitLines } from '../position.js';
import {
  conflictOver,
  joinMerged,
  keyed,
  mapThree,
  mergeKeyed,
  oneSided,
  type LineMerge,
  type Merged,
  type Three,
} from './keyed.js';
import { mergePage } from './properties.js';

const ENTRY = /^\s*(?:[-*+]|\d+[.)])\s+(?:\[\[([^\]|#]+)|\[[^\]]*\]\(([^)#]+))/;

/** Our entries stay as they are, and their new ones follow. */
export async function mergeLog(texts: Three<string>, byLines: LineMerge): Promise<Merged> {
  const lines = mapThree(texts, splitLines);
  const headed = [lines.ours, lines.theirs].some((own) => entryLines(own).length > 0);
  const logs = mapThree(lines, (own) => splitLog(own, headed));
  const heads = mapThree(logs, ({ head }) => (head === '' ? '' : `${head}\n`));
  const head = await mergePage(heads, byLines);

  const unmatched = tally(logs.base.entries);
  const added = logs.theirs.entries.filter((entry) => !takeOne(unmatched, entry));
  // What is left of the base, they removed with an override or added lines to.
  const kept = logs.ours.entries.filter((entry) => !takeOne(unmatched, entry));
  const gap = headed ? '\n' : '';
  const untouched = head.text === heads.ours && kept.length === logs.ours.entries.length;
  const start = untouched
    ? lines.ours.map((line) => `${line}\n`).join('')
    : [head.text, ...kept.map((entry) => `${entry}\n`)].join(gap);
  const rest = added.map((entry) => `${entry}\n`).join(gap);
  return {
    text: start + (rest && start && !start.endsWith('\n\n') ? gap : '') + rest,
    conflict: head.conflict,
  };
}

function takeOne(counts: Map<string, number>, entry: string): boolean {
  const count = counts.get(entry) ?? 0;
  counts.set(entry, Math.max(0, count - 1));
  return count > 0;
}

export function mergeIndex(texts: Three<string>, byLines: LineMerge): Promise<Merged> {
  return mergePage(texts, byLines, (bodies) => {
    const sections = mapThree(bodies, (body) =>
      keyed(
        body
          .replace(/([^\n])$/, '$1\n')
          .split(/^(?=#{1,6} )/m)
          .map((text) => [/^#.*/.exec(text)?.[0] ?? '', text]),
      ),
    );
    const merged = mergeKeyed(sections, (own) => mergeSection(mapThree(own, (text) => text ?? '')));
    const spaced = merged.map((part, at) =>
      at < merged.length - 1 && /[^\n]\n$/.test(part.text)
        ? { ...part, text: `${part.text}\n` }
        : part,
    );
    return Promise.resolve(joinMerged(spaced));
  });
}

function mergeSection(texts: Three<string>): Merged {
  const listed = mapThree(texts, itemsOf);
  const items = mapThree(listed, (own) => underBaseKeys(own, listed.base));
  const prose = mapThree(items, (own) => [...own.keys()].filter((key) => key.startsWith('prose')));
  const onlyIn = (side: string[], other: string[]): boolean =>
    side.some((key) => !other.includes(key) && !prose.base.includes(key));
  const rewritten = prose.base.some(
    (key) => !prose.ours.includes(key) && !prose.theirs.includes(key),
  );
  if (rewritten && onlyIn(prose.ours, prose.theirs) && onlyIn(prose.theirs, prose.ours))
    return conflictOver(texts.ours, texts.theirs);

  const merged = mergeKeyed(items, ({ base, ours = '', theirs = '' }) => {
    const [was, one, other] = [base?.trim(), ours.trim(), theirs.trim()];
    // An entry outlives its removal on the other side if it was edited, and only blank lines may differ.
    if (other === was || (one !== was && one.startsWith(other)))
      return { text: ours, conflict: false };
    return one === was || other.startsWith(one)
      ? { text: theirs, conflict: false }
      : (mergeEntry({ base: base ?? '', ours, theirs }) ?? conflictOver(ours, theirs));
  });
  const { text, conflict } = joinMerged(withoutGaps(merged));
  return {
    text: text.replace(/^(#.*\n)(?=[-*+] )/, '$1\n') + (texts.ours.endsWith('\n\n') ? '\n' : ''),
    conflict,
  };
}

const FIELDS = /^(\s*[-*+] \[\[)([^\]|]*)(\|[^\]]*)?(\]\].*\n)$/;

/** One side may have moved the page while the other changed its title or summary. */
function mergeEntry(texts: Three<string>): Merged | undefined {
  const fields = mapThree(texts, (text) => FIELDS.exec(text));
  if (!fields.base || !fields.ours || !fields.theirs) return undefined;
  const merged = [2, 3, 4].map((at) => oneSided(mapThree(fields, (match) => match?.[at] ?? '')));
  return merged.includes(undefined)
    ? undefined
    : {
        text: (fields.ours[1] ?? '') + merged.map((field) => field?.value).join(''),
        conflict: false,
      };
}

/** An entry whose target changed while its title stayed is still the same entry. */
function underBaseKeys(side: Map<string, string>, base: Map<string, string>): Map<string, string> {
  const titleOf = (text: string): string | undefined => FIELDS.exec(text)?.[3];
  const gone = new Map(
    [...base].filter(([key]) => !side.has(key)).map(([key, text]) => [titleOf(text), key]),
  );
  gone.delete(undefined);
  return keyed(
    [...side].map(([key, text]) => [base.has(key) ? key : (gone.get(titleOf(text)) ?? key), text]),
  );
}

/** Each line with the blank lines before it and the indented ones after it. An entry's key is its target. */
function itemsOf(section: string): Map<string, string> {
  const blocks = section.replace(/\n+$/, '\n').match(/\n*.+\n(?:[ \t]+\S.*\n)*/g) ?? [];
  return keyed(
    blocks.map((block) => {
      const [, wiki, markdown] = ENTRY.exec(block) ?? [];
      const target = wiki ?? markdown;
      return [
        target === undefined
          ? `prose ${block.trim()}`
          : `entry ${target.includes('/') ? target.replace(/\.md$/, '') : mentionKey(target)}`,
        block,
      ];
    }),
  );
}

/** Two sides that each began a list each brought a blank line. */
function withoutGaps(parts: readonly Merged[]): Merged[] {
  return parts.map((part, at) =>
    ENTRY.test(part.text) && ENTRY.test(parts[at - 1]?.text ?? '')
      ? { ...part, text: part.text.replace(/^\n+/, '') }
      : part,
  );
}
