// Seeded pages of about 4 KB: words in a Zipf distribution, links, lists, tables and fences.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { localDay } from '../src/markdown/dates.js';

const FOLDERS = { concept: 'concepts', entity: 'entities', source: 'sources' };
const TYPES = ['concept', 'concept', 'entity', 'source'] as const;
const VOCABULARY = 50_000;

export function pagePath(index: number): string {
  const type = TYPES[index % TYPES.length];
  return `wiki/${FOLDERS[type]}/${type}-${index}.md`;
}

/** The word of this rank: the commoner, the shorter. */
export function wordOfRank(rank: number): string {
  const syllable = 'bdfgklmnprstvz'[rank % 14] + 'aeiou'[Math.floor(rank / 14) % 5];
  return rank < 70
    ? syllable
    : syllable + wordOfRank(Math.floor(rank / 70)) + (rank > 300 && rank < 4900 ? 'no' : '');
}

export function writePages(root: string, count: number, seed = 1): void {
  let state = seed;
  const random = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
  const between = (least: number, most: number) =>
    least + Math.floor(random() * (most - least + 1));
  const repeat = (times: number, make: (index: number) => string, glue: string) =>
    Array.from({ length: times }, (_, index) => make(index)).join(glue);
  const words = (times: number) =>
    repeat(times, () => wordOfRank(Math.floor(VOCABULARY ** random())), ' ');
  const write = (path: string, text: string) => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  };

  const link = (index: number) =>
    random() < 0.5 ? `[[${pagePath(index)}|Topic ${index}]]` : `[[${TYPES[index % 4]}-${index}]]`;
  const inlines = [
    () => link(between(0, count - 1)),
    () => `\`${words(1)}()\``,
    () => `**${words(2)}**`,
    () => words(1),
  ];
  const sentence = () =>
    `The ${words(between(4, 8))} ${inlines[between(0, 3)]()} ${words(between(3, 7))}.`;
  const list = () => repeat(4, () => `- ${sentence()}`, '\n');
  const table = () =>
    `| Name | Note |\n| --- | --- |\n${repeat(4, () => `| ${words(1)} | ${words(6)} |`, '\n')}`;
  const fence = () => `\`\`\`sh\nif [[ -f ${words(1)} ]]; then\n  ${words(3)}\nfi\n\`\`\``;
  const blocks = [list, list, list, table, fence, sentence];
  const section = (index: number) =>
    `## Part ${index + 1} ${words(2)}\n\n${repeat(between(3, 5), sentence, ' ')}\n\n${blocks[between(0, 5)]()}`;

  const sources = Math.ceil(count / 50);
  for (let index = 0; index < sources; index++)
    write(`raw/document-${index}.md`, `${repeat(20, () => `The ${words(14)}.`, ' ')}\n`);
  for (let index = 0; index < count; index++) {
    const [type, title, day] = [TYPES[index % 4], `Topic ${index} ${words(2)}`, localDay()];
    const frontmatter = [
      `title: "${title}"\ntype: ${type}\ncreated: ${day}\nupdated: ${day}\nstatus: active`,
      `summary: "${words(10)}"\nsources:\n  - "[[raw/document-${index % sources}.md]]"`,
      `tags:\n  - domain/engineering\n  - type/${type}\n  - lifecycle/active\nconfidence: medium`,
    ];
    const related = repeat(3, (step) => `- ${link((index + step + 1) % count)}`, '\n');
    write(
      pagePath(index),
      `---\n${frontmatter.join('\n')}\n---\n\n# ${title}\n\n${repeat(6, section, '\n\n')}\n\n## Related\n\n${related}\n`,
    );
  }
}
