import fc from 'fast-check';
import { expect, test } from 'vitest';
import { schemaFor } from '../../src/vault/page-types.js';
import { isPlainlyValid } from '../../src/vault/plainly-valid.js';
import { validatorFor } from '../../src/vault/schema.js';
import { SEED } from '../support/vault.js';
import { viewOf } from '../support/view.js';

test('the quick check accepts nothing that ajv refuses', async () => {
  const own = {
    required: ['count'],
    properties: { count: { type: 'integer', minimum: 1 }, code: { pattern: '^a' } },
  };
  const { policy } = await viewOf({ '.vault/schemas/recipe.json': JSON.stringify(own) });
  const schema = schemaFor(policy, 'recipe', false);
  const validate = validatorFor(schema);
  const anything = fc.constantFrom(
    'active',
    '2026-03-01',
    '2026-02-30',
    0,
    2,
    1.5,
    null,
    true,
    [],
    ['a'],
    [1],
    {},
  );
  const edits = fc.dictionary(
    fc.constantFrom('count', 'code', 'status', 'created', 'tags', 'title', 'other'),
    anything,
    { maxKeys: 2 },
  );
  let accepted = 0;
  fc.assert(
    fc.property(edits, fc.constantFrom({ count: 1 }, {}), (edit, base) => {
      if (!isPlainlyValid(schema, { ...base, ...edit })) return;
      accepted++;
      expect(validate({ ...base, ...edit })).toEqual([]);
    }),
    { ...SEED, numRuns: 1000 },
  );
  expect(accepted).toBeGreaterThan(100);
});
