import { type Frontmatter, type PageFacts } from '../markdown/facts.js';
import { idOf, INDEX, inWiki, isLog, isSkill } from './layout.js';
import { Properties, type Fields } from './properties.js';

export class Page extends Properties {
  /** The index, its parts and the logs: pages that list other pages and say nothing themselves. */
  readonly structural: boolean;
  /** A wiki page with something to say. */
  readonly article: boolean;

  constructor(
    readonly path: string,
    readonly facts: PageFacts,
    fields: Fields,
  ) {
    super(facts.frontmatter, fields, isSkill(path) ? 'skill' : undefined);
    this.structural = isLog(path) || isIndexPage(path, this.type);
    this.article = inWiki(path) && !this.structural;
  }

  /** The `title` property, the opening heading or the file's name. */
  get title(): string {
    const [first] = this.facts.headings;
    return this.text('title') ?? (first?.level === 1 && first.text ? first.text : idOf(this.path));
  }
}

export function isIndexPage(path: string, type: string | undefined): boolean {
  return path === INDEX || (inWiki(path) && type === 'index' && !isLog(path));
}

/** What follows the frontmatter. Where line numbers must hold, use `withoutFrontmatter`. */
export function bodyIn(text: string, { bodyLine }: Frontmatter): string {
  return text
    .split('\n')
    .slice(bodyLine - 1)
    .join('\n');
}
