import { VaultError } from '../errors.js';
import { formatBytes, LIMITS } from '../limits.js';
import { decode } from '../markdown/encoding.js';
import type { Heading } from '../markdown/facts.js';
import { MASK, withoutSecrets } from '../markdown/hazards/secrets.js';
import { parsePage } from '../markdown/page.js';
import { splitLines, toLineFeeds } from '../markdown/position.js';
import { sectionsOf } from '../markdown/sections.js';
import { isMedia } from '../vault/layout.js';
import { entryOf, isRegular } from '../vault/snapshot.js';
import { resolveReference, type Origin } from '../vault/reference.js';
import { allowing } from '../vault/safeguards.js';
import { oneSection } from '../vault/section-lookup.js';
import type { View } from '../vault/view.js';

/** About 25,000 tokens: more than that, nobody asked for. */
const MOST_CHARACTERS = 100_000;

export interface ReadRequest {
  ref: string;
  section?: string;
  lines?: string;
  outline?: boolean;
  encoding?: string;
}

export interface Reading {
  path: string;
  /** The file's git blob id. */
  hash: string;
  content: string;
  line: number;
  endLine: number;
  totalLines: number;
  /** Present when the content was cut: the `lines` that continue it. */
  next?: string;
  outline?: { level: number; heading: string; line: number; endLine: number }[];
}

export async function read(
  view: View,
  origin: Origin,
  request: ReadRequest,
  notify: (notice: string) => void,
): Promise<Reading> {
  const { path, fragment } = await resolveReference(view, origin, request.ref);
  const hash = entryOf(view, path).id;
  const exact = await textOf(view, path, request.encoding, notify);
  const text = await withoutSecrets(exact, allowing(view.policy, 'secret'));
  if (text !== exact)
    notify(`${path} holds a secret, which is shown as ${MASK.repeat(3)}. \`scan\` says where.`);
  const lines = splitLines(text);
  const section = request.section ?? (fragment?.startsWith('^') ? undefined : fragment);
  const sections =
    section !== undefined || request.outline
      ? sectionsOf(await headingsOf(view, path, text), lines.length)
      : [];
  const whole = { path, hash, line: 1, endLine: lines.length, totalLines: lines.length };
  if (request.outline) {
    const outline = sections.map(({ heading: { level, text, line }, end }) => ({
      level,
      heading: text,
      line,
      endLine: end - 1,
    }));
    const content = outline.map(
      ({ level, heading, line, endLine }) =>
        `${'#'.repeat(level)} ${heading} (${line}-${endLine})\n`,
    );
    return { ...whole, content: content.join(''), outline };
  }

  let [first, last] = [1, lines.length];
  if (request.lines !== undefined) [first, last] = lineRange(request.lines, path, lines.length);
  else if (section !== undefined) {
    const { heading, end } = oneSection(sections, section, path);
    [first, last] = [heading.line, end - 1];
  }
  let [endLine, size] = [first, lines[first - 1]?.length ?? 0];
  while (endLine < last && (size += (lines[endLine]?.length ?? 0) + 1) <= MOST_CHARACTERS)
    endLine++;
  if (first === 1 && endLine >= lines.length) return { ...whole, content: text };
  const content = `${lines.slice(first - 1, endLine).join('\n')}\n`;
  if (endLine === last) return { ...whole, content, line: first, endLine };
  notify(
    `Cut after line ${endLine} of ${lines.length}. Read on with --lines ${endLine + 1}-${last}.`,
  );
  return { ...whole, content, line: first, endLine, next: `${endLine + 1}-${last}` };
}

/** A file as it is, unless it holds a secret. */
export async function bytesToShow(view: View, path: string): Promise<Buffer> {
  if (!isRegular(entryOf(view, path)))
    throw new VaultError(
      'outside_vault',
      `${path} is a symbolic link or submodule, which is never followed.`,
    );
  const secrets = isMedia(path) ? [] : ((await view.fileFacts(path)).secrets ?? []);
  if (!secrets.every(({ id }) => allowing(view.policy, 'secret')(id)))
    throw new VaultError(
      'forbidden',
      `${path} holds a secret, so it is not handed out. \`read\` gives its text without that.`,
    );
  const bytes = await view.snapshot.read(path, LIMITS.sourceBytes + 1);
  if (bytes.length <= LIMITS.sourceBytes) return bytes;
  throw new VaultError(
    'too_large',
    `${path} is larger than the limit of ${formatBytes(LIMITS.sourceBytes)}.`,
  );
}

async function textOf(
  view: View,
  path: string,
  encoding: string | undefined,
  notify: (notice: string) => void,
): Promise<string> {
  const page = view.isPage(path);
  const limit = page ? LIMITS.pageBytes : LIMITS.sourceBytes;
  const bytes = await view.snapshot.read(path, limit + 1);
  if (bytes.length > limit)
    throw new VaultError('too_large', `${path} is larger than the limit of ${formatBytes(limit)}.`);
  if (bytes.length === 0 || (page && !encoding && !(await view.fileFacts(path)).binary))
    return toLineFeeds(decode(bytes).text);
  const { convert } = await import('../markdown/convert/convert.js');
  const { markdown, notices } = await convert(path, bytes, { encoding });
  notices.forEach((notice) => notify(notice));
  return markdown;
}

async function headingsOf(view: View, path: string, text: string): Promise<Heading[]> {
  const facts = view.isPage(path) ? (await view.page(path)).facts : undefined;
  return facts?.prose ? facts.headings : (await parsePage(text)).headings;
}

function lineRange(range: string, path: string, count: number): [number, number] {
  const [, from, dash, to] = /^\s*(\d+)\s*([-–:,]|\.\.)?\s*(\d*)\s*$/.exec(range) ?? [];
  const [first, last] = [Number(from), to ? Number(to) : dash ? Infinity : Number(from)];
  if (!(first >= 1 && last >= first))
    throw new VaultError(
      'invalid_input',
      `"${range}" is not a range of lines. Write it as 10-40, 10- or 10.`,
    );
  if (first > count) throw new VaultError('invalid_input', `${path} has only ${count} lines.`);
  return [first, Math.min(last, count)];
}
