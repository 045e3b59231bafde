// Starting and stopping the server.
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { createAdaptorServer } from '@hono/node-server';
import { messageOf, systemCode, VaultError } from '../errors.js';
import { appointDeputy } from '../git/deputy.js';
import { OPERATIONS } from '../operations/all.js';
import { perform } from '../operations/perform.js';
import { sharedSession } from '../operations/shared-session.js';
import { OVERRIDES } from '../rules/overrides.js';
import { withLock } from '../store/lock.js';
import { readKeys } from '../vault/keys.js';
import { existingFolder, folderOfVault, projectVault } from '../vault/locate.js';
import { readRegistry, requireRegistered } from '../vault/registry.js';
import { Workspace } from '../vault/workspace.js';
import { createApp } from './app.js';
import { Door } from './door.js';
import { optionsOf, type Options, type ServeRequest } from './options.js';
import type { Site } from './site.js';
import { Tokens } from './tokens.js';

export interface Serving {
  url: string;
  vaults: { name: string; url: string; open: boolean }[];
  /** Ends when the writes that were begun have. */
  stop(): Promise<void>;
}

async function workspacesOf(
  folder: string,
  { vault, with: others = [] }: ServeRequest & { vault?: string },
): Promise<Workspace[]> {
  const all = readRegistry();
  const named = (name: string): string => folderOfVault(requireRegistered(all, name));
  const folders = [
    vault === undefined ? await projectVault(existingFolder(folder), all) : named(vault),
    ...others.map(named),
  ];
  const workspaces = await Promise.all(folders.map((one) => Workspace.open(one)));
  for (const workspace of workspaces) workspace.requireRepository();
  return workspaces.filter(
    ({ root }, at) => workspaces.findIndex((one) => one.root === root) === at,
  );
}

async function syncOften(
  site: Site,
  workspace: Workspace,
  every: number,
  signal: AbortSignal,
): Promise<void> {
  while (!signal.aborted) {
    if (await workspace.requireRepository().ask(['remote'])) {
      const error = await perform(
        { ...OPERATIONS.sync, unrecorded: true },
        { actor: 'server' },
        site.session,
      ).then(() => undefined, messageOf);
      if (error !== undefined && error !== site.sync?.error)
        console.error(`vault-tools: ${site.name} did not sync. ${error}`);
      site.sync = { time: new Date().toISOString(), error };
    }
    await sleep(every, undefined, { signal }).catch(() => undefined);
  }
}

function listen(server: Server, { host, port }: Options): Promise<void> {
  return new Promise((done, fail) => {
    server.once('error', (error) => {
      const cause =
        systemCode(error) === 'EADDRINUSE'
          ? 'Something else listens there. Choose another --port.'
          : messageOf(error);
      fail(new VaultError('io_failed', `Port ${port} on ${host} cannot be used. ${cause}`));
    });
    server.listen(port, host, done);
  });
}

export async function serve(
  folder: string,
  request: ServeRequest & { vault?: string },
): Promise<Serving> {
  const options = optionsOf(request);
  const workspaces = await workspacesOf(folder, request);
  const tokens = options.provider && new Tokens(options.provider);
  const keyless = tokens
    ? []
    : workspaces.filter(({ stateFolder }) => readKeys(stateFolder).length === 0);
  const open = keyless.length === workspaces.length;
  if (open && !options.local)
    throw new VaultError(
      'invalid_input',
      'Without keys, the server is for this machine alone. Run `vault-tools key add NAME --role ROLE` first, or give --issuer.',
    );
  // These were meant for the commits of whoever started the server, and its git hooks would inherit them.
  for (const variable of [...Object.values(OVERRIDES), 'VAULT_CORRELATION_ID', 'VAULT_RUN_ID'])
    Reflect.deleteProperty(process.env, variable);

  const sites: Site[] = [];
  for (const workspace of workspaces) {
    const { root, name } = workspace;
    const session = await sharedSession(root);
    const isOpen = (): boolean =>
      open && workspaces.every(({ stateFolder }) => readKeys(stateFolder).length === 0);
    sites.push({
      name,
      session,
      door: new Door(workspace, tokens, { name: await workspace.reader(), isOpen }),
    });
  }
  const server = createAdaptorServer({ fetch: createApp(sites, options).fetch }) as Server;
  await listen(server, options);
  appointDeputy();

  const stopping = new AbortController();
  const timers = workspaces.flatMap((workspace, at) =>
    options.syncEvery > 0 && !workspace.readOnly
      ? syncOften(sites[at] as Site, workspace, options.syncEvery, stopping.signal)
      : [],
  );
  const { address, port } = server.address() as AddressInfo;
  const url =
    options.url?.origin ?? `http://${address.includes(':') ? `[${address}]` : address}:${port}`;
  return {
    url,
    vaults: sites.map(({ name }, at) => ({ name, url: at === 0 ? url : `${url}/v/${name}`, open })),
    async stop() {
      server.close();
      stopping.abort();
      await Promise.all(timers);
      for (const { stateFolder, readOnly } of workspaces)
        if (!readOnly) await withLock(stateFolder, () => sleep(100));
      server.closeAllConnections();
    },
  };
}
