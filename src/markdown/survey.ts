import type { Link } from './facts.js';
import type { Range } from './hidden-text.js';

/** What CommonMark settles about a text. Everything else about a body is read from this. */
export interface Survey {
  /** Code, HTML and link destinations: nothing in them is a link or a tag. */
  opaque: Range[];
  /** Where each row starts. */
  tableRows: number[];
  links: { range: Range; style: Link['style']; url: string; label?: string; embed: boolean }[];
  headings: { range: Range; level: number; text: string; source: string }[];
  fences: { range: Range; language: string }[];
  htmlIds: string[];
  /** Where each stretch starts that was read only roughly. */
  rough: number[];
}

export function emptySurvey(): Survey {
  return { opaque: [], tableRows: [], links: [], headings: [], fences: [], htmlIds: [], rough: [] };
}

export function addSurvey(whole: Survey, part: Survey): void {
  for (const key of Object.keys(part) as (keyof Survey)[]) {
    for (const item of part[key]) (whole[key] as unknown[]).push(item);
  }
}

/**
 * Surveys the text between two offsets with a full parser. Undefined when a fence or HTML block
 * is still open at `end`, unless that is the end of the text.
 */
export type Surveyor = (text: string, start: number, end: number) => Survey | undefined;
