import { join } from 'node:path';
import { cutToBytes, nameKey, slugify } from '../markdown/words.js';
import { digest } from '../vault/cache.js';
import { inWiki } from '../vault/layout.js';
import type { View } from '../vault/view.js';
import { statOf } from '../vault/disk.js';
import type { Versions } from './versions.js';

/** Chooses names that are free in every version of the vault, and on disk. */
export class Naming {
  private readonly views: View[];
  private readonly chosen = new Set<string>();

  constructor(
    private readonly root: string,
    { work, staged, committed }: Versions,
  ) {
    this.views = [...new Set([work.whole, staged, committed])];
  }

  /** The wiki page that has this title. */
  async titled(title: string): Promise<string | undefined> {
    const names = await Promise.all(this.views.map((view) => view.names()));
    return names.flatMap((own) => own.titled(title)).find(inWiki);
  }

  /** No other page has the id either, so a short link to either stays unambiguous. */
  pagePath(folder: string, title: string, seed: string): string {
    return this.free(folder, slugify(title), '.md', seed);
  }

  /** The file's own name, made safe for every system and for a wikilink. */
  sourcePath(name: string, seed: string): string {
    const safe = name
      .normalize('NFC')
      .replace(/[<>:"/|?*\\#^[\]`$%\p{Cc}\ufffd]+/gu, '-')
      .replace(/^[.\s-]+|[.\s]+$/g, '');
    const [, stem = '', extension = ''] = /^(.*?)-?(\.\w{1,10})?$/.exec(safe) ?? [];
    const usable = /^(con|prn|aux|nul|com\d|lpt\d|git~1)? *(\.|$)/i.test(stem)
      ? `source-${stem}`.replace(/-$/, '')
      : stem;
    return this.free('raw/', cutToBytes(usable, 180).trim(), extension, seed);
  }

  /** A suffix comes from the seed, never from a counter, so that two clones do not pick the same. */
  private free(folder: string, stem: string, extension: string, seed: string): string {
    const isTaken = (name: string): boolean =>
      this.chosen.has(name) ||
      statOf(join(this.root, folder, name)) !== undefined ||
      this.views.some((view) =>
        view.resolver
          .named(name)
          .some((path) => view.isPage(path) || nameKey(path) === nameKey(folder + name)),
      );
    let name = stem + extension;
    for (let salt = digest(seed); isTaken(name); salt = digest(salt))
      name = `${stem}-${salt.slice(0, 6)}${extension}`;
    this.chosen.add(name);
    return folder + name;
  }
}
