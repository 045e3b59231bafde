// An agent's hooks, through the launcher, as `setup` has the agent call them.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { BARE_NODE, run, type Case, type Command } from './measure.js';
import { pagePath } from './pages.js';
import { question, type BenchVault } from './vault.js';

const hook = (event: string): Command => [
  'bash',
  '.vault/scripts/vault-tools.sh',
  'hook',
  event,
  '--agent',
  'claude',
];

export function hookCases(vault: BenchVault): Case[] {
  let edited = '';
  const payload = (session: string, more: object = {}) =>
    JSON.stringify({ session_id: session, cwd: vault.root, ...more });
  const edit = (path: string, old = 'a', now = 'b') => ({
    tool_name: 'Edit',
    tool_input: { file_path: join(vault.root, path), old_string: old, new_string: now },
  });
  const work = (session: string, files: number) => {
    for (let at = 0; at < files; at++)
      run(vault.root, hook('post-tool-use'), { input: payload(session, edit(`src/${at}.ts`)) });
  };
  // The checkpoint of the round before is committed by another process.
  const settle = () => {
    run(vault.root, ['sleep', '1.5']);
    while (existsSync(join(vault.root, '.git/vault-tools/root/lock')))
      run(vault.root, ['sleep', '0.2']);
  };
  const one = (
    event: string,
    note: string,
    input: Case['input'],
    prepare?: Case['prepare'],
  ): Case => ({
    name: `Agent: \`${event}\`${note}`,
    command: () => hook(event),
    input,
    prepare,
  });
  const checkpoint = (event: string): Case => ({
    ...one(
      event,
      '',
      (round) => payload(event + round),
      (round) => work(event + round, 1),
    ),
    reference: { ...BARE_NODE, prepare: settle },
  });
  return [
    one('pre-tool-use', ', a page', () => payload('a', edit(pagePath(1)))),
    one('pre-tool-use', ', a protected file', () => payload('a', edit('AGENTS.md'))),
    one('pre-tool-use', ', log history', () => payload('a', edit('wiki/log.md', '## [', '## ('))),
    one('session-start', '', () => payload('a')),
    one('user-prompt-submit', '', (round) =>
      payload('a', {
        prompt: `Please look at ${question(round)}. What about ${question(round + 50)}?`,
      }),
    ),
    one(
      'post-tool-use',
      '',
      (round) => payload(`b${round}`, edit(edited)),
      () => (edited = vault.changePage()),
    ),
    one(
      'stop',
      ', asking',
      (round) => payload(`c${round}`),
      (round) => work(`c${round}`, 8),
    ),
    checkpoint('pre-compact'),
    checkpoint('session-end'),
  ];
}
