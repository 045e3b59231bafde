// remark takes quadratic time over many kinds of text, and minutes over a large page. So each page
// has an allowance, counted and never timed, so that it is read alike on every machine.

/** About four seconds of a slow core, in the worst case. */
const MICROSECONDS = 4_000_000;
const MARK = /[\n[\]*_<`|]/g;

export class Allowance {
  private left = MICROSECONDS;

  /** Whether remark may have this text, which is then paid for. */
  covers(text: string): boolean {
    let cost = 300 + text.length * 3;
    let marks = 0;
    MARK.lastIndex = 0;
    while (cost <= this.left && MARK.test(text)) cost += 40 + ++marks / 5;
    if (cost > this.left) return false;
    this.left -= cost;
    return true;
  }
}
