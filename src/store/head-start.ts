// The slow parts of a commit, which git does on another core while the change is planned and judged.
// Neither can fail a write: what is not done here is done in its turn.
import { randomBytes } from 'node:crypto';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryIndex } from '../git/commit.js';
import type { EntryUpdates } from '../git/listing.js';
import type { Repository } from '../git/repository.js';
import { LONG_LOG_BYTES } from '../limits.js';
import { LOG } from '../vault/layout.js';
import type { Workspace } from '../vault/workspace.js';
import type { Drafts } from './versions.js';

/** For the holder of the lock. */
export class HeadStart {
  /** A temporary index that holds the last commit. */
  readonly index: Promise<string | undefined>;
  /** Blobs of the next commit that are stored already. If it is refused, git prunes them in time. */
  stored: Promise<EntryUpdates> = Promise.resolve(new Map());
  private readonly repository: Repository;
  private readonly folder: string;

  constructor(workspace: Workspace, head: string | undefined) {
    this.repository = workspace.requireRepository();
    this.folder = join(workspace.stateFolder, 'ahead');
    this.index = this.inFile(async (file) => {
      await temporaryIndex(this.repository, file, head);
      return file;
    });
  }

  storeLongLog({ work, committed }: Drafts): void {
    const content = committed.writes.get(LOG);
    const long = content && content.bytes.length > LONG_LOG_BYTES;
    if (!long || !work.writes.get(LOG)?.bytes.equals(content.bytes)) return;
    const path = this.repository.location.prefix + LOG;
    this.stored = this.inFile((file) => {
      writeFileSync(file, content.bytes);
      return this.repository.ask(['hash-object', '-w', `--path=${path}`, file]);
    }).then((id) => new Map(id ? [[LOG, { id, mode: content.mode }]] : []));
  }

  async end(): Promise<void> {
    await Promise.all([this.index, this.stored]);
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }

  /** The name is new, because the git of a writer that was killed may still be at work. */
  private async inFile<T>(use: (file: string) => Promise<T>): Promise<T | undefined> {
    try {
      mkdirSync(this.folder, { recursive: true });
      return await use(join(this.folder, randomBytes(6).toString('hex')));
    } catch {
      return undefined;
    }
  }
}
