// remark takes quadratic time over many kinds of text, and minutes over a large page. So each page
// has an allowance, counted and never timed, so that it is read alike on every machine.
import { lineAt } from './position.js';

/** All in microseconds of a slow core, in the worst case. */
const ALLOWANCE = 4_000_000;
const COSTS = { call: 300, character: 3, line: 100, mark: 40, pairOfMarks: 0.2 };

const MARK = /[[\]*_<`]/g;
const DELIMITER_ROW = /^ {0,3}\|? *:?-+:? *(\| *:?-+:? *)+\|? *$|^\| *:?-+:? *\|? *$/;

export class Allowance {
  private left = ALLOWANCE;

  /** Whether remark may have this text, which is then paid for. */
  covers(text: string): boolean {
    let cost = COSTS.call + text.length * COSTS.character;
    // Marks are weighed against the others in their paragraph, list item or table row.
    let [inBlock, inAll, previous] = [0, 0, ''];
    let within: 'table' | 'numbered list' | undefined;
    for (let at = 0; at < text.length && cost <= this.left; at += previous.length + 1) {
      const line = lineAt(text, at);
      if (line.trim() === '') within = undefined;
      else if (DELIMITER_ROW.test(line) && cellsIn(line) === cellsIn(previous)) within = 'table';
      else if (/^ {0,3}1[.)] +\S/.test(line)) within = 'numbered list';
      else if (within === 'table' && !line.includes('|')) within = undefined;
      const numbered = within === 'numbered list' && /^\d{1,9}[.)] /.test(line);
      if (within === 'table' || numbered || /^\s*$|^ {0,3}([-*+] +\S|#{1,6} )/.test(line))
        inBlock = 0;

      const marks = 1 + (line.match(MARK)?.length ?? 0);
      cost += COSTS.line + marks * (COSTS.mark + (inBlock + marks / 2) * COSTS.pairOfMarks);
      if (within === 'table') cost += cellsIn(line) * COSTS.line;
      // An underlined heading has all that came before it moved along.
      if (/^[ >]*(=+|-+) *$/.test(line)) cost += inAll * COSTS.pairOfMarks * 2;
      [inBlock, inAll, previous] = [inBlock + marks, inAll + marks, line];
    }
    if (cost > this.left) return false;
    this.left -= cost;
    return true;
  }
}

function cellsIn(row: string): number {
  return row
    .trim()
    .replace(/^\||\|$/g, '')
    .split(/(?<!\\)\|/).length;
}
