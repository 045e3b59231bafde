// The hashes of a skill's files, as a person last approved them.
import { SKILLS } from './layout.js';
import { isRegular } from './snapshot.js';
import { hashesOf } from './source-hash.js';
import type { View } from './view.js';

export const MANIFEST = 'skill-manifest.json';

/** With its final slash. Undefined for a file that is in no skill. */
export function skillFolderOf(path: string): string | undefined {
  return path.startsWith(SKILLS) ? /^memory\/skills\/[^/]+\//.exec(path)?.[0] : undefined;
}

function filesOfSkill(view: View, folder: string): string[] {
  return view.files
    .below(folder)
    .filter((path) => path !== folder + MANIFEST && isRegular(view.files.get(path)));
}

export async function manifestText(view: View, folder: string): Promise<string> {
  const files: Record<string, string> = {};
  for (const path of filesOfSkill(view, folder))
    files[path.slice(folder.length)] = (await hashesOf(view, path))[0] ?? '';
  return `${JSON.stringify({ version: 1, files }, undefined, 2)}\n`;
}

export interface Departure {
  path: string;
  how: 'changed' | 'added' | 'removed' | 'unreadable';
}

/** Undefined for a skill without a manifest. */
export async function departuresFrom(view: View, folder: string): Promise<Departure[] | undefined> {
  if (!view.files.has(folder + MANIFEST)) return undefined;
  let listed: Map<string, unknown>;
  try {
    const { files } = JSON.parse(await view.text(folder + MANIFEST)) as { files: object };
    listed = new Map(Object.entries(files).map(([name, hash]) => [folder + name, hash]));
  } catch {
    return [{ path: folder + MANIFEST, how: 'unreadable' }];
  }
  const departures: Departure[] = [];
  for (const path of new Set([...listed.keys(), ...filesOfSkill(view, folder)])) {
    if (!view.files.has(path)) departures.push({ path, how: 'removed' });
    else if (!listed.has(path)) departures.push({ path, how: 'added' });
    else if (!(await hashesOf(view, path)).includes(String(listed.get(path))))
      departures.push({ path, how: 'changed' });
  }
  return departures;
}
