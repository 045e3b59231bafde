import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { withScratch } from './scratch.js';
import type { Repository } from './repository.js';

const SSH_KEY = /^(?:ssh|ecdsa|sk)-\S+ [A-Za-z0-9+/=]+/;

export function isKey(entry: string): boolean {
  return SSH_KEY.test(entry) || /^[0-9a-f]{40,64}$/i.test(entry.replaceAll(' ', ''));
}

/** `keys` are SSH public keys, or the fingerprints of OpenPGP keys that this machine's keyring has. */
export function isSignedBy(
  repository: Repository,
  commit: string,
  keys: readonly string[],
): Promise<boolean> {
  return withScratch(async (folder) => {
    const signers = join(folder, 'signers');
    writeFileSync(
      signers,
      keys
        .flatMap((key) => SSH_KEY.exec(key)?.[0] ?? [])
        .map((key) => `maintainer ${key}\n`)
        .join(''),
    );
    const args = [
      '-c',
      `gpg.ssh.allowedSignersFile=${signers}`,
      'log',
      '-1',
      '--no-show-signature',
      '--format=%G?%n%GF%n%GP',
      commit,
      '--',
    ];
    const [verdict = '', fingerprint = '', primary = ''] = (
      (await repository.ask(args)) ?? ''
    ).split('\n');
    // For SSH, G means that the key is among the signers. For OpenPGP, the list stands in for trust.
    if (fingerprint.startsWith('SHA256:')) return verdict === 'G';
    const listed = keys.map((key) => key.replaceAll(' ', '').toUpperCase());
    return /^[GU]$/.test(verdict) && [fingerprint, primary].some((one) => listed.includes(one));
  });
}
