import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Postings } from '../../src/search/index/postings.js';
import { COUNT_RANGE } from '../../src/search/index/segment.js';
import { tokensOf } from '../../src/search/tokenizer.js';
import { SEED } from '../support/vault.js';

const WORDS = `the The run running ran snake_case camelCase v2.4.10 don't don’t C++ C# a#b café
  ｆｕｌｌ 数据库 库 한국어 ไทย internationalisation ${'x'.repeat(81)} — . _ '`.split(/\s+/);
const text = fc
  .array(fc.tuple(fc.constantFrom(...WORDS), fc.constantFrom(' ', ' ', '', '\n')), {
    maxLength: 30,
  })
  .map((words) => words.flat().join(''));
const passage = fc.array(fc.tuple(text, fc.constantFrom(1, 2, 3, 200)), { maxLength: 3 });

test('postings count exactly the terms that the tokenizer gives, in any script', () => {
  fc.assert(
    fc.property(fc.array(passage, { maxLength: 40, size: 'max' }), (passages) => {
      const postings = new Postings();
      const expected = new Map();
      passages.forEach((texts, number) => {
        const counts = new Map();
        for (const [own, weight] of texts) {
          const tokens = tokensOf(own);
          for (const { term } of tokens) counts.set(term, (counts.get(term) ?? 0) + weight);
          expect(postings.add(own, weight)).toBe(
            tokens.filter(({ stop }) => !stop).length * weight,
          );
        }
        postings.endPassage();
        for (const [term, count] of counts)
          expected.set(term, [
            ...(expected.get(term) ?? []),
            number * COUNT_RANGE + Math.min(count, COUNT_RANGE - 1),
          ]);
      });
      expect(postings.sorted().map(([term, list]) => [term, [...list]])).toEqual(
        [...expected.keys()].sort().map((term) => [term, expected.get(term)]),
      );
    }),
    { ...SEED, numRuns: 100 },
  );
});

test('a mark counts once, however often it is given', () => {
  const postings = new Postings();
  postings.endPassage();
  postings.mark(' shell');
  postings.mark(' shell');
  postings.endPassage();
  expect(postings.sorted()).toEqual([[' shell', Uint32Array.of(COUNT_RANGE + 1)]]);
});
