// A notes vault with the repository that it studies as a submodule.
import { existsSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { VaultError } from '../errors.js';
import { remoteKey, remoteKeysAt } from '../git/addresses.js';
import { addSubmodule } from '../git/porcelain.js';
import { transact } from '../store/transaction.js';
import { isVault } from '../vault/locate.js';
import { Workspace } from '../vault/workspace.js';
import { init } from './setup/init.js';

const CODE = 'code';

export async function makeCodeReference(
  folder: string,
  source: string,
  cwd: string,
): Promise<void> {
  if (/^https?:\/\/[^/]*:[^/]*@/i.test(source))
    throw new VaultError(
      'invalid_input',
      'That address holds a password, which would be committed. Leave it to a git credential helper.',
    );
  const address = existsSync(resolve(cwd, source)) ? resolve(cwd, source) : source;
  if (existsSync(join(folder, CODE))) {
    if ((await remoteKeysAt(join(folder, CODE))).includes(remoteKey(address))) return;
    throw new VaultError('exists', `${join(folder, CODE)} is there already, and is not ${source}.`);
  }
  const fresh = !existsSync(folder);
  if (!isVault(folder)) await init(folder, {});
  const workspace = await Workspace.open(folder);
  workspace.requireWritable();
  const repository = workspace.requireRepository();
  if (repository.location.prefix)
    throw new VaultError(
      'unsupported',
      `${folder} is inside another repository, and a code reference needs one of its own.`,
    );
  await addSubmodule(repository, address, CODE).catch((error: unknown) => {
    if (fresh) rmSync(folder, { recursive: true });
    throw error;
  });
  const proposal = {
    operation: 'init',
    description: 'Add the studied repository',
    include: ['.gitmodules', CODE],
    apply: () => undefined,
  };
  await transact(workspace, {}, () => ({ result: {}, proposal }));
}
