import { forceCollide, forceLink, forceManyBody, forceSimulation, forceX, forceY } from 'd3-force';
import { tally } from '../../collections.js';
import { oneLine, shorten } from '../../markdown/words.js';
import type { GraphData } from './graph.js';

const COLOURS = [
  '#3b6fb6',
  '#d9822b',
  '#3f9b6d',
  '#b8456b',
  '#7d5bb5',
  '#8a7440',
  '#3a9aa8',
  '#6b7280',
];

export function drawMermaid({ nodes, edges }: GraphData): string {
  const ids = new Map(nodes.map(({ path }, index) => [path, `n${index}`]));
  const label = (text: string): string =>
    `"${oneLine(text).replace(/[^\p{L}\p{N} .,'-]/gu, (mark) => `#${mark.codePointAt(0) ?? 32};`)}"`;
  return [
    'graph LR',
    ...nodes.map(({ path, title }) => `  ${ids.get(path) ?? ''}[${label(title)}]`),
    ...edges.map(
      ({ from, to, relation }) =>
        `  ${ids.get(from) ?? ''} -->${relation ? `|${label(relation)}|` : ''} ${ids.get(to) ?? ''}`,
    ),
    '',
  ].join('\n');
}

export function drawSvg({ nodes, edges }: GraphData): string {
  const degrees = tally(edges.flatMap(({ from, to }) => [from, to]));
  const dots = nodes.map((node) => ({
    ...node,
    x: NaN,
    y: NaN,
    radius: 4 + Math.sqrt(degrees.get(node.path) ?? 0),
  }));
  const byPath = new Map(dots.map((dot) => [dot.path, dot]));
  const lines = edges.flatMap(({ from, to }) => {
    const [source, target] = [byPath.get(from), byPath.get(to)];
    return source && target ? { source, target } : [];
  });
  forceSimulation(dots)
    .force('links', forceLink(lines).distance(130))
    .force('apart', forceManyBody().strength(-500))
    .force('labels', forceCollide(55))
    .force('x', forceX().strength(0.05))
    .force('y', forceY().strength(0.08))
    .stop()
    .tick(300);

  const text = (value: string): string =>
    oneLine(value).replace(
      /[&<>"'\ufffe\uffff]/g,
      (mark) => `&#${Math.min(mark.charCodeAt(0), 0xfffd)};`,
    );
  const extent = (values: number[], margin: number): [number, number] => {
    const [low, high] = [Math.min(0, ...values), Math.max(0, ...values)];
    return [Math.round(low - margin), Math.round(high - low + 2 * margin)];
  };
  const [[left, width], [top, height]] = [
    extent(
      dots.map(({ x }) => x),
      100,
    ),
    extent(
      dots.map(({ y }) => y),
      50,
    ),
  ];
  const types = [...tally(nodes.map(({ type }) => type)).keys()];
  const at = (value: number): string => value.toFixed(1);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="${left} ${top} ${width} ${height}" width="${width}" height="${height}" font-family="sans-serif" font-size="11" text-anchor="middle">`,
    `<rect x="${left}" y="${top}" width="${width}" height="${height}" fill="#fff"/>`,
    ...lines.map(
      ({ source, target }) =>
        `<line x1="${at(source.x)}" y1="${at(source.y)}" x2="${at(target.x)}" y2="${at(target.y)}" stroke="#9ca3af" stroke-opacity="0.4"/>`,
    ),
    ...dots.map(({ x, y, radius, type, title, path }) => {
      const colour = COLOURS[Math.min(types.indexOf(type), COLOURS.length - 1)] ?? '';
      const circle = `<circle cx="${at(x)}" cy="${at(y)}" r="${at(radius)}" fill="${colour}"/>`;
      return `<g><title>${text(path)}</title>${circle}<text x="${at(x)}" y="${at(y + radius + 12)}" fill="#111827">${text(shorten(title, 30))}</text></g>`;
    }),
    '</svg>\n',
  ].join('\n');
}
