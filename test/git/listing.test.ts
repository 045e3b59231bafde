import { symlinkSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Listing } from '../../src/git/listing.js';
import { Repository } from '../../src/git/repository.js';
import { Rows } from '../../src/git/rows.js';
import { commitEntries, readStaging } from '../../src/git/trees.js';
import { Folder, SEED } from '../support/vault.js';

const path = fc
  .array(fc.constantFrom('a', 'b', 'a/', '.', '0', ' ', '\t', '\n', ' 2\t', 'é', '😀', 'ｆ'), {
    minLength: 1,
    maxLength: 4,
  })
  .map((parts) => `${parts.join('')}x`);
const entry = fc.record(
  { mode: fc.constantFrom('100644', '120000'), id: fc.constantFrom('1', '2') },
  { noNullPrototype: true },
);
const files = fc.array(fc.tuple(path, entry), { maxLength: 60, size: 'max' });
const updates = fc.array(fc.tuple(path, fc.option(entry, { nil: undefined })), { maxLength: 6 });

function asGitListsThem(model) {
  const rows = [...model]
    .sort(([a], [b]) => Buffer.compare(Buffer.from(a), Buffer.from(b)))
    .map(([name, { mode, id }]) => `${mode} ${id} 0\t${name}\0`);
  return new Listing(Rows.listed(rows.join('')));
}

const applied = (model, changes) =>
  new Map([...new Map([...model, ...changes])].filter(([, one]) => one));

test('a listing answers as a map would, whatever the names', () => {
  const property = fc.property(files, updates, updates, updates, (start, listed, own, theirs) => {
    const [first, second] = [new Map(start), applied(start, listed)];
    const listings = [
      asGitListsThem(first).with(new Map(own)),
      asGitListsThem(second).with(new Map(theirs)),
    ];
    const models = [applied(first, own), applied(second, theirs)];
    const names = [...new Set([start, listed, own, theirs].flat().map(([name]) => name))].sort();
    const differing = names.filter(
      (name) => JSON.stringify(models[0].get(name)) !== JSON.stringify(models[1].get(name)),
    );
    expect(
      listings[0].differingFrom(listings[1], (a, b) => a.id === b.id && a.mode === b.mode),
    ).toEqual(differing);
    const [[listing], [model]] = [listings, models];
    expect(names.map((name) => listing.get(name))).toEqual(names.map((name) => model.get(name)));
    expect(listing.paths).toEqual(names.filter((name) => model.has(name)));
    expect(listing.below('a/')).toEqual(listing.paths.filter((name) => name.startsWith('a/')));
    expect(listing.where((_, { id }) => id === '1')).toEqual(
      names.filter((name) => model.get(name)?.id === '1'),
    );
  });
  fc.assert(property, { ...SEED, numRuns: 500 });
});

test.each(['', '文書 😀/'])(
  'a commit seen through the index equals its own listing, below "%s"',
  async (prefix) => {
    const folder = new Folder();
    folder.git('init', '-q', '-b', 'main');
    const write = (all) =>
      Object.entries(all).forEach(([name, text]) => folder.write(prefix + name, text));
    write({
      kept: '1',
      changed: '1',
      gone: '1',
      'was-file': '1',
      '😀': '1',
      ｆ: '1',
      both: 'base',
    });
    folder.writeAll({ 'zz-outside': '1' }).given();
    folder.git('checkout', '-qb', 'side');
    write({ both: 'theirs' });
    folder.given().git('checkout', '-q', 'main');
    write({ both: 'ours' });
    folder.given();
    const repository = await Repository.around(folder.path(prefix));
    const rowsOf = (listing) => listing.paths.map((name) => [name, listing.get(name)]);
    const expected = rowsOf(await commitEntries(repository, 'HEAD'));
    expect(expected.map(([name]) => name)).toEqual([
      'both',
      'changed',
      'gone',
      'kept',
      'was-file',
      ...(prefix ? [] : ['zz-outside']),
      '😀',
      'ｆ',
    ]);

    folder.run('git', ['merge', 'side']);
    const inConflict = readStaging(repository);
    expect((await inConflict.index).get('both').id).toBe(
      folder.git('rev-parse', `HEAD:${prefix}both`),
    );
    expect(rowsOf(await inConflict.entriesOf('HEAD'))).toEqual(expected);

    for (const name of ['gone', 'was-file']) folder.remove(prefix + name);
    write({ changed: '2', added: '2', 'was-file/inside': '2' });
    symlinkSync('kept', folder.path(`${prefix}link`));
    folder.git('add', '-A');
    write({ announced: '3' });
    folder.git('add', '-N', `${prefix}announced`);
    expect(rowsOf(await readStaging(repository).entriesOf('HEAD'))).toEqual(expected);
  },
);
