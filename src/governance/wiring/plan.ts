// The files that connect one agent to the vault, as they are and as they should be.
import { editBytes } from '../../markdown/splice.js';
import { KEY_VARIABLE } from '../../vault/web-address.js';
import { starterFor, type Launch } from './command.js';
import { addHooks, addServer, ourHooks, removeHooks, SERVER_PATH, remoteEntry } from './entries.js';
import { bytesOf, ownFile, textOf, type Rewrite } from './files.js';
import { JsonFile } from './json-file.js';
import { LEVELS, type Agent, type HookEvent, type Level } from './names.js';
import { placesOf } from './places.js';
import { globalRoot, pointers, standardFiles } from './skills.js';
import { serverInToml, withServerInToml } from './toml-file.js';

export interface Wiring {
  agent: Agent;
  /** Undefined for the user's own settings. */
  project: string | undefined;
  root: string;
  /** Each of these stays as it is, unless it is given. */
  level?: Level;
  access?: 'read' | 'write';
  vault?: string;
  /** A server's address, in place of a clone. */
  server?: string;
}

export function hookWords({ agent, level, vault, server }: Wiring, event: HookEvent): string {
  const chosen = event === 'stop' && level && level !== 'balanced' ? ` --level ${level}` : '';
  return `hook ${event} --agent ${agent}${chosen}${server ? ` --server ${server}` : vault ? ` --vault ${vault}` : ''}`;
}

export async function planWiring(given: Wiring): Promise<Rewrite[]> {
  const { agent, project, root } = given;
  const places = placesOf(agent, project);
  const starter = starterFor(agent, project, root);
  const commands = ourHooks(new JsonFile(places.hooks, textOf(places.hooks)))
    .map(({ command }) => command)
    .join();
  const wiring = {
    ...given,
    level: given.level ?? LEVELS.find((one) => commands.includes(`--level ${one}`)),
    vault: given.vault ?? /--vault ([\w-]+)/.exec(commands)?.[1],
    server: given.server ?? /--server (\S+)/.exec(commands)?.[1],
  };
  const launch = wiring.server
    ? remoteEntry(agent, wiring.server)
    : { ...starter.launch(serverArguments(wiring)) };
  return [
    ...edited(
      places.hooks,
      json((file) => addHooks(file, agent, starter.shell, (event) => hookWords(wiring, event))),
    ),
    ...edited(
      places.server,
      hasOwnServer(wiring)
        ? (text) => text
        : agent === 'codex'
          ? (text, file) => withServerInToml(file, text, launch)
          : json((file) => addServer(file, agent, launch)),
    ),
    ...[...standardFiles(agent, places)].flatMap(([file, text]) => ownFile(file, text)),
    ...(await pointers(
      places,
      project,
      wiring.server ? undefined : project === undefined ? globalRoot() : root,
    )),
  ];
}

export async function planRemoval(wiring: Wiring): Promise<Rewrite[]> {
  const { agent, project } = wiring;
  const places = placesOf(agent, project);
  const rewrites = [
    ...edited(places.hooks, json(removeHooks)),
    ...edited(
      places.server,
      hasOwnServer(wiring)
        ? (text) => text
        : agent === 'codex'
          ? (text, file) => withServerInToml(file, text, undefined)
          : json((file) => file.remove(SERVER_PATH)),
    ),
  ];
  const isEmpty = (bytes?: Buffer): boolean =>
    /^\s*(\{\s*("version": 1\s*)?\}\s*)?$/.test(String(bytes));
  return [
    ...rewrites.map((one) => (isEmpty(one.after) ? { ...one, after: undefined } : one)),
    ...[...standardFiles(agent, places).keys()].flatMap((file) => ownFile(file, undefined)),
    ...(await pointers(places, project, undefined)),
  ];
}

function serverOf({ agent, project }: Wiring): Partial<Launch> | undefined {
  const { server: file } = placesOf(agent, project);
  const text = textOf(file);
  return agent === 'codex'
    ? serverInToml(file, text)
    : (new JsonFile(file, text).get(SERVER_PATH) as Partial<Launch> | undefined);
}

/** The user has written an entry of that name themselves. */
export function hasOwnServer(wiring: Wiring): boolean {
  const old = serverOf(wiring);
  return (
    old !== undefined &&
    !JSON.stringify(old.args ?? []).includes(`"mcp","--agent"`) &&
    !JSON.stringify(old).includes(KEY_VARIABLE)
  );
}

/** The settings file that keeps the agent from running any hook. */
export function hooksTurnedOff({ agent, project }: Wiring): string | undefined {
  const files = [project, undefined]
    .map((scope) => placesOf(agent, scope))
    .flatMap(({ hooks, server }) =>
      agent === 'codex' ? server : [hooks, hooks.replace(/\.json$/, '.local.json')],
    );
  return files.find((file) =>
    /"disableAllHooks"\s*:\s*true|^\s*(features\.)?(codex_)?hooks\s*=\s*false/m.test(textOf(file)),
  );
}

/** The flags that the user added by hand stay. */
function serverArguments(wiring: Wiring): string[] {
  const { agent, access, vault } = wiring;
  const old = serverOf(wiring);
  const args = Array.isArray(old?.args) ? old.args : [];
  const added = args
    .slice(args.indexOf('mcp') + 1 || args.length)
    .filter(
      (word, at, all) =>
        word !== '--read-only' &&
        ![word, all[at - 1]].some((one) => /^(--agent|--vault)$/.test(one ?? '')) &&
        !(word === '${workspaceFolder}' || all[at + 1] === '${workspaceFolder}'),
    );
  const readOnly = access === undefined ? args.includes('--read-only') : access === 'read';
  return [
    'mcp',
    '--agent',
    agent,
    ...(vault ? ['--vault', vault] : []),
    ...(readOnly ? ['--read-only'] : []),
    ...added,
  ];
}

type Edit = (text: string, file: string) => string;

function json(edit: (file: JsonFile) => void): Edit {
  return (text, name) => {
    const file = new JsonFile(name, text);
    const before = file.text;
    edit(file);
    return file.text === before ? text : file.text;
  };
}

function edited(file: string, edit: Edit): Rewrite[] {
  const before = bytesOf(file);
  const start = before ?? Buffer.alloc(0);
  const after = editBytes(start, (text) => edit(text, file));
  return after === start ? [] : [{ file, before, after }];
}
