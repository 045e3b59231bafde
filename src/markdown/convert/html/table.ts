import { escapeLineStart } from '../syntax.js';
import { type Element, findAll, findNamed, HEADINGS, textOf, without } from './elements.js';
import { InlineText } from './inline.js';

const WIDEST_SPAN = 50;
const LONGEST_PLAIN_CELL = 1000;

/** Returns nothing for a table that lays out a page, whose cells are better read as blocks. */
export function dataTable(table: Element): string[] | undefined {
  const rows = findNamed(table, 'tr').map((row) => findAll(row, isCell));
  if (isLayout(table, rows)) return undefined;
  const grid = toGrid(rows).filter((row) => row.some(Boolean));
  const [header, ...body] = grid;
  // The caption and any stray text, which a browser also shows above the table.
  const outside = escapeLineStart(InlineText.oneLine(without(table, isCell)));
  if (!header) return [outside];
  // Readers pad short rows but cut long ones, so only the header needs the full width.
  const width = grid.reduce((widest, row) => Math.max(widest, row.length), 0);
  const padded = Array.from({ length: width }, (_, column) => header[column] ?? '');
  const lines = [padded, padded.map(() => '---'), ...body].map((row) => `| ${row.join(' | ')} |`);
  return [outside, lines.join('\n')];
}

function isCell({ name }: Element): boolean {
  return name === 'td' || name === 'th';
}

function isLayout(table: Element, rows: Element[][]): boolean {
  if (table.attributes.get('role') === 'presentation') return true;
  if (rows.length < 2 || rows.every((cells) => cells.length < 2)) return true;
  if (findAll(table, ({ name }) => name === 'table' || name === 'pre').length > 0) return true;
  const cells = rows.flat();
  if (cells.length !== findAll(table, isCell).length) return true;
  if (cells.some(({ name }) => name === 'th')) return false;
  if (findAll(table, ({ name }) => HEADINGS.has(name)).length > 0) return true;
  return cells.some((cell) => textOf(cell).length > LONGEST_PLAIN_CELL);
}

/** Markdown has no merged cells: blanks keep the later ones under their headers. */
function toGrid(rows: Element[][]): string[][] {
  const takenUntilRow: number[] = [];
  return rows.map((cells, row) => {
    const texts: string[] = [];
    for (const cell of cells) {
      while (texts.length < WIDEST_SPAN && (takenUntilRow[texts.length] ?? 0) > row) texts.push('');
      const text = InlineText.oneLine(cell).replaceAll('|', '\\|');
      for (let offset = 0; offset < span(cell, 'colspan'); offset++) {
        takenUntilRow[texts.length] = row + span(cell, 'rowspan');
        texts.push(offset === 0 ? text : '');
      }
    }
    return texts;
  });
}

function span(cell: Element, attribute: string): number {
  const count = Number.parseInt(cell.attributes.get(attribute) ?? '', 10);
  return count > 1 ? Math.min(count, WIDEST_SPAN) : 1;
}
