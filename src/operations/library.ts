import { resolve } from 'node:path';
import { existingFolder } from '../vault/locate.js';
import { OPERATIONS, type Input, type OperationName, type Result } from './all.js';
import type { Operation } from './operation.js';
import { perform, type Session } from './perform.js';

type Method<Name extends OperationName> =
  Record<string, never> extends Input<Name>
    ? (input?: Input<Name>) => Promise<Result<Name>>
    : (input: Input<Name>) => Promise<Result<Name>>;

/** One method for each command. It takes one object, and returns what `--json` prints. */
export type Vault = {
  readonly [Name in Exclude<OperationName, 'mergeDriver' | 'preReceive'>]: Method<Name>;
};

/** Opens the vault at or above `folder`, or a plain folder of Markdown. Every call sees the files afresh. */
export function openVault(folder = '.'): Promise<Vault> {
  return new Promise((done) => {
    const start = existingFolder(folder);
    const session: Session = { folder: start, cwd: start, caches: new Map(), watches: new Map() };
    const methods = Object.entries<Operation>(OPERATIONS)
      .filter(([, { internal }]) => !internal)
      .map(([name, operation]) => [
        name,
        async (input: unknown = {}) => (await perform(operation, input, session)).result,
      ]);
    done(Object.fromEntries(methods) as Vault);
  });
}

/** Makes a vault, and its folder if need be. */
export async function initVault(
  folder: string,
  input: Omit<Input<'init'>, 'dir' | 'vault'> = {},
): Promise<Result<'init'>> {
  return (await openVault()).init({ ...input, dir: resolve(folder) });
}
