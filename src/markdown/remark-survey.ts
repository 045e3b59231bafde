import type { Heading as HeadingNode, Nodes } from 'mdast';
import type { Range } from './hidden-text.js';
import { emptySurvey, type Survey, type Surveyor } from './survey.js';
import { syntaxTree } from './syntax-tree.js';

export const surveyWithRemark: Surveyor = (text, start, end) => {
  const whole = end === text.length;
  // A paragraph added at the end stands alone only if everything before it was closed.
  const { children } = syntaxTree(text.slice(start, end) + (whole ? '' : 'x'));
  const probe = whole ? undefined : children.pop();
  if (probe && probe.position?.start.offset !== end - start) return undefined;
  return surveyOf(children, text, start);
};

function surveyOf(blocks: Nodes[], text: string, shift: number): Survey {
  const placeOf = (node: Nodes): Range => rangeOf(node, shift);
  const survey = emptySurvey();
  const definitions = new Map<string, Survey['links'][number]>();
  const references = new Set<string>();
  const pending: Nodes[] = blocks.toReversed();
  for (let node = pending.pop(); node; node = pending.pop()) {
    const range = placeOf(node);
    if ('children' in node) for (const child of node.children.toReversed()) pending.push(child);
    if (node.type === 'code' || node.type === 'inlineCode' || node.type === 'html') {
      survey.opaque.push(range);
    }
    if (node.type === 'code') survey.fences.push({ range, language: node.lang ?? '' });
    else if (node.type === 'html') {
      survey.htmlIds.push(...(node.value.match(/(?<=\s(?:id|name)=["'])[^"']+/g) ?? []));
    } else if (node.type === 'tableRow') survey.tableRows.push(range[0]);
    else if (node.type === 'heading') survey.headings.push(headingOf(node, text, shift));
    else if (node.type === 'linkReference' || node.type === 'imageReference') {
      references.add(node.identifier);
    } else if (node.type === 'definition') {
      survey.opaque.push(range);
      const link = { range, style: 'definition', url: node.url, embed: false } as const;
      if (!definitions.has(node.identifier)) definitions.set(node.identifier, link);
    } else if (node.type === 'link' || node.type === 'image') {
      const embed = node.type === 'image';
      const last = node.type === 'link' ? node.children.at(-1) : undefined;
      const autolink = text[range[0]] === '<';
      // remark reads `![[a.png]](note)` as an image; the embed in it comes first.
      if (!text.startsWith('![[', range[0])) {
        survey.opaque.push([last && !autolink ? placeOf(last)[1] : range[0], range[1]]);
      }
      survey.links.push({
        range,
        style: 'markdown',
        url: node.url,
        label: withoutFootnotes(textOf(node)),
        embed,
      });
    }
  }
  for (const [name, link] of definitions) if (references.has(name)) survey.links.push(link);
  return survey;
}

function headingOf(node: HeadingNode, text: string, shift: number): Survey['headings'][number] {
  const [first, last] = [node.children[0], node.children.at(-1)];
  const source = first && last ? text.slice(rangeOf(first, shift)[0], rangeOf(last, shift)[1]) : '';
  const shown = withoutFootnotes(textOf(node))
    .replace(/%%.*?%%/g, '')
    .replace(/\s+/g, ' ')
    .trim();
  return { range: rangeOf(node, shift), level: node.depth, text: shown, source };
}

function textOf(node: Nodes): string {
  if ('children' in node) return node.children.map(textOf).join('');
  if (node.type === 'html') return '';
  if (node.type === 'image') return node.alt ?? '';
  const alias = node.data && 'alias' in node.data ? String(node.data.alias) : undefined;
  return alias ?? ('value' in node ? node.value : '');
}

function rangeOf({ position }: Nodes, shift: number): Range {
  return [(position?.start.offset ?? 0) + shift, (position?.end.offset ?? 0) + shift];
}

/** Whether a footnote is defined may be settled elsewhere in the page, so it is left out either way. */
function withoutFootnotes(text: string): string {
  return text.replace(/\[\^[^\s[\]]+\]/g, '');
}
