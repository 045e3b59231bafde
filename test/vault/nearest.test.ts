import fc from 'fast-check';
import { expect, test } from 'vitest';
import { didYouMean, Speller } from '../../src/vault/nearest.js';
import { SEED } from '../support/vault.js';

test('a speller that has been asked often suggests what a new one would', () => {
  const name = fc.stringMatching(/^[a-h]{4,16}$/);
  const slips = fc.array(fc.tuple(fc.nat(15), fc.constantFrom('', 'x', 'xy', 'swap')), {
    maxLength: 3,
  });
  let suggested = 0;
  const property = fc.property(fc.array(name, { minLength: 1 }), slips, (names, edits) => {
    const typed = edits.reduce(
      (text, [at, put]) =>
        text.slice(0, at) +
        (put === 'swap'
          ? text.charAt(at + 1) + text.charAt(at) + text.slice(at + 2)
          : put + text.slice(at + 1)),
      names[0],
    );
    const practised = new Speller(names);
    for (const other of '123456') practised.nearest(other);
    expect(practised.nearest(typed)).toBe(new Speller(names).nearest(typed));
    suggested += Number(practised.nearest(typed) !== undefined);
  });
  fc.assert(property, { ...SEED, numRuns: 2000 });
  expect(suggested).toBeGreaterThan(500);
});

test('among a few words, a slip in three letters gets a suggestion, and two letters get none', () => {
  const words = ['lint', 'new', 'low'];
  expect(['lnt', 'nwe', 'lo', 'xyz'].map((typed) => didYouMean(typed, words))).toEqual([
    ' Did you mean `lint`?',
    ' Did you mean `new`?',
    '',
    '',
  ]);
});
