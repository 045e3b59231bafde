import { yamlString } from '../markdown/escape.js';
import type { Scalar } from '../markdown/facts.js';
import { replace } from '../markdown/splice.js';
import type { Tag } from '../vault/properties.js';
import type { Taxonomy } from '../vault/taxonomy.js';
import type { Fix } from './rule.js';

/** No fix where the value's place in the file is not certain. */
export function rewriteScalar(scalar: Scalar | undefined, text: string): Fix | undefined {
  return scalar && !scalar.approximate ? [replace(scalar, yamlString(text))] : undefined;
}

export function respellTag(taxonomy: Taxonomy, { name, scalar, alone }: Tag): Fix | undefined {
  const approved = taxonomy.spelling(name);
  if (approved === undefined) return undefined;
  if (alone) return rewriteScalar(scalar, approved);
  return rewriteScalar(
    scalar,
    scalar.text.replace(name, () => approved),
  );
}
