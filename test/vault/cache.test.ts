import { expect, test } from 'vitest';
import { Cache } from '../../src/vault/cache.js';
import { newVault, page, scratch } from '../support/vault.js';

test.each([0, 1] as const)(
  'a shelf with fan-out %i is stored, and pruned once it is mostly dead',
  (fanOut) => {
    const [folder, shelf] = [scratch(), { name: 'shelf', fanOut }];
    const keys = Array.from({ length: 10 }, (_, at) => `a${at}`);
    const first = new Cache(folder);
    for (const key of keys) first.set(shelf, key, [key, 'two\nlines']);
    first.save();
    const keptAfter = (live) => {
      const cache = new Cache(folder);
      expect(cache.get(shelf, 'a0')).toEqual(['a0', 'two\nlines']);
      cache.prune(new Set(keys.slice(0, live)));
      cache.save();
      return keys.filter((key) => new Cache(folder).get(shelf, key)).length;
    };
    expect([keptAfter(6), keptAfter(2)]).toEqual([10, 2]);
  },
);

test('a cache folder that cannot be written costs only speed', async () => {
  const vault = await newVault();
  vault.addPage('a', page('Ant', {}, '[[nowhere]]'));
  const answers = () => [vault.json('lint'), vault.json('query', 'ant')];
  const expected = answers();
  expect([expected[0].warnings > 0, expected[1].total]).toEqual([true, 1]);
  vault.remove('.vault/cache');
  // A file in its place stops root too, which permissions would not.
  vault.append('.git/info/exclude', '.vault/cache\n');
  vault.write('.vault/cache', '');
  expect(answers()).toEqual(expected);
});
