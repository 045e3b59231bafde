/** Lines and columns start at 1 and do not depend on the encoding or the line ends. */
export interface Position {
  line: number;
  column: number;
}

/** The end is exclusive. */
export interface Span extends Position {
  endLine: number;
  endColumn: number;
}

export const FILE_START: Position = { line: 1, column: 1 };

export function toLineFeeds(text: string): string {
  return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
}

/** The lines of a text. A final line end does not begin another line. */
export function splitLines(text: string): string[] {
  const lines = toLineFeeds(text).split('\n');
  if (lines.at(-1) === '') lines.pop();
  return lines;
}

/** From an offset to the next line feed. */
export function lineAt(text: string, at: number): string {
  const end = text.indexOf('\n', at);
  return text.slice(at, end < 0 ? text.length : end);
}

/** Converts between offsets and positions in one text. */
export class LineTable {
  private readonly starts = [0];

  constructor(private readonly text: string) {
    if (text.includes('\r')) {
      for (const end of text.matchAll(/\r\n?|\n/g)) this.starts.push(end.index + end[0].length);
    } else {
      for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1))
        this.starts.push(at + 1);
    }
  }

  offset(line: number, column = 1): number {
    return Math.min((this.starts[line - 1] ?? this.text.length) + column - 1, this.text.length);
  }

  position(offset: number): Position {
    let low = 0;
    let high = this.starts.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((this.starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - (this.starts[low] ?? 0) + 1 };
  }

  span(start: number, end: number): Span {
    const { line, column } = this.position(start);
    const last = this.position(end);
    return { line, column, endLine: last.line, endColumn: last.column };
  }

  range(span: Span): [number, number] {
    return [this.offset(span.line, span.column), this.offset(span.endLine, span.endColumn)];
  }

  slice(span: Span): string {
    return this.text.slice(...this.range(span));
  }
}
