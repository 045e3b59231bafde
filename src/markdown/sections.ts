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

/** The sections that `H` or `H1#H2` names. */
export function sectionsNamed(sections: readonly Section[], name: string): Section[] {
  const whole = sections.filter(({ heading }) => isNamed(heading, name));
  const steps = name.split('#').filter((step) => step.trim() !== '');
  if (whole.length > 0 || steps.length < 2) return whole;
  return sections.filter(({ heading, trail }) => {
    let reached = 0;
    for (const above of trail.slice(0, -1)) {
      if (reached < steps.length - 1 && isNamed(above, steps[reached] ?? '')) reached++;
    }
    return reached === steps.length - 1 && isNamed(heading, steps[reached] ?? '');
  });
}

function isNamed({ text, source }: Heading, name: string): boolean {
  const key = anchorKey(name);
  return anchorKey(text) === key || (source !== undefined && anchorKey(source) === key);
}
