// The record of what was forgotten. It names the page, and says nothing of what the page said.
import { mapInBatches, remembered } from '../collections.js';
import { jsonLines } from '../markdown/json-lines.js';
import { fromText } from './derived.js';
import type { View } from './view.js';

export const RECEIPTS = 'forgotten';
export const PURGED_TRAILER = 'Purged';

export interface Receipt {
  time: string;
  id: string;
  path: string;
  actor: string;
  reason: string;
  /** Of a fact. */
  writer?: string;
  purged?: true;
}

export function ownLogsOf(view: View, kind: string): string[] {
  return view.files
    .below('memory/logs/')
    .filter((path) => path.startsWith(`memory/logs/${kind}-`) && path.endsWith('.jsonl'));
}

export async function receiptsIn(view: View): Promise<Receipt[]> {
  const texts = await mapInBatches(ownLogsOf(view, RECEIPTS), (path) => view.exactText(path));
  return texts
    .flatMap((text) => jsonLines<Receipt>(text))
    .filter((one): one is Receipt => typeof one.path === 'string' && typeof one.actor === 'string');
}

const PATHS = fromText<string[]>(
  { name: RECEIPTS, fanOut: 0 },
  (text) => jsonLines<Receipt>(text).flatMap(({ path }) => path ?? []),
  () => [],
);
const known = new WeakMap<View, Promise<Set<string>>>();

export function forgottenPaths(view: View): Promise<Set<string>> {
  return remembered(
    known,
    view,
    async () =>
      new Set(
        (await mapInBatches(ownLogsOf(view, RECEIPTS), (path) => view.derive(path, PATHS))).flat(),
      ),
  );
}
