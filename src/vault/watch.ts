// Lets a vault that stays open know that nothing has changed, without asking git. Linux queues an
// event before the write that causes it returns, so none can be missed by a later call. Other
// systems and network disks promise no such thing, and there git is asked every time.
import { existsSync, readdirSync, statfsSync, statSync, watch, type FSWatcher } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { ignoredAmong, settingsFiles } from '../git/ignores.js';
import type { Repository } from '../git/repository.js';
import { indexVersion } from '../git/trees.js';
import { CACHE } from './layout.js';
import type { View } from './view.js';
import { statOf } from './disk.js';
import { NEVER_ENTERED } from './work-tree.js';

/** ext, XFS, Btrfs, ZFS, F2FS, tmpfs and overlayfs. */
const LOCAL_DISKS = [0xef53, 0x58465342, 0x9123683e, 0x2fc12fc1, 0xf2f52010, 0x1021994, 0x794c7630];
/** Watches are a limited resource, shared with the user's editor. */
const MOST_FOLDERS = 2000;
/** Past this many events, the system may have dropped one about a folder. */
const MOST_EVENTS = 5000;
const IDLE_MILLISECONDS = 30 * 60_000;

export interface Held {
  repository: Repository | undefined;
  view: View;
}

interface Cover {
  watchers: Map<string, FSWatcher>;
  /** Folders that are not watched within, because git lists nothing in them. */
  skipped: string[];
  /** What is looked at on every call instead, and how it stood. */
  outside: string[];
  stamp: string;
  events: number;
}

export class WorkTreeWatch {
  private cover?: Cover;
  private covering?: Promise<void>;
  private last?: Held & { index?: string };
  private reading?: { cover: Cover; events: number; index?: string; view: Promise<View> };
  private calls = 0;
  private readonly idle = setTimeout(() => this.close(), IDLE_MILLISECONDS).unref();

  constructor(private readonly root: string) {}

  /** What `read` gave last, if it would give the same again. */
  async held(): Promise<Held | undefined> {
    this.idle.refresh();
    // Events are collected between two turns of the event loop.
    await nextTurn();
    await nextTurn();
    if (this.cover && this.cover.stamp !== stampOf(this.cover.outside)) this.close();
    const { last } = this;
    return last?.index === (last?.repository && indexVersion(last.repository)) ? last : undefined;
  }

  /** A program that asks only once is spared the watching. */
  async read(repository: Repository | undefined, readView: () => Promise<View>): Promise<View> {
    if (this.calls++ > 0 && process.platform === 'linux')
      await (this.covering ??= this.watchAll(repository));
    const { cover } = this;
    const [events, index] = [cover?.events, repository && indexVersion(repository)];
    // Calls at once share a reading, unless something has changed since it began.
    const { reading } = this;
    const shared =
      reading && reading.cover === cover && reading.events === events && reading.index === index;
    const viewing = shared ? reading.view : readView();
    this.reading = cover && { cover, events: cover.events, index, view: viewing };
    const view = await viewing.finally(() => {
      if (this.reading?.view === viewing) this.reading = undefined;
    });
    if (cover?.skipped.some((folder) => view.files.below(folder).length > 0)) this.close();
    if (cover && cover === this.cover && cover.events === events)
      this.last = { repository, view, index };
    return view;
  }

  private async watchAll(repository: Repository | undefined): Promise<void> {
    const outside = [this.root, ...(repository ? await settingsFiles(repository) : [])];
    const stamp = stampOf(outside);
    const cover: Cover = { watchers: new Map(), skipped: [], outside, stamp, events: 0 };
    try {
      for (let level = ['']; level.length > 0;) {
        const inner = level.flatMap((folder) => this.watchOne(cover, folder));
        const ignored = new Set(
          repository && inner.length > 0
            ? await ignoredAmong(repository, inner)
            : inner.filter((folder) => NEVER_ENTERED.test(folder)),
        );
        cover.skipped.push(...ignored);
        level = inner.filter((folder) => !ignored.has(folder));
      }
      // A folder that came meanwhile may be missing.
      if (cover.events === 0) this.cover = cover;
      else this.covering = undefined;
    } catch {
      // It cannot be watched, and is not tried again until the vault has been idle.
    }
    if (this.cover !== cover) for (const watcher of cover.watchers.values()) watcher.close();
  }

  /** Returns the folders in it. */
  private watchOne(cover: Cover, folder: string): string[] {
    const place = join(this.root, folder);
    if (cover.watchers.size >= MOST_FOLDERS || !LOCAL_DISKS.includes(statfsSync(place).type))
      throw new Error(`${place} cannot be watched.`);
    const watcher = watch(place, { persistent: false }, (_, name) =>
      this.notice(cover, folder + (name ?? '')),
    );
    cover.watchers.set(
      folder,
      watcher.on('error', () => this.close()),
    );
    if (folder !== '' && existsSync(join(place, '.git'))) {
      cover.skipped.push(folder);
      return [];
    }
    return readdirSync(place, { withFileTypes: true })
      .filter((entry) => entry.isDirectory() && entry.name !== '.git')
      .map(({ name }) => `${folder}${name}/`)
      .filter((inner) => inner !== CACHE);
  }

  private notice(cover: Cover, path: string): void {
    if (`${path}/` === CACHE) return;
    this.last = undefined;
    const reshapes =
      ++cover.events > MOST_EVENTS ||
      /(^|\/)\.git(ignore)?$/.test(path) ||
      cover.watchers.has(`${path}/`) ||
      statOf(join(this.root, path))?.isDirectory();
    if (reshapes && cover === this.cover) this.close();
  }

  private close(): void {
    for (const watcher of this.cover?.watchers.values() ?? []) watcher.close();
    this.cover = this.covering = this.last = undefined;
  }
}

/** Of a folder, only which one it is. */
function stampOf(files: readonly string[]): string {
  const stamps = files.map((file) => {
    const stats = existsSync(file) ? statSync(file) : undefined;
    return stats?.isFile() ? [stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs] : stats?.ino;
  });
  return JSON.stringify(stamps);
}
