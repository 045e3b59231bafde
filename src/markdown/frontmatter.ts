import matter from 'gray-matter';
import { isCollection, isMap, isNode, isPair, isScalar, isSeq, type YAMLMap } from 'yaml';
import { formatBytes, LIMITS } from '../limits.js';
import { NO_FRONTMATTER } from './facts.js';
import type { Frontmatter, Problem, Property, Scalar } from './facts.js';
import { FILE_START, LineTable, toLineFeeds } from './position.js';
import { quotingRepairs, type Repair } from './quoting.js';
import { isSkillBlock, withItems } from './skill-format.js';
import { applySplices, replaceLines } from './splice.js';
import { parseYaml, type ParsedYaml } from './yaml.js';

const OPENING = /^---[ \t]*\n/;
const PAGE_KEY = /^(title|type|created|updated|status|tags|aliases):/im;

/** Never throws: what is wrong comes back as problems, with as much as could be understood. */
export function parseFrontmatter(original: string): Frontmatter {
  const text = toLineFeeds(original.slice(0, LIMITS.frontmatterBytes));
  const lead = blankLinesBefore(text);
  if (!OPENING.test(text.slice(lead.length))) return inOtherLanguage(text) ?? NO_FRONTMATTER;
  if (!text.includes('\n---')) {
    if (!/^---\s*\n[\w-]+:/.test(text)) return NO_FRONTMATTER;
    const limit = formatBytes(LIMITS.frontmatterBytes);
    const cause = original.length > LIMITS.frontmatterBytes ? ` within the limit of ${limit}` : '';
    return broken(`The frontmatter is not closed${cause}. End it with a line of \`---\`.`);
  }

  const { block, parsed: asTyped } = split(text, lead.length);
  const lines = block.split('\n');
  const repairs = quotingRepairs(lines, !asTyped.error);
  const repaired = applySplices(
    block,
    repairs.map(({ fix }) => fix),
  );
  const parsed = repairs.length > 0 ? parseYaml(blankOpening(repaired)) : asTyped;
  const table = new LineTable(repaired);
  const rest = text.slice(block.length + 1);
  const bodyLine = lines.length + 2;

  const fault = blockProblem(parsed, table) ?? closingProblem(rest, bodyLine - 1);
  // A repair is a guess until the whole block parses with it.
  const problems: Problem[] = fault ? [fault] : [...repairs];
  if (lead !== '') {
    const message =
      'Blank lines come before the frontmatter, so Obsidian reads it as text. Remove them.';
    const fix = fault ? undefined : replaceLines(1, lead.split('\n').length, []);
    problems.push({ ...FILE_START, kind: 'misplaced', message, fix });
  }
  const second = /^---.*\n(\s*)---[ \t]*\n((?:.+\n)+?)---[ \t]*(\n|$)/.exec(rest);
  if (second && PAGE_KEY.test(second[2] ?? '')) {
    const line = bodyLine + (second[1] ?? '').split('\n').length - 1;
    const message = 'The page has a second frontmatter block. Merge the two into one.';
    problems.push({ line, column: 1, kind: 'misplaced', message });
  }
  const properties = propertiesOf(parsed, table, fault ? undefined : repairs);
  return { present: true, understood: !fault, properties, problems, bodyLine };
}

/** The block runs from the file's start to the closing line, so its offsets are the file's. */
function split(text: string, start: number): { block: string; parsed: ParsedYaml } {
  // gray-matter searches blank lines in quadratic time, and only lengths are taken from it.
  const compact = text
    .slice(start)
    .replace(/\n\s{200,}/g, (run) => `\n${'.'.repeat(run.length - 2)}${run.slice(-1)}`);
  // With options it skips its cache. Parsing waits until the block's place in the file is known.
  const file = matter(compact.replace(/^---[ \t]*/, '---'), { engines: { yaml: () => ({}) } });
  const block = text.slice(0, text.indexOf('\n', start) + file.matter.length);
  return { block, parsed: parseYaml(blankOpening(block)) };
}

function blankOpening(block: string): string {
  return block.replace('---', '   ').replace(/^\s*/, (blank) => blank.replace(/[^\n]/g, ' '));
}

/** Only where a block with a page's usual keys follows, so that a rule above a heading is not one. */
function blankLinesBefore(text: string): string {
  const late = /^(\s*\n)---[ \t]*\n((?:.+\n)+?)---[ \t]*(\n|$)/.exec(text);
  return PAGE_KEY.test(late?.[2] ?? '') ? (late?.[1] ?? '') : '';
}

function inOtherLanguage(text: string): Frontmatter | undefined {
  const language = /^---[ \t]*([a-z]+)[ \t]*\n(?:[^]*?\n)?---/i.exec(text)?.[1];
  if (language === undefined) return undefined;
  return broken(`The frontmatter is marked as ${language}. Write YAML, opened by \`---\` alone.`);
}

function broken(message: string): Frontmatter {
  const problems: Problem[] = [{ ...FILE_START, kind: 'syntax', message }];
  return { present: true, understood: false, properties: [], problems, bodyLine: 1 };
}

function blockProblem({ document, error }: ParsedYaml, table: LineTable): Problem | undefined {
  if (error) {
    const message = `The frontmatter is not valid YAML: ${error.message}.`;
    return { ...table.position(error.offset), kind: 'syntax', message };
  }
  if (!document?.contents || isMap(document.contents)) return undefined;
  const message = 'The frontmatter must be lines of `key: value`, with a space after the colon.';
  return { line: 2, column: 1, kind: 'syntax', message };
}

function closingProblem(rest: string, line: number): Problem | undefined {
  if (/^---[ \t]*(\n|$)/.test(rest)) return undefined;
  const message = 'The line that closes the frontmatter must be `---` alone.';
  return { line, column: 1, kind: 'syntax', message };
}

/** Without `repairs` the block did not parse, and no span in it can be trusted. */
function propertiesOf(
  { document, value }: ParsedYaml,
  table: LineTable,
  repairs: Repair[] | undefined,
): Property[] {
  if (!isMap(document?.contents)) return [];
  const scalarOf = (node: unknown): Scalar[] => {
    if (!isScalar(node) || node.value === null || !node.range) return [];
    const span = table.span(node.range[0], node.range[1]);
    const text = typeof node.value === 'string' ? node.value : (node.source ?? '');
    const exact =
      repairs?.every(({ line }) => line !== span.line) && !node.type?.startsWith('BLOCK');
    return [exact ? { ...span, text } : { ...span, text, approximate: true }];
  };
  const read = ({ items }: YAMLMap, values: unknown): Property[] =>
    items.flatMap(({ key, value: node }) => {
      if (!isScalar(key) || !key.range) return [];
      const name = String(key.value);
      const property = {
        name,
        key: table.span(key.range[0], key.range[1]),
        value: Object.getOwnPropertyDescriptor(values, name)?.value as unknown,
        scalars: isSeq(node) ? node.items.flatMap(scalarOf) : scalarOf(node),
        extent: table.span(key.range[0], endOf(node) ?? key.range[1]),
      };
      if (values !== value || name !== 'metadata' || !isMap(node) || !isSkillBlock(names))
        return property;
      const own = read(node, property.value).filter((one) => !names.includes(one.name));
      return [property, ...own.map(withItems)];
    });
  const names = Object.keys(value as object);
  return read(document.contents, value);
}

/** A block list's own range runs on over the comments and line end after its last item. */
function endOf(node: unknown): number | undefined {
  if (isPair(node)) return endOf(node.value) ?? endOf(node.key);
  if (isCollection(node) && !node.flow) return endOf(node.items.at(-1));
  return isNode(node) ? node.range?.[1] : undefined;
}
