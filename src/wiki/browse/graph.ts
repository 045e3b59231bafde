import { tally } from '../../collections.js';
import { resolveReference, type Origin } from '../../vault/reference.js';
import type { View } from '../../vault/view.js';
import { isNode, neighbours } from './neighbours.js';

export interface GraphData {
  nodes: { path: string; title: string; type: string | null }[];
  edges: { from: string; to: string; relation?: string }[];
}

export interface Graph extends GraphData {
  /** The number of pages before `limit` kept the most linked. */
  total: number;
  /** The Mermaid or SVG text. */
  drawing?: string;
}

export interface GraphRequest {
  ref?: string;
  depth?: number;
  limit?: number;
  format?: 'json' | 'mermaid' | 'svg';
}

export async function graph(
  view: View,
  origin: Origin,
  { ref, depth = 1, limit, format = 'json' }: GraphRequest,
): Promise<Graph> {
  const centre = ref === undefined ? undefined : (await resolveReference(view, origin, ref)).path;
  const paths = new Set(
    centre === undefined
      ? []
      : [centre, ...(await neighbours(view, [centre], depth)).map(({ path }) => path)],
  );
  if (centre === undefined)
    for (const { path } of await view.pages()) if (await isNode(view, path)) paths.add(path);

  const all = new Map<string, GraphData['edges'][number]>();
  for (const from of [...paths].filter((path) => view.isPage(path))) {
    for (const {
      path: to,
      link: { property: relation },
    } of await view.links.from(from)) {
      if (to !== undefined && to !== from && paths.has(to))
        all.set(JSON.stringify([from, to, relation]), { from, to, relation });
    }
  }
  const degrees = tally([...all.values()].flatMap(({ from, to }) => [from, to]));
  const weight = (path: string): number => (path === centre ? Infinity : (degrees.get(path) ?? 0));
  const kept = new Set(
    [...paths]
      .sort((a, b) => weight(b) - weight(a))
      .slice(0, limit ?? (format === 'json' ? 10_000 : 300)),
  );
  const nodes = (await view.pages([...kept].sort())).map(({ path, title, type = null }) => ({
    path,
    title,
    type,
  }));
  const data = {
    nodes,
    edges: [...all.values()].filter(({ from, to }) => kept.has(from) && kept.has(to)),
  };
  if (format === 'json') return { ...data, total: paths.size };
  const { drawMermaid, drawSvg } = await import('./drawing.js');
  return { ...data, total: paths.size, drawing: (format === 'svg' ? drawSvg : drawMermaid)(data) };
}
