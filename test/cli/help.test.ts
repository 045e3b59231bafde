import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { commands } from '../../src/cli/catalogue.js';
import { Folder } from '../support/vault.js';

test('the help fits a screen, starts with the four main commands, and names all but the old ones', () => {
  const { stdout } = new Folder().cli('--help');
  const lines = stdout.trimEnd().split('\n');
  expect([lines.length <= 24, lines.every(({ length }) => length <= 80)]).toEqual([true, true]);
  expect(stdout).toMatch(/\n\n {2}ingest .*\n {2}query .*\n {2}lint .*\n {2}doctor .*\n\n/);
  const listed = lines
    .filter((line) => line.startsWith('  '))
    .flatMap((line, at) => (at < 4 ? line.trim().split(' ')[0] : line.slice(11).split(', ')));
  const current = commands().filter(({ compatibility }) => !compatibility);
  expect(listed.sort()).toEqual([...new Set(current.map(({ name }) => name.split(' ')[0]))].sort());
});

test('each command has an example of itself', () => {
  for (const { name, example } of commands())
    expect(`${example} `.startsWith(`${name} `), name).toBe(true);
  for (const args of [
    ['help', 'serve'],
    ['task', '--help'],
    ['task', 'add', '-h'],
    ['help', 'task', 'move'],
  ])
    expect(new Folder().cli(...args).stdout).toContain(
      `Example:\n  vault-tools ${args.filter((word) => !/^(help|-)/.test(word)).join(' ')} `,
    );
});

test.each([
  [['qeury', 'a'], 'query'],
  [['task', 'nxet'], 'next'],
  [['list', '--limt', '1'], '--limit'],
  [['lint', '--format', 'sarf'], 'sarif'],
])('a typo in %j gets a suggestion', (args, meant) => {
  const { status, stderr } = new Folder().cli(...args);
  expect([status, stderr.includes(meant), /\n\s+at /.test(stderr)]).toEqual([2, true, false]);
});

/** Each prints what the shell would offer for the words in $LINE. */
const ASK = {
  bash: 'source own; read -ra COMP_WORDS <<<"$LINE"; COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _vault_tools; printf "%s\\n" "${COMPREPLY[@]}"',
  zsh: 'compdef() { : }; compset() { PREFIX=${PREFIX#*=} }; compadd() { print -l -- ${(M)${(P)2}:#$PREFIX*} }; source ./own; words=(${=LINE}); CURRENT=$#words; PREFIX=$words[-1]; _vault_tools',
  fish: 'source own; complete -C "$LINE" | cut -f1',
};

for (const [shell, script] of Object.entries(ASK))
  test.skipIf(spawnSync(shell, ['--version']).error)(
    `${shell} completes commands, flags and choices`,
    () => {
      const folder = new Folder();
      folder.write('own', folder.cli('completion', shell).stdout);
      const offered = (line) =>
        folder.run(shell, ['-c', script], { env: { LINE: `vault-tools ${line}` } }).output.trim();
      expect(
        [
          'ing',
          '-C x task ne',
          'task add --prio',
          'task add A --priority cr',
          'setup cl',
          'query a --as',
        ].map(offered),
      ).toEqual(['ingest', 'next', '--priority', 'critical', 'claude', '--as-of']);
      // bash parts its words at `=`, and zsh leaves that to `compset`.
      expect(offered(`task add A --priority${shell === 'bash' ? ' = ' : '='}cr`)).toMatch(
        /^(--priority=)?critical$/,
      );
    },
  );
