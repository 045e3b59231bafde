import { codeSpan, escapeInline, escapeLineStart } from '../syntax.js';
import { BLOCKS, type Element, names, type Node } from './elements.js';

const CODE = names('code kbd samp tt');

interface Run {
  text: string;
  isCode: boolean;
}

/** Gathers text before escaping it, because syntax can span elements: `<b>[</b>[x]]`. */
export class InlineText {
  private lines: Run[][] = [[]];

  add(node: Node, isCode = false): void {
    if (typeof node === 'string') this.append(node, isCode);
    else if (node.name === 'br') this.lines.push([]);
    else if (node.name === 'img') this.append(altText(node), isCode);
    else {
      const gap = BLOCKS.has(node.name) ? ' ' : '';
      this.append(gap, isCode);
      for (const child of node.children) this.add(child, isCode || CODE.has(node.name));
      this.append(gap, isCode);
    }
  }

  /** Empties the gathered text. Two line breaks in a row part paragraphs. */
  takeParagraphs(): string[] {
    const text = this.lines.map((runs) => escapeLineStart(render(runs))).join('\n');
    this.lines = [[]];
    return text
      .split('\n\n')
      .map((paragraph) => paragraph.trim())
      .filter(Boolean);
  }

  /** For headings and table cells, which cannot hold a line break. */
  static oneLine(node: Node): string {
    const inline = new InlineText();
    inline.add(node);
    return render(inline.lines.flatMap((runs) => [...runs, { text: ' ', isCode: false }]));
  }

  private append(text: string, isCode: boolean): void {
    if (text !== '') this.lines.at(-1)?.push({ text, isCode });
  }
}

export function isCodeElement(name: string): boolean {
  return CODE.has(name);
}

function altText({ attributes }: Element): string {
  const alt = attributes.get('alt');
  return alt ? ` ${alt} ` : '';
}

function render(runs: Run[]): string {
  const parts: string[] = [];
  let plain = '';
  for (const run of merged(runs)) {
    const text = tidy(run.text);
    if (!run.isCode || text.trim() === '') {
      plain += text;
      continue;
    }
    parts.push(escapeInline(tidy(text.startsWith(' ') ? `${plain} ` : plain)));
    parts.push(codeSpan(text.trim()));
    plain = text.endsWith(' ') ? ' ' : '';
  }
  return (parts.join('') + escapeInline(tidy(plain))).trim();
}

function merged(runs: Run[]): Run[] {
  const result: Run[] = [];
  for (const run of runs) {
    const last = result.at(-1);
    if (last?.isCode === run.isCode) last.text += run.text;
    else result.push({ ...run });
  }
  return result;
}

/** Soft hyphens and zero-width spaces are unseen on the page but would split words in search. */
function tidy(text: string): string {
  return text.replace(/[\xad\u200b]/g, '').replace(/[\s\p{Cc}]+/gu, ' ');
}
