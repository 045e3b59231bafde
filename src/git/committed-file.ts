import { spawnSync } from 'node:child_process';
import { placeAt } from './repository.js';

/** A file as the last commit has it. It blocks, for a caller to whom setting up streams would be the larger cost. */
export function committedFile(folder: string, path: string): Buffer | undefined {
  const { status, stdout } = spawnSync('git', ['cat-file', 'blob', `HEAD:./${path}`], {
    ...placeAt(folder),
    maxBuffer: Infinity,
    windowsHide: true,
  });
  return status === 0 ? stdout : undefined;
}
