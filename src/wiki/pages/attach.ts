import { basename } from 'node:path';
import { linkTo } from '../../markdown/escape.js';
import type { Draft } from '../../store/draft.js';
import { changePage } from '../../store/pages/change.js';
import { targetPage, type Target } from '../../store/pages/target.js';
import type { Step, StepContext } from '../../store/steps.js';
import { fileName, isMedia } from '../../vault/layout.js';
import { sourceHash } from '../../vault/source-hash.js';
import { copiesOf } from '../ingest/known-sources.js';
import { locateFile, readSourceFile } from '../ingest/source-file.js';
import { appendTo, regionOf } from '../../store/pages/body-edits.js';

export interface AttachRequest extends Target {
  file: string;
  section?: string;
}

/** A file that raw/ has already is not stored again. Images, sound and video are embedded. */
export async function planAttach(
  context: StepContext,
  request: AttachRequest,
): Promise<Step<{ source: string }>> {
  const { path, title } = await targetPage(context, request);
  const bytes = readSourceFile(locateFile(context.origin, request.file), request.file);
  const source =
    copiesOf(context.view, bytes)[0] ??
    context.naming.sourcePath(basename(request.file), sourceHash(bytes));
  const link = isMedia(source) ? `!${linkTo(source)}` : linkTo(source, fileName(source));
  const apply = (draft: Draft): Promise<void> =>
    changePage(draft, path, async (page) => {
      if (!draft.has(source)) draft.put(source, bytes);
      const text = await draft.text(path);
      if (!text.includes(link))
        await draft.splice(path, [appendTo(regionOf(page, text, request.section), link)]);
    });
  return {
    operation: 'attach',
    title,
    path,
    details: [`File: ${linkTo(source)}`],
    extra: { source },
    apply,
  };
}
