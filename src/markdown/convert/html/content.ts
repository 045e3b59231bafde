import {
  BLOCKS,
  type Element,
  findAll,
  findNamed,
  names,
  type Node,
  textOf,
  without,
} from './elements.js';

const NEVER_SHOWN = names(
  'script style template title svg canvas iframe audio video select textarea datalist rp ' +
    'annotation annotation-xml',
);
const CHROME_ELEMENTS = names('nav footer dialog noscript');
const CHROME_ROLES = names('navigation contentinfo search dialog alertdialog menu menubar');
const CONSENT =
  /(?:cookie|consent|gdpr)s?[-_]*(?:banner|bar|box|consent|dialog|law|modal|notice|popup)|onetrust|cookiebot/;
const FOOTER = /(?:^| )(?:site|page|global|nav)?[-_]?footer(?: |$)/;
const MENU =
  /(?:^|[ _-])(?:nav|navbar|navheader|navigation|menu|sidebar|breadcrumbs?|share|skip|related|header)(?:[ _-]|$)/;
const PERMALINK = /^[\s\u200b]*(?:[#¶§↑↩]\ufe0e?|🔗)[\s\u200b]*$/u;
/** No banner or footer holds this much prose and also most of the page's. */
const LONG_PROSE = 1000;

interface Amount {
  prose: number;
  links: number;
}
const amounts = new WeakMap<Element, Amount>();

/** The part of a page that its reader came for. */
export function mainContent(root: Element, title: string): Node[] {
  const shown = without(root, (element) => NEVER_SHOWN.has(element.name) || isPermalink(element));
  const { prose } = amountOf(shown);
  const page = without(shown, (element) => isChrome(element) && !holdsContent(element, prose));
  const total = size([page]);
  if (total === 0) return [shown];

  const main = findAll(page, isMain);
  const scope = size(main) > total * 0.1 ? { ...page, children: main } : page;
  // Teasers and comments are articles too, so articles must make up most of the text.
  const articles = findNamed(scope, 'article');
  const chosen = size(articles) > size([scope]) * 0.7 ? { ...page, children: articles } : scope;
  if (findNamed(chosen, 'h1').length > 0) return [chosen];
  const headline = findNamed(page, 'h1').find((h1) => title.trim().startsWith(textOf(h1).trim()));
  return headline ? [headline, chosen] : [chosen];
}

function isMain({ name, attributes }: Element): boolean {
  return name === 'main' || attributes.get('role') === 'main';
}

function isPermalink(element: Element): boolean {
  const isLocalLink = element.name === 'a' && element.attributes.get('href')?.startsWith('#');
  return isLocalLink === true && PERMALINK.test(textOf(element));
}

function isChrome(element: Element): boolean {
  const { name, attributes } = element;
  const role = attributes.get('role') ?? '';
  if (name === 'html' || name === 'body') return false;
  if (CHROME_ELEMENTS.has(name) || CHROME_ROLES.has(role) || isHidden(element)) return true;
  // The button of an accordion holds its section's heading.
  if (name === 'button') return !attributes.has('aria-expanded');
  if (!BLOCKS.has(name) || /^h\d$/.test(name)) return false;

  // A section's id is made from its heading, which may well be "Cookie notice" or "Footer".
  const id = name === 'section' ? '' : (attributes.get('id') ?? '');
  const label = `${id} ${attributes.get('class') ?? ''}`.toLowerCase();
  if (CONSENT.test(label) || FOOTER.test(label)) return true;
  if (/cookie|consent/.test(label) && findNamed(element, 'button').length > 0) return true;
  if (name !== 'aside' && name !== 'header' && role !== 'banner' && !MENU.test(label)) return false;
  const { prose, links } = amountOf(element);
  return links * 2 > prose && findNamed(element, 'h1').length === 0;
}

function isHidden({ attributes }: Element): boolean {
  const style = attributes.get('style') ?? '';
  const isHiddenForGood = attributes.has('hidden') && attributes.get('hidden') !== 'until-found';
  return isHiddenForGood || /display\s*:\s*none/i.test(style);
}

/** A missing end tag or an unlucky class name can put the whole page inside its chrome. */
function holdsContent(element: Element, pageProse: number): boolean {
  const { prose } = amountOf(element);
  if (prose <= pageProse / 2) return false;
  const landmarks = findAll(element, (inner) => isMain(inner) || inner.name === 'h1');
  return prose > LONG_PROSE || landmarks.length > 0;
}

function size(elements: Element[]): number {
  return elements.map(amountOf).reduce((sum, { prose, links }) => sum + prose + links, 0);
}

function amountOf(node: Node): Amount {
  if (typeof node === 'string') return { prose: node.trim().length, links: 0 };
  const known = amounts.get(node);
  if (known) return known;
  const amount = { prose: node.attributes.get('alt')?.length ?? 0, links: 0 };
  const isLink = node.name === 'a' && node.attributes.has('href');
  for (const child of node.children) {
    const { prose, links } = amountOf(child);
    amount[isLink ? 'links' : 'prose'] += prose;
    amount.links += links;
  }
  amounts.set(node, amount);
  return amount;
}
