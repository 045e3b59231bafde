// A page's prose, cut into what can be true or false by itself: sentences, list items and table rows.
import { linesOutsideFences } from './fences.js';
import { splitLines } from './position.js';

const LONGEST = 400;
/** A question, a lead-in, an example or a pointer. */
const NO_CLAIM = /[?？:：][\s*_)"]*$|^\W*(?:(?:for )?example|e\.g|see|for more)\b/i;
const ITEM = /^(?:[-*+]|\d+[.)]) +(?:\[.\] )?/;
const SENTENCE_END =
  /(?<=[^.\s]{2}[.!?][*_")”]{0,3}|\d\.)(?<!\b(?:e\.g|i\.e|vs|etc|al|Dr|Mrs?|Ms|No|Fig|approx)\.)\s+(?=[^a-z\s])|(?<=[。！？；])\s*/g;

interface Statement {
  line: number;
  text: string;
  /** The heading above it. */
  heading: string;
  /** The first line of its paragraph, list or table. */
  block: number;
  /** It is a table's cell, with the names of its row and column. */
  cell?: true;
}

export function statementsIn(text: string, bodyLine: number): Statement[] {
  const visible = text.replace(/<!--[^]*?-->|%%[^]*?%%|\$\$[^]*?\$\$/g, (hidden) =>
    hidden.replace(/[^\n]/g, ''),
  );
  const found: Statement[] = [];
  let [paragraph, first, heading, block, last] = ['', 0, '', 0, 0];
  let columns: string[] | undefined;
  const close = (): void => {
    let line = first;
    let from = 0;
    for (const sentence of paragraph.split(SENTENCE_END)) {
      const at = paragraph.indexOf(sentence, from);
      for (
        let place = paragraph.indexOf('\n', from);
        place >= 0 && place < at;
        place = paragraph.indexOf('\n', place + 1)
      )
        line++;
      from = at;
      if (sentence.length > 5 && sentence.length <= LONGEST && !NO_CLAIM.test(sentence))
        found.push({ line, text: sentence.replaceAll('\n', ' '), heading, block });
    }
    paragraph = '';
  };
  for (const { line, text: whole } of linesOutsideFences(splitLines(visible))) {
    const own = whole.replace(/^[\s>]*(\[!\w+\].*)?/, '').trimEnd();
    if (line < bodyLine || own === '' || /^\[[^\]]+\]: /.test(own)) continue;
    const [isRow, isHeading, parted] = [own.startsWith('|'), /^#{1,6} /.test(own), line > last + 1];
    if (parted || isRow || isHeading || ITEM.test(own)) close();
    if (parted) [block, columns] = [line, undefined];
    last = line;
    if (isHeading) heading = own.replace(/^#+ /, '');
    else if (isRow) {
      const cells = own
        .split(/(?<!\\)\|(?![^[\]]{0,200}\]\])/)
        .slice(1)
        .map((cell) => cell.trim());
      const names = columns;
      columns ??= cells;
      for (const [at, cell] of cells.entries())
        if (names && at > 0 && /[\p{L}\d]/u.test(cell) && cell.length < 80)
          found.push({
            line,
            text: `${cells[0] ?? ''}${/^values?$/i.test(names[at] ?? '') ? '' : ` ${names[at] ?? ''}`}: ${cell}`,
            heading,
            block,
            cell: true,
          });
    } else {
      if (paragraph === '') first = line;
      paragraph += (paragraph && '\n') + own.replace(ITEM, '');
    }
  }
  close();
  return found;
}
