import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';
import { formatBytes } from '../limits.js';
import { decode, isBinary } from '../markdown/encoding.js';
import { toLineFeeds } from '../markdown/position.js';
import { inRaw, isIndexPartName } from '../vault/layout.js';
import type { Screen } from '../vault/screen.js';
import type { Draft } from './draft.js';

export async function draftDiff({ base, writes }: Draft, screen?: Screen): Promise<string> {
  const parts: string[] = [];
  for (const [path, content] of writes) {
    if (
      screen?.hidden.has(path) ||
      screen?.abridged.has(path) ||
      (screen?.rights?.restricted && isIndexPartName(path))
    )
      continue;
    const before = base.files.has(path) ? await base.snapshot.read(path) : undefined;
    if (inRaw(path) && !before && content)
      parts.push(`New source ${path} (${formatBytes(content.bytes.length)})\n`);
    else parts.push(fileDiff({ path, bytes: before }, { path, bytes: content?.bytes }));
  }
  return parts.join('');
}

interface Side {
  path: string;
  bytes: Buffer | undefined;
}

export function fileDiff(before: Side, after: Side): string {
  if ([before, after].some(({ bytes }) => bytes && isBinary(bytes)))
    return `Binary file ${after.path} differs\n`;
  const name = ({ path, bytes }: Side, prefix: string): string =>
    bytes ? `${prefix}/${path}` : '/dev/null';
  const text = ({ bytes }: Side): string => (bytes ? toLineFeeds(decode(bytes).text) : '');
  const options = { context: 3, headerOptions: FILE_HEADERS_ONLY, maxEditLength: 20_000 };
  const patch = createTwoFilesPatch(
    name(before, 'a'),
    name(after, 'b'),
    text(before),
    text(after),
    undefined,
    undefined,
    options,
  );
  return patch ?? `${after.path} differs in too many lines to show\n`;
}
