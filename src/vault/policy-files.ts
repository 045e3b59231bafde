import { messageOf } from '../errors.js';
import { decode } from '../markdown/encoding.js';
import { splitLines, toLineFeeds } from '../markdown/position.js';
import { parseConfig, readSettingsFile } from './config.js';
import { ALLOWED, BASELINE, CONFIG, fileName, SCHEMAS, TAXONOMY } from './layout.js';
import { STANDARD_TYPES } from './page-types.js';
import {
  configError,
  DEFAULT_CONFIG,
  type BaselineEntry,
  type RuleSetting,
  type StoredPolicy,
} from './policy.js';
import { allowedIds } from './safeguards.js';
import { validatorFor, type Schema } from './schema.js';
import type { Snapshot } from './snapshot.js';
import { approvedTags } from './taxonomy.js';

// Vaults made from the agentic-memory-vault template keep settings among their schemas.
const STALENESS = `${SCHEMAS}staleness-config.json`;
const NOT_A_TYPE = /(-config|-policy)\.json$/;

const DAYS: Schema = { type: 'integer', minimum: 0 };
const STALENESS_SCHEMA: Schema = {
  type: 'object',
  properties: {
    default_threshold_days: DAYS,
    domain_thresholds: { type: 'object', additionalProperties: DAYS },
    type_thresholds: { type: 'object', additionalProperties: DAYS },
    exempt_statuses: { type: 'array', items: { type: 'string' } },
  },
};

const TYPE_SCHEMA: Schema = {
  type: 'object',
  properties: {
    required: { type: 'array', items: { type: 'string' } },
    properties: { type: 'object', additionalProperties: { type: ['object', 'boolean'] } },
    'x-folder': { type: 'string', pattern: '^(wiki|memory)(/[^/.][^/]*)*/?$' },
    'x-section': { type: 'string' },
  },
};

export async function readPolicyFiles(
  snapshot: Snapshot,
  paths: readonly string[],
): Promise<StoredPolicy> {
  const texts = new Map<string, string>();
  for (const path of paths) texts.set(path, toLineFeeds(decode(await snapshot.read(path)).text));

  const written = texts.get(CONFIG);
  const config = written === undefined ? { ...DEFAULT_CONFIG } : parseConfig(written);
  const staleness = texts.get(STALENESS);
  if (staleness !== undefined) config.rules = [...config.rules, stalenessSetting(staleness)];

  const schemaFiles = [...texts].filter(
    ([path]) => path.startsWith(SCHEMAS) && !NOT_A_TYPE.test(path),
  );
  const schemas = Object.fromEntries(
    schemaFiles.map(([path, text]) => [
      fileName(path),
      readSettingsFile(path, text, TYPE_SCHEMA).value as Schema,
    ]),
  );
  const bare = [...(schemaFiles.length === 0 ? STANDARD_TYPES : []), ...config.types];
  const types = new Map(bare.map((name): [string, Schema] => [name.toLowerCase(), {}]));
  for (const [file, schema] of Object.entries(schemas)) {
    try {
      validatorFor(schema, schemas);
    } catch (error) {
      throw configError(SCHEMAS + file, 1, `It is not a usable JSON Schema: ${messageOf(error)}.`);
    }
    types.set(file.replace(/(\.schema)?\.json$/i, '').toLowerCase(), schema);
  }
  const tags = approvedTags(splitLines(texts.get(TAXONOMY) ?? ''));
  const allowed = allowedIds(splitLines(texts.get(ALLOWED) ?? ''));
  return { config, tags, allowed, types: [...types], baseline: parseBaseline(texts.get(BASELINE)) };
}

function stalenessSetting(text: string): RuleSetting {
  const written = readSettingsFile(STALENESS, text, STALENESS_SCHEMA).value as {
    default_threshold_days?: number;
    domain_thresholds?: Record<string, number>;
    type_thresholds?: Record<string, number>;
    exempt_statuses?: string[];
  };
  const byType = Object.entries(written.type_thresholds ?? {});
  const values = {
    days: written.default_threshold_days,
    types: Object.fromEntries(byType.map(([tag, days]) => [tag.replace(/^type\//, ''), days])),
    tags: { ...written.domain_thresholds, ...written.type_thresholds },
    exempt: written.exempt_statuses,
  };
  const options = Object.entries(values).flatMap(([name, value]) =>
    value === undefined ? [] : { name, value, line: 1 },
  );
  return { id: 'SR-008', file: STALENESS, line: 1, options };
}

function parseBaseline(text: string | undefined): BaselineEntry[] {
  if (text === undefined) return [];
  const entry = {
    type: 'object',
    required: ['path', 'findings'],
    properties: { path: { type: 'string' }, findings: { type: 'object' } },
  };
  const validate = validatorFor({
    type: 'object',
    required: ['files'],
    properties: { files: { type: 'array', items: entry } },
  });
  try {
    const value: unknown = JSON.parse(text);
    const [violation] = validate(value);
    if (violation)
      throw new Error(`${violation.path.join('.')} ${violation.complaint.slice(0, -1)}`);
    return (value as { files: BaselineEntry[] }).files;
  } catch (error) {
    throw configError(
      BASELINE,
      1,
      `It is damaged: ${messageOf(error)}. Restore it with \`git restore\`.`,
    );
  }
}
