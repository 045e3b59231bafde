import { isRefusal, type VaultError } from '../errors.js';
import { oneLine } from '../markdown/words.js';

const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33 };

// Styles travel as noncharacters until the text is printed, so that every escape sequence that
// reaches the terminal is ours, and none comes from a page.
const [OPEN, CLOSE] = ['\ufdd0', '\ufdd1'];

export function styled(style: keyof typeof STYLES, text: string): string {
  return `${OPEN}${STYLES[style]}${CLOSE}${text}${OPEN}0${CLOSE}`;
}

export function print(stream: NodeJS.WriteStream, text: string): void {
  if (text === '') return;
  const colour = stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  const shown = text
    .replace(/[\0-\x08\x0b-\x1f\x7f-\x9f]/g, '\ufffd') // eslint-disable-line no-control-regex
    .replace(/\ufdd0(\d\d?)\ufdd1/g, colour ? '\x1b[$1m' : '');
  stream.write(shown.endsWith('\n') ? shown : `${shown}\n`);
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, undefined, process.stdout.isTTY ? 2 : 0)}\n`);
}

export function printNotices(notices: unknown): void {
  for (const notice of Array.isArray(notices) ? notices : [])
    print(process.stderr, `${styled('yellow', 'note:')} ${String(notice)}`);
}

/** Returns the exit status: 1 for a refused change, 2 for a wrong call or a failure. */
export function printFailure({ code, message, details, cause }: VaultError, json: boolean): number {
  if (json) printJson({ error: { code, message, ...details } });
  else {
    printNotices(details.notices);
    print(process.stderr, `${styled('red', 'error:')} ${message}`);
  }
  if (code === 'internal' && process.env.VAULT_DEBUG) console.error(cause);
  return isRefusal(code) ? 1 : 2;
}

/** Labels and values in two columns. */
export function aligned(rows: readonly (readonly [string, string])[]): string {
  const width = Math.max(...rows.map(([label]) => label.length));
  return rows.map(([label, value]) => `${styled('dim', label.padEnd(width))}  ${value}`).join('\n');
}

export function table(head: readonly string[], rows: readonly (readonly string[])[]): string {
  const cells = [head, ...rows].map((row) => row.map(oneLine));
  const widths = head.map((_, at) =>
    cells.reduce((most, row) => Math.max(most, row[at]?.length ?? 0), 0),
  );
  const [first = '', ...others] = cells.map((row) =>
    row
      .map((cell, at) => cell.padEnd(widths[at] ?? 0))
      .join('  ')
      .trimEnd(),
  );
  return [styled('dim', first), ...others].join('\n');
}
