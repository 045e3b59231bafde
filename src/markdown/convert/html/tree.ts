import { Tokenizer } from 'htmlparser2';
import { addTo } from '../../../collections.js';
import { Refusal } from '../extracted.js';
import { BLOCKS, type Element, HEADINGS, names } from './elements.js';

/** Deeper elements become siblings, as in a browser, so that walks may be recursive. */
const DEEPEST = 200;
/** Memory goes with elements, not bytes: a page saved with its images is large but cheap. */
export const MOST_ELEMENTS = 500_000;

const VOID = names('area base br col embed frame hr img input link meta param source track wbr');
const TABLE_PARTS = names('table caption thead tbody tfoot tr td th');
const CELLS = ['td', 'th', 'table'];

/** The elements whose end tag may be left out: what a start tag ends, and what shields that. */
const IMPLIED_ENDS = new Map<string, { ends: string[]; shields: string[] }>([
  ['li', { ends: ['li'], shields: ['ul', 'ol', 'menu', ...CELLS] }],
  ['dt', { ends: ['dt', 'dd'], shields: ['dl', ...CELLS] }],
  ['dd', { ends: ['dt', 'dd'], shields: ['dl', ...CELLS] }],
  ['td', { ends: ['td', 'th'], shields: ['table'] }],
  ['th', { ends: ['td', 'th'], shields: ['table'] }],
  ['tr', { ends: ['tr', 'caption'], shields: ['table'] }],
  ['tbody', { ends: ['thead', 'tbody', 'tr', 'caption'], shields: ['table'] }],
  ['a', { ends: ['a'], shields: CELLS }],
]);

/** The library's own tree builder takes time in the square of the depth. This one does not. */
class TreeBuilder {
  readonly root: Element = { name: '', attributes: new Map(), children: [] };
  private readonly stack = [this.root];
  private readonly depthsByName = new Map<string, number[]>();
  private count = 0;

  open(element: Element): void {
    if (++this.count > MOST_ELEMENTS) {
      const limit = MOST_ELEMENTS.toLocaleString('en');
      throw new Refusal(
        'too_large',
        `has more than ${limit} elements. Split it into smaller files.`,
      );
    }
    const { name } = element;
    const implied = IMPLIED_ENDS.get(name);
    if (implied) this.end(implied.ends, implied.shields);
    if (BLOCKS.has(name)) this.end(['p'], [...CELLS, 'button', 'noscript', 'template']);
    if (name === 'p' || HEADINGS.has(name)) this.end([...HEADINGS], [...CELLS, 'div']);
    this.deepestParent().children.push(element);
    if (VOID.has(name)) return;
    addTo(this.depthsByName, name, this.stack.push(element) - 1);
  }

  close(name: string): void {
    if (name === 'table') this.end([name], []);
    else if (TABLE_PARTS.has(name)) this.end([name], ['table']);
    else this.end(HEADINGS.has(name) ? [...HEADINGS] : [name], CELLS);
  }

  text(text: string): void {
    const parent = this.deepestParent();
    const current = this.stack.at(-1) ?? parent;
    // Past the limit, an element with later siblings can take no more text without reordering it.
    (parent.children.at(-1) === current ? current : parent).children.push(text);
  }

  private deepestParent(): Element {
    return this.stack[Math.min(this.stack.length - 1, DEEPEST)] ?? this.root;
  }

  private depthOf(candidates: string[]): number {
    return Math.max(0, ...candidates.map((name) => this.depthsByName.get(name)?.at(-1) ?? 0));
  }

  private end(candidates: string[], shields: string[]): void {
    const depth = this.depthOf(candidates);
    if (depth <= this.depthOf(shields)) return;
    for (const { name } of this.stack.splice(depth)) this.depthsByName.get(name)?.pop();
  }
}

export function parseTree(html: string): Element {
  const tree = new TreeBuilder();
  const nameAt = (start: number, end: number): string => html.slice(start, end).toLowerCase();
  const ignore = (): void => undefined;
  let element = tree.root;
  let attribute = '';
  let value = '';
  const tokenizer = new Tokenizer(
    { decodeEntities: true },
    {
      onopentagname(start, end) {
        element = { name: nameAt(start, end), attributes: new Map(), children: [] };
      },
      onattribname: (start, end) => ([attribute, value] = [nameAt(start, end), '']),
      onattribdata: (start, end) => (value += html.slice(start, end)),
      onattribentity: (codePoint) => (value += String.fromCodePoint(codePoint)),
      onattribend: () => element.attributes.set(attribute, value),
      onopentagend: () => tree.open(element),
      onselfclosingtag() {
        tree.open(element);
        if (!VOID.has(element.name)) tree.close(element.name);
      },
      onclosetag: (start, end) => tree.close(nameAt(start, end)),
      ontext: (start, end) => tree.text(html.slice(start, end)),
      ontextentity: (codePoint) => tree.text(String.fromCodePoint(codePoint)),
      oncdata: ignore,
      oncomment: ignore,
      ondeclaration: ignore,
      onprocessinginstruction: ignore,
      onend: ignore,
    },
  );
  tokenizer.write(html);
  tokenizer.end();
  return tree.root;
}
