import { randomBytes } from 'node:crypto';
import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** Readers see the old content or the new, never a part. Writers need no lock: the last one wins. */
export function writeWhole(file: string, content: string | Buffer, mode?: number): void {
  const temporary = join(dirname(file), `.${randomBytes(6).toString('hex')}`);
  try {
    writeFileSync(temporary, content, { mode });
    renameSync(temporary, file);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}
