// Cutting a page into passages, and saying which of their texts are searched.
import { splitLines } from '../markdown/position.js';
import { sectionsOf } from '../markdown/sections.js';
import { idOf } from '../vault/layout.js';
import type { Page } from '../vault/page.js';

/** About 200 words, which the local embedding model can still take in whole. */
const PASSAGE_CHARACTERS = 1200;

/** How many occurrences in the text one occurrence elsewhere is worth. */
const FIELD_WEIGHTS = { title: 3, heading: 2, property: 1, opening: 2 };

const LANGUAGES: Record<string, string> = {
  js: 'javascript',
  ts: 'typescript',
  py: 'python',
  sh: 'shell',
  bash: 'shell',
  zsh: 'shell',
  yml: 'yaml',
  md: 'markdown',
  rs: 'rust',
  rb: 'ruby',
};

export interface SearchDocument {
  page: Page;
  text: string;
  /** Of code, which is cut by its symbols. */
  passages?: Passage[];
}

export interface Passage {
  line: number;
  /** The first line after it. */
  end: number;
  /** The headings that lead to it. */
  trail: string[];
  /** Without its own heading. */
  body: string;
  /** Of the code blocks that start in it. */
  languages?: string[];
}

/** A page's sections, the long ones cut at paragraphs and never within code. There is at least one. */
export function passagesOf({ page: { facts }, text, passages: given }: SearchDocument): Passage[] {
  if (given) return given;
  const lines = splitLines(text);
  const sections = new Map(
    sectionsOf(facts.headings, lines.length).map((section) => [section.heading.line, section]),
  );
  const fences = new Map(facts.fences.map((fence) => [fence.line, fence]));
  const passages: Passage[] = [];
  let [first, size, fenceEnd, headingEnd] = [facts.frontmatter.bodyLine, 0, 0, 0];
  let trail: string[] = [];
  let languages: string[] = [];
  const close = (end: number): void => {
    const body = lines
      .slice(Math.max(first - 1, headingEnd), end - 1)
      .join('\n')
      .trim();
    const emptySection =
      headingEnd >= first && (sections.get(end)?.trail.length ?? 0) <= trail.length;
    if (body !== '' || emptySection || (end > lines.length && passages.length === 0))
      passages.push({ line: first, end, trail, body, languages });
    [first, size, languages] = [end, 0, []];
  };
  for (let line = first; line <= lines.length; line++) {
    const [own, section] = [lines[line - 1] ?? '', sections.get(line)];
    const slack = line <= fenceEnd ? 10 : lines[line - 2] === '' || own.length > 100 ? 1 : 1.5;
    if (
      section ||
      (size > PASSAGE_CHARACTERS / 4 && size + own.length > PASSAGE_CHARACTERS * slack)
    )
      close(line);
    if (section)
      [trail, headingEnd] = [section.trail.map((heading) => heading.text), section.heading.endLine];
    const fence = fences.get(line);
    if (fence) languages.push(fence.language);
    fenceEnd = fence?.endLine ?? fenceEnd;
    size += own.length;
  }
  close(lines.length + 1);
  return passages;
}

/** A text, and how many times each of its terms counts. */
export type Weighted = readonly [text: string, weight: number];

/** The page's own names and properties, which count towards each of its passages. */
export function headTexts(page: Page): Weighted[] {
  const titled = page.text('title') !== undefined || page.facts.headings[0]?.level === 1;
  const names = [page.title, ...page.list('aliases'), ...page.list('triggers')];
  const properties = [
    titled ? idOf(page.path) : '',
    ...page.list('summary'),
    ...page.list('description'),
    ...page.tags.map(({ name }) => name.replace(/^(type|lifecycle|format)\/.*/, '')),
    ...page.facts.inlineTags,
  ];
  return [
    [names.join(' '), FIELD_WEIGHTS.title],
    [properties.join(' '), FIELD_WEIGHTS.property],
  ];
}

export function passageTexts(page: Page, { trail, body }: Passage, first: boolean): Weighted[] {
  const text = withoutAddresses(body);
  const texts: Weighted[] = [[text, 1]];
  if (trail.at(-1) !== page.title) texts.push([trail.at(-1) ?? '', FIELD_WEIGHTS.heading]);
  // A note without a title says what it is about in its first sentence.
  const untitled = first && page.text('title') === undefined && page.facts.headings.length === 0;
  if (untitled)
    texts.push([/^.{1,250}?[.!?。](?=\s|$)/.exec(text)?.[0] ?? '', FIELD_WEIGHTS.opening - 1]);
  return texts;
}

/** No word starts with a space, so this marks a passage without being found by one. */
export function languageTerm(language: string): string {
  const name = language.toLowerCase();
  return ` ${Object.hasOwn(LANGUAGES, name) ? (LANGUAGES[name] ?? name) : name}`;
}

/** The folders in a link, and the target of one that has a label, are not what the page says. */
export function withoutAddresses(text: string): string {
  if (!text.includes('[[')) return text;
  return text.replace(
    /\[\[([^[\]|\n]*)(?:\|([^[\]\n]*))?\]\]/g,
    (_, target: string, label?: string) => label ?? idOf(target),
  );
}
