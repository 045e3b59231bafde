// The neighbourhood of one page. The whole of a large vault would be neither quick nor readable.
import {
  forceCollide,
  forceLink,
  forceManyBody,
  forceSimulation,
  forceX,
  forceY,
  type SimulationNodeDatum,
} from 'd3-force';
import { call, type Answer, type Place } from '../api.js';
import { h, hrefOf, note, svg, type Child } from '../dom.js';
import { pageHead } from './page.js';

const MOST_NODES = 40;
const LONGEST_LABEL = 24;

type Node = SimulationNodeDatum & { path: string; title: string };

function drawing({ nodes: given, edges }: Answer<'graph'>, centre: string): SVGElement {
  const nodes: Node[] = given.map((node) => ({
    ...node,
    ...(node.path === centre && { fx: 0, fy: 0 }),
  }));
  const links = edges.map(({ from, to }): Record<'source' | 'target', string | Node> => ({
    source: from,
    target: to,
  }));
  forceSimulation(nodes)
    .force(
      'link',
      forceLink<Node, (typeof links)[number]>(links)
        .id(({ path }) => path)
        .distance(130),
    )
    .force('charge', forceManyBody().strength(-500))
    .force('room', forceCollide(52))
    .force('x', forceX().strength(0.03))
    .force('y', forceY().strength(0.12))
    .stop()
    .tick(250);
  const span = (axis: 'x' | 'y', margin: number): [number, number] => {
    const all = nodes.map((node) => node[axis] ?? 0);
    return [Math.min(...all) - margin, Math.max(...all) - Math.min(...all) + 2 * margin];
  };
  const [[left, width], [top, height]] = [span('x', 100), span('y', 40)];
  const lines = (links as Record<'source' | 'target', Node>[]).map(({ source, target }) =>
    svg('line', {
      x1: source.x,
      y1: source.y,
      x2: target.x,
      y2: target.y,
      class: [source.path, target.path].includes(centre) && 'near',
    }),
  );
  const marks = nodes.map(({ path, title, x = 0, y = 0 }) =>
    svg(
      'a',
      {
        href: hrefOf(path === centre ? 'page' : 'graph', { path }),
        class: path === centre && 'centre',
        'aria-label': title,
      },
      svg('title', {}, title),
      svg('circle', { cx: x, cy: y, r: path === centre ? 11 : 7 }),
      svg(
        'text',
        { x, y: y + 24 },
        title.length > LONGEST_LABEL ? `${title.slice(0, LONGEST_LABEL - 1)}…` : title,
      ),
    ),
  );
  return svg(
    'svg',
    {
      class: 'graph',
      viewBox: [left, top, width, height].join(' '),
      width,
      height,
      role: 'group',
      'aria-label': 'Linked pages',
    },
    lines,
    marks,
  );
}

export async function graphView({ parameters }: Place): Promise<Child> {
  const start =
    parameters.get('path') ??
    (await call('list', { sort: 'updated', limit: 50 })).results.find(({ path }) =>
      path.startsWith('wiki/'),
    )?.path ??
    'wiki/index.md';
  const depth = parameters.get('depth') === '2' ? 2 : 1;
  const [page, graph] = await Promise.all([
    call('page', { ref: start }),
    call('graph', { ref: start, depth, limit: MOST_NODES }),
  ]);
  const other = h(
    'a',
    { href: hrefOf('graph', { path: page.path, depth: depth === 1 ? '2' : undefined }) },
    depth === 1 ? 'Go two links out' : 'Go one link out',
  );
  const scroller = h('div', { class: 'scroll' }, drawing(graph, page.path));
  requestAnimationFrame(
    () => (scroller.scrollLeft = (scroller.scrollWidth - scroller.clientWidth) / 2),
  );
  return [
    pageHead(page, 'graph'),
    note(
      `${graph.nodes.length < graph.total ? `The ${graph.nodes.length} most linked of ` : ''}${graph.total} ${graph.total === 1 ? 'page' : 'pages'}. Choose one to go there. `,
      other,
    ),
    scroller,
  ];
}
