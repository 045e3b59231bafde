// Footnotes and reference links, whose definitions must go wherever their uses go.
import { linesOutsideFences } from '../../markdown/fences.js';
import { splitLines } from '../../markdown/position.js';
import { fold } from '../../markdown/words.js';

/** The text of each definition, by its label. */
export function definitionsIn(text: string): Map<string, string> {
  const lines = splitLines(text);
  const definitions = new Map<string, string>();
  for (const { line, text: first } of linesOutsideFences(lines)) {
    const label = /^ {0,3}\[([^[\]]+)\]:/.exec(first)?.[1];
    let end = line;
    while (label && /^(\t| {2,})\S/.test(lines[end] ?? '')) end++;
    if (label) definitions.set(fold(label), lines.slice(line - 1, end).join('\n'));
  }
  return definitions;
}

/** The definitions that `part` uses and lacks. */
export function missingDefinitions(part: string, all: ReadonlyMap<string, string>): string {
  const [own, folded] = [definitionsIn(part), fold(part)];
  return [...all]
    .flatMap(([label, text]) => (!own.has(label) && folded.includes(`[${label}]`) ? text : []))
    .join('\n');
}

/** Renames the labels in `text` that `other` defines differently, so that the two can share a page. */
export function withOwnLabels(text: string, other: string): string {
  const [own, theirs] = [definitionsIn(text), definitionsIn(other)];
  const renamed = (label: string): string => {
    const key = fold(label);
    if (!own.has(key) || !theirs.has(key) || own.get(key) === theirs.get(key)) return label;
    let fresh = `${label}-2`;
    while (own.has(fold(fresh)) || theirs.has(fold(fresh))) fresh += '-2';
    return fresh;
  };
  const uses =
    /(`+)[^]*?\1|\[\[[^[\]]*\]\]|\[(\^[^[\]]+|[^[\]]+(?=\]:))\]|\[([^[\]]*)\](?:\[(?!\^)([^[\]]*)\])?(?!\()/g;
  return text.replace(uses, (whole, _: unknown, bare?: string, shown?: string, label?: string) => {
    if (bare !== undefined) return `[${renamed(bare)}]`;
    // In `[label]` and `[label][]`, the label is also what is shown.
    const key = label === undefined || label === '' ? shown : label;
    return key === undefined || renamed(key) === key ? whole : `[${shown ?? ''}][${renamed(key)}]`;
  });
}
