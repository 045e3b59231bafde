import { mergeByLines } from '../git/merge.js';
import { decode, encode, isBinary } from '../markdown/encoding.js';
import { withOurBlock } from '../markdown/marked-block.js';
import { mapThree, type LineMerge, type Three } from '../markdown/merge/keyed.js';
import { mergeIndex, mergeLog } from '../markdown/merge/lists.js';
import { mergePage } from '../markdown/merge/properties.js';
import { toLineFeeds } from '../markdown/position.js';
import { lineEndOf } from '../markdown/splice.js';
import { INDEX, inRaw, isIndexPartName, isLog, isMarkdown } from '../vault/layout.js';

/** Merges three versions of a vault's file by what it is. Our encoding and line ends are kept. */
export async function mergeFile(
  path: string,
  files: Three<Buffer>,
  byLines: LineMerge = mergeByLines,
): Promise<{ bytes: Buffer; conflict: boolean }> {
  const { base, ours, theirs } = files;
  if (ours.equals(theirs) || base.equals(theirs)) return { bytes: ours, conflict: false };
  if (base.equals(ours)) return { bytes: theirs, conflict: false };
  if (inRaw(path) || [base, ours, theirs].some(isBinary)) return { bytes: ours, conflict: true };

  const decoded = mapThree(files, decode);
  const texts = withOurBlock(mapThree(decoded, ({ text }) => toLineFeeds(text)));
  const index = path === INDEX || (isIndexPartName(path) && /^type: *["']?index/m.test(texts.ours));
  const merge = isLog(path)
    ? mergeLog
    : index
      ? mergeIndex
      : isMarkdown(path)
        ? mergePage
        : undefined;
  const { text, conflict } =
    texts.ours === texts.theirs
      ? { text: texts.ours, conflict: false }
      : await (merge?.(texts, byLines) ?? byLines(texts));
  // A legacy code page might not hold what the other side wrote.
  // Nor might plain Unicode hold the other side's stray byte.
  const form =
    decoded.ours.encoding === 'windows-1252' || decoded.theirs.encoding === 'damaged-utf-8'
      ? decoded.theirs
      : decoded.ours;
  return {
    bytes: encode({ ...form, text: text.replaceAll('\n', lineEndOf(decoded.ours.text)) }),
    conflict,
  };
}
