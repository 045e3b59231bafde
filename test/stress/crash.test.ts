import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { newVault, page, sharedVault } from '../support/vault.js';

const NODE_OPTIONS = `--require ${JSON.stringify(resolve('test/stress/kill-at.cjs'))}`;
const undated = (value) => JSON.stringify(value).replace(/\d\d:\d\d:\d\d\.\d+/g, '');
const stateOf = (vault) =>
  undated([vault.contents(), vault.git('log', '--format=%s'), vault.dirty()]);

/** Kills the command at each step in turn. The next command must leave all of it, or none. */
async function killAtEachStep(start, args) {
  const done = start.copy();
  expect(done.cli(...args).status).toBe(0);
  const [before, after] = [stateOf(start), stateOf(done)];
  const outcomes = [];
  for (let step = 1; ; step++) {
    const vault = start.copy();
    if ((await vault.start(args, { NODE_OPTIONS, KILL_AT: String(step) })).signal !== 'SIGKILL')
      return outcomes;
    const touched = ![before, after].includes(stateOf(vault));
    const { notices = [] } = await (await vault.open()).list();
    expect([before, after], `step ${step}`).toContain(stateOf(vault));
    if (touched) expect(notices[0]).toMatch(/^Undid an interrupted write/);
    outcomes.push(notices[0]?.split(' ')[0] ?? 'quiet');
    expect((await (await vault.open()).new({ type: 'note', title: 'Next' })).commit).toBe(
      vault.head(),
    );
  }
}

test('a write killed at any step is finished or undone by the next command', async () => {
  const vault = await newVault();
  vault.addPage('a', page('A'));
  vault.addPage('b', page('B', {}, '[[a]]'));
  vault.given().write('memory/notes/staged.md', 'Staged.\n');
  vault.git('add', '-A');
  vault.append('wiki/concepts/b.md', 'Half a thou');
  const outcomes = await killAtEachStep(vault, ['move', 'a', 'wiki/entities/deep/c.md']);
  expect(outcomes.length).toBeGreaterThan(15);
  expect(new Set(outcomes)).toEqual(new Set(['quiet', 'Undid', 'Finished']));
});

test('so is a sync', async () => {
  const [, one, two] = await sharedVault(2);
  one.cli('new', 'concept', 'Theirs');
  one.cli('sync');
  two.append('wiki/index.md', '\nHalf a thou\n');
  expect(await killAtEachStep(two, ['sync'])).toContain('Undid');
});

test('a lock file left by a git that was killed with the write is cleared, and a later edit is kept', async () => {
  const vault = await newVault();
  const bin = vault
    .writeAll({
      '.git/bin/git': `#!/bin/sh\n[ "$1" = update-ref ] && { touch .git/refs/heads/main.lock; kill -9 $PPID; exit 1; }\nPATH='${process.env.PATH}' exec git "$@"\n`,
    })
    .path('.git/bin');
  expect(
    (await vault.start(['new', 'note', 'One'], { PATH: `${bin}:${process.env.PATH}` })).signal,
  ).toBe('SIGKILL');
  vault.append('memory/notes/one.md', 'Typed since.\n');
  expect(vault.cli('new', 'note', 'Two')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('left as they are: memory/notes/one.md'),
  });
  expect([vault.dirty(), existsSync(vault.path('.git/refs/heads/main.lock'))]).toEqual([
    '?? memory/notes/one.md',
    false,
  ]);
});
