// What the hooks of one agent session tell each other. Each note is a file named after its key, so
// that hooks need no lock, and one that fires twice leaves one note.
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { systemCode } from '../errors.js';
import { digest } from '../vault/cache.js';
import { statOf } from '../vault/disk.js';
import { userFolder } from '../vault/user-folders.js';

const KEPT_MILLISECONDS = 14 * 86_400_000;

type Kind =
  | 'edit'
  | 'commit'
  | 'saving'
  | 'saved'
  /** A file in raw/ that the session itself made. */
  | 'made'
  /** The vault's last commit when the work began. */
  | 'base'
  | 'wrote'
  | 'asked'
  | 'recalled'
  | 'told'
  | 'waiting'
  | 'unbriefed';

export interface Note {
  name: string;
  text: string;
  time: number;
}

export class SessionNotes {
  private readonly folder: string;

  constructor(session: string) {
    this.folder = join(userFolder('cache'), 'sessions', digest(session).slice(0, 20));
  }

  /** False if that note was there already. Without a disk to keep notes on, everything is new. */
  add(kind: Kind, text: string, key = text): boolean {
    try {
      mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      writeFileSync(this.fileOf(kind, key), text, { flag: 'wx' });
      return true;
    } catch (error) {
      return systemCode(error) !== 'EEXIST';
    }
  }

  has(kind: Kind, key = ''): boolean {
    return existsSync(this.fileOf(kind, key));
  }

  /** Oldest first. */
  all(kind: Kind): Note[] {
    const names = existsSync(this.folder) ? readdirSync(this.folder) : [];
    const notes = names
      .filter((name) => name.startsWith(`${kind}-`))
      .flatMap((name) => {
        try {
          const file = join(this.folder, name);
          return { name, text: readFileSync(file, 'utf8'), time: statOf(file)?.mtimeMs ?? 0 };
        } catch {
          return [];
        }
      });
    return notes.sort((a, b) => a.time - b.time);
  }

  /** Removes them, and returns those that no other hook took first. */
  take(kind: Kind): Note[] {
    return this.all(kind).filter(({ name }) => {
      try {
        unlinkSync(join(this.folder, name));
        return true;
      } catch {
        return false;
      }
    });
  }

  drop(kind: Kind, key: string): void {
    rmSync(this.fileOf(kind, key), { force: true });
  }

  pruneOldSessions(): void {
    const sessions = dirname(this.folder);
    for (const name of existsSync(sessions) ? readdirSync(sessions) : []) {
      const age = Date.now() - (statOf(join(sessions, name))?.mtimeMs ?? Infinity);
      if (age > KEPT_MILLISECONDS) rmSync(join(sessions, name), { recursive: true, force: true });
    }
  }

  private fileOf(kind: Kind, key: string): string {
    return join(this.folder, `${kind}-${digest(key).slice(0, 20)}`);
  }
}
