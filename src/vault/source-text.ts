// The text of any source, whatever its format.
import { VaultError } from '../errors.js';
import { LIMITS } from '../limits.js';
import type { FileFacts } from '../markdown/facts.js';
import { hazardsIn } from '../markdown/file-facts.js';
import { withoutSecrets } from '../markdown/hazards/secrets.js';
import { isPacked } from './layout.js';
import { entryOf } from './snapshot.js';
import type { View } from './view.js';

const CONVERTED = { name: 'converted', fanOut: 2 } as const;

export interface SourceText extends Pick<FileFacts, 'secrets' | 'injection'> {
  /** With its secrets masked. */
  text: string;
  title?: string;
  unreadable?: string;
}

export async function sourceText({ snapshot, cache }: View, path: string): Promise<SourceText> {
  const { id } = entryOf(snapshot, path);
  let result = cache.get(CONVERTED, id) as SourceText | undefined;
  if (result) return result;
  try {
    const { convert } = await import('../markdown/convert/convert.js');
    const { format, markdown, title } = await convert(
      path,
      await snapshot.read(path, LIMITS.sourceBytes + 1),
    );
    // The converter escapes what Markdown would take for markup, and that can part a key.
    const hazards = await hazardsIn(markdown.replace(/\\(?=[_*=+-])/g, ''));
    const text = await withoutSecrets(
      hazards.secrets ? markdown.replace(/\\(?=[_*=+-])/g, '') : markdown,
    );
    result = { text, title: title && (await withoutSecrets(title)), ...hazards };
    if (format === 'markdown' || format === 'text') return result;
  } catch (error) {
    if (!(error instanceof VaultError)) throw error;
    result = { text: '', unreadable: error.message };
  }
  cache.set(CONVERTED, id, result);
  return result;
}

/** Its text is not in its bytes, or not within those that a page may have. */
export async function needsConverting(view: View, path: string): Promise<boolean> {
  if (isPacked(path)) return true;
  return (await view.snapshot.read(path, LIMITS.pageBytes + 1)).length > LIMITS.pageBytes;
}
