import { fenceByLine } from './fences.js';
import { splitLines } from './position.js';

const CODE_COMMENT_OR_FORMULA =
  /(`[^`\n]+`)|%%[^]*?%%|<!--[^]*?-->|\$\$([^`\0]+?)\$\$|\$(?=\S)([^$`\n]*[^\s$`])\$(?!\d)/g;

/** Markdown for a reader that knows neither Obsidian's comments, which go, nor formulas, which become code. */
export function visibleText(markdown: string): string {
  const lines = splitLines(markdown.replaceAll('\0', '\ufffd'));
  const fences = fenceByLine(lines, 'any');
  // A line of code stands aside as its number, so that a comment around it still hides it.
  return lines
    .map((line, at) => (fences[at]?.end === undefined ? line : `\0${at}`))
    .join('\n')
    .replace(
      CODE_COMMENT_OR_FORMULA,
      (_, code?: string, block?: string, inline?: string) =>
        code ?? (block ?? inline)?.trim().replace(/\s+/g, ' ').replace(/.+/, '`$&`') ?? '',
    )
    .replace(/\0(\d+)/g, (_, at: string) => lines[Number(at)] ?? '');
}
