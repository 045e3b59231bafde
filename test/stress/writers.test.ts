import { execFile } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { newVault, page, scratch, sharedVault } from '../support/vault.js';

const LONG = 1_200_000;

/** Runs a script in a process of its own, with the built library open on a vault. */
function inProcess(vault, me, script) {
  const library = JSON.stringify(pathToFileURL('dist/index.js').href);
  const head = `import { writeFileSync } from 'node:fs'; import { openVault } from ${library}; const vault = await openVault('.'); const me = ${me};`;
  return promisify(execFile)(process.execPath, ['--input-type=module', '-e', head + script], {
    cwd: vault.root,
  });
}

const times = (text, part) => text.split(part).length - 1;

test(
  '8 processes make 200 writes, and every acknowledged one is there once',
  { timeout: LONG },
  async () => {
    const vault = await newVault();
    vault.addPage('shared', page('Shared'));
    const start = vault.given().head();
    const script = `
    for (let round = 0; round < 25; round++) {
      const mark = 'mark-' + me + '-' + round + '.';
      if (round % 5 === 0) await vault.new({ type: 'concept', title: 'Page ' + me + ' ' + round, body: mark });
      else await vault.edit({ ref: 'shared', append: '- ' + mark });
      console.log(mark);
    }`;
    const runs = await Promise.all(
      [0, 1, 2, 3, 4, 5, 6, 7].map((me) => inProcess(vault, me, script)),
    );
    const marks = runs.flatMap(({ stdout }) => stdout.trim().split('\n'));
    const committed = vault.git('grep', '-h', 'mark-', 'HEAD', '--', 'wiki/concepts');
    expect(marks.map((mark) => times(committed, mark))).toEqual(Array(200).fill(1));
    expect([
      vault.git('rev-list', '--count', `${start}..`),
      times(vault.read('wiki/log.md'), '- By: '),
    ]).toEqual(['200', 200]);
    expect([vault.dirty(), vault.json('lint').errors]).toEqual(['', 0]);
  },
);

test(
  '4 clones ingest, edit and sync for 25 rounds, and end identical',
  { timeout: LONG },
  async () => {
    const origin = await newVault();
    origin.addPage(
      'shared',
      page('Shared', {}, [0, 1, 2, 3].map((me) => `## Part ${me}\n\nStart.`).join('\n\n')),
    );
    // A low limit makes the index split while the clones are apart.
    origin.replace('.vault/config.yaml', 'rules:\n', 'rules:\n  HR-004: { index_warn: 60 }\n');
    const start = origin.given().head();
    const [server, ...clones] = await sharedVault(4, origin);
    server.cli('init-hooks', '--server');
    const script = `
    for (let round = 0; round < 25; round++) {
      const name = me + '-' + round;
      const file = ${JSON.stringify(scratch())} + '/source-' + name + '.md';
      writeFileSync(file, '# Source ' + name + '\\n\\nText of ' + name + '.\\n');
      await vault.ingest({ files: [file] });
      await vault.query({ text: 'source' });
      await vault.edit({ ref: 'shared', section: 'Part ' + me, append: '- edit-' + name + '.', set: { ['round' + me]: round } });
      await vault.sync();
    }`;
    await Promise.all(clones.map((clone, me) => inProcess(clone, me, script)));
    for (const clone of clones) expect(clone.cli('sync').status).toBe(0);

    for (const clone of clones)
      expect([clone.head(), clone.dirty(), clone.json('lint').errors]).toEqual([
        server.head(),
        '',
        0,
      ]);
    const [log, shared] = [
      clones[0].read('wiki/log.md'),
      clones[0].read('wiki/concepts/shared.md'),
    ];
    const names = clones.flatMap((_, me) =>
      Array.from({ length: 25 }, (_, round) => `${me}-${round}`),
    );
    expect(
      names.map((name) => [
        times(log, `ingest | Source ${name}\n`),
        times(shared, `edit-${name}.`),
      ]),
    ).toEqual(Array(100).fill([1, 1]));
    expect([
      times(log, 'edit | Shared'),
      clones[0].json('lint', '--range', `${start}..`).errors,
    ]).toEqual([100, 0]);
  },
);
