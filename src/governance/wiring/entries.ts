import { KEY_VARIABLE } from '../../vault/web-address.js';
// Our entries in an agent's JSON settings.
import { isOurHook, SERVER_NAME } from './command.js';
import type { JsonFile, JsonPath } from './json-file.js';
import { EVENTS, type Agent, type HookEvent } from './names.js';
import { EVENT_NAMES, MATCHERS } from './places.js';

type Handler = Partial<Record<'command' | 'bash' | 'hooks', unknown>> | null;

/** Claude and Codex put handlers in groups. Cursor and Copilot list them directly. */
export function ourHooks(file: JsonFile): { path: JsonPath; command: string }[] {
  const within = (path: JsonPath, list: unknown): ReturnType<typeof ourHooks> =>
    (Array.isArray(list) ? (list as Handler[]) : []).flatMap((handler, at) => {
      const command = handler?.bash ?? handler?.command;
      return isOurHook(command)
        ? [{ path: [...path, at], command: String(command) }]
        : within([...path, at, 'hooks'], handler?.hooks);
    });
  return Object.entries(file.get(['hooks']) ?? {}).flatMap(([name, list]) =>
    within(['hooks', name], list),
  );
}

/** In a handler that is there already, only the command is set, so that the user's other choices stay. */
export function addHooks(
  file: JsonFile,
  agent: Agent,
  shell: string,
  words: (event: HookEvent) => string,
): void {
  const grouped = agent === 'claude' || agent === 'codex';
  if (!grouped && file.get(['version']) === undefined) file.set(['version'], 1);
  for (const [at, event] of EVENTS.entries()) {
    const name = EVENT_NAMES[agent][at] ?? '';
    // Claude takes status 2 for a refusal, and Copilot any failure, such as that of a missing tool.
    const command = `${shell} ${words(event)} || true`;
    const own =
      agent === 'copilot'
        ? { bash: command, powershell: `vault-tools ${words(event)}; exit 0` }
        : { command };
    const old = ourHooks(file).find(({ path }) => path[1] === name);
    for (const [key, value] of old ? Object.entries(own) : [])
      file.set([...(old?.path ?? []), key], value);
    const matcher = MATCHERS[agent][event];
    if (old) {
      const place = [...old.path.slice(0, 3), 'matcher'];
      const theirs = file.get(place);
      const lacking =
        typeof theirs === 'string' &&
        !/^(\.?\*)?$/.test(theirs) &&
        matcher?.split('|').filter((tool) => !theirs.split('|').includes(tool));
      if (lacking && lacking.length > 0) file.set(place, [theirs, ...lacking].join('|'));
      continue;
    }
    const seconds = agent === 'codex' && event === 'session-end' ? 3 : 30;
    const handler = {
      type: 'command',
      ...own,
      [agent === 'copilot' ? 'timeoutSec' : 'timeout']: seconds,
    };
    file.append(['hooks', name], grouped ? { matcher, hooks: [handler] } : { ...handler, matcher });
  }
}

export function removeHooks(file: JsonFile): void {
  for (const { path } of ourHooks(file).reverse()) {
    const alone = path.length > 3 && (file.get(path.slice(0, -1)) as unknown[]).length === 1;
    file.remove(alone ? path.slice(0, -2) : path);
  }
}

export const SERVER_PATH = ['mcpServers', SERVER_NAME];

export type ServerEntry = Record<string, string | string[] | Record<string, string>>;

/** The key stays in the environment, because these settings are committed. */
export function remoteEntry(agent: Agent, server: string): ServerEntry {
  const url = `${server}/mcp`;
  if (agent === 'codex') return { url, bearer_token_env_var: KEY_VARIABLE };
  return {
    type: 'http',
    url,
    headers: { Authorization: `Bearer \${${agent === 'cursor' ? 'env:' : ''}${KEY_VARIABLE}}` },
  };
}

export function addServer(file: JsonFile, agent: Agent, launch: ServerEntry): void {
  if ('url' in launch && file.get([...SERVER_PATH, 'command']) !== undefined)
    file.remove(SERVER_PATH);
  const first = { type: 'stdio', ...launch, ...(agent === 'copilot' && { tools: ['*'] }) };
  if (file.get(SERVER_PATH) === undefined) file.set(SERVER_PATH, first);
  for (const [key, value] of Object.entries(launch)) file.set([...SERVER_PATH, key], value);
}
