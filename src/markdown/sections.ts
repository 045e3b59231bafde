import { addTo, firstNotBefore, remembered } from '../collections.js';
import type { Heading } from './facts.js';
import { anchorKey } from './links.js';

/** A heading with everything under it. `end` is the first line after it. */
export interface Section {
  heading: Heading;
  /** The headings that lead to it, its own last. */
  trail: Heading[];
  end: number;
}

export function sectionsOf(headings: readonly Heading[], lineCount: number): Section[] {
  const open: Section[] = [];
  return headings.map((heading) => {
    for (let last = open.at(-1); last && last.heading.level >= heading.level; last = open.at(-1)) {
      last.end = heading.line;
      open.pop();
    }
    const trail = [...open.map((section) => section.heading), heading];
    const section = { heading, trail, end: lineCount + 1 };
    open.push(section);
    return section;
  });
}

const byName = new WeakMap<readonly Section[], Map<string, Section[]>>();

const startLines = new WeakMap<readonly Section[], number[]>();

function directlyNamed(sections: readonly Section[], name: string): Section[] {
  const table = remembered(byName, sections, () => {
    const named = new Map<string, Section[]>();
    for (const section of sections)
      for (const key of new Set(keysOf(section.heading))) addTo(named, key, section);
    return named;
  });
  return table.get(anchorKey(name)) ?? [];
}

/** The sections that `H` or `H1#H2` names. */
export function sectionsNamed(sections: readonly Section[], name: string): readonly Section[] {
  const whole = directlyNamed(sections, name);
  const steps = name.split('#').filter((step) => step.trim() !== '');
  if (whole.length > 0 || steps.length < 2) return whole;
  const keys = steps.slice(0, -1).map(anchorKey);
  const isBelow = ({ trail }: Section): boolean => {
    let reached = 0;
    for (const above of trail.slice(0, -1))
      if (keysOf(above).includes(keys[reached] ?? '#')) reached++;
    return reached >= keys.length;
  };
  // Every chapter may have a section of the last name, so only those within the first are tried.
  const last = directlyNamed(sections, steps.at(-1) ?? '');
  const lines = remembered(startLines, last, () => last.map(({ heading }) => heading.line));
  const within = directlyNamed(sections, steps[0] ?? '').flatMap(({ heading, end }) =>
    last.slice(
      firstNotBefore(lines, heading.line),
      firstNotBefore(lines, end > heading.line ? end : Infinity),
    ),
  );
  return [...new Set(within)].filter(isBelow);
}

function keysOf({ text, source }: Heading): string[] {
  return source === undefined ? [anchorKey(text)] : [anchorKey(text), anchorKey(source)];
}
