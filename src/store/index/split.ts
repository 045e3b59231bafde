import { openingOf } from '../../markdown/fences.js';
import { splitLines } from '../../markdown/position.js';
import { sectionsOf } from '../../markdown/sections.js';
import { replaceLines } from '../../markdown/splice.js';
import type { Draft } from '../draft.js';
import { LIST_ITEM, lineLimit, packIntoParts, pointersIn } from './parts.js';

/** Moving fewer lines than this gains nothing over the entry that replaces them. */
const WORTH_MOVING = 6;

interface Stretch {
  name: string;
  first: number;
  end: number;
}

/** Splits each index file that has grown too long. Every word is kept, in it or in a part. */
export async function splitLongIndexes(draft: Draft, threshold?: number): Promise<void> {
  const limit = lineLimit(draft, threshold);
  for (const file of (await draft.view.links.index()).parts.keys())
    await splitIfLong(draft, file, limit);
}

export async function splitIfLong(draft: Draft, file: string, limit: number): Promise<void> {
  let lines = splitLines(await draft.text(file));
  for (let before = Infinity; lines.length > limit && lines.length < before;) {
    before = lines.length;
    await moveLargest(draft, file, lines, limit);
    lines = splitLines(await draft.text(file));
  }
}

async function moveLargest(
  draft: Draft,
  file: string,
  lines: string[],
  limit: number,
): Promise<void> {
  const stretches = await stretchesOf(draft, file, lines);
  const [largest] = stretches
    .map((stretch) => fromFirstEntry(stretch, lines))
    .sort((a, b) => size(b) - size(a));
  if (!largest) return;
  if (size(largest) < WORTH_MOVING) {
    // Many short sections: the later half move out whole, headings and all.
    const first = (stretches[Math.ceil(stretches.length / 2)]?.first ?? lines.length + 2) - 1;
    const entries = await packIntoParts(draft, 'More', lines.slice(first - 1), limit);
    if (entries.length > 0)
      await draft.splice(file, [
        replaceLines(first, lines.length + 1, ['## More', '', ...entries]),
      ]);
    return;
  }
  const { name, first, end } = largest;
  const body = lines.slice(first - 1, end - 1);
  const pointers = await pointersIn(draft, file, [first, end]);
  // Entries that already lead to parts stay while others can move, which keeps the tree shallow.
  const stays = (index: number): boolean =>
    body.length - pointers.size >= WORTH_MOVING && pointers.has(first + index);
  const entries = await packIntoParts(
    draft,
    name,
    body.filter((_, index) => !stays(index)),
    limit,
  );
  const kept = body.filter((_, index) => stays(index));
  await draft.splice(file, [
    replaceLines(first, end, [...kept, ...entries, ...(end <= lines.length ? [''] : [])]),
  ]);
}

/** What lies before the first section, and the body of each. */
async function stretchesOf(draft: Draft, file: string, lines: string[]): Promise<Stretch[]> {
  const page = await draft.page(file);
  const [opening] = page.facts.headings;
  const titled = opening?.level === 1;
  const headings = page.facts.headings.slice(titled ? 1 : 0);
  const sections = sectionsOf(headings, lines.length).filter(({ trail }) => trail.length === 1);
  const lead = {
    name: /^Index: (.*?)( \d+)?$/.exec(page.title)?.[1] ?? 'Pages',
    first: titled ? opening.endLine + 1 : page.frontmatter.bodyLine,
    end: sections[0]?.heading.line ?? lines.length + 1,
  };
  return [
    lead,
    ...sections.map(({ heading, end }) => ({
      name: heading.text,
      first: heading.endLine + 1,
      end,
    })),
  ];
}

/** A short introduction stays under its heading. */
function fromFirstEntry(stretch: Stretch, lines: string[]): Stretch {
  const opening = lines.slice(stretch.first - 1, Math.min(stretch.first + 7, stretch.end - 1));
  const offset = opening.findIndex(
    (line) =>
      LIST_ITEM.test(line) ||
      openingOf(line) !== undefined ||
      /^(#|\||<!--(?!.*-->)|%%)/.test(line),
  );
  return { ...stretch, first: stretch.first + Math.max(offset, 0) };
}

function size({ first, end }: Stretch): number {
  return end - first;
}
