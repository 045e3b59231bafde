import { millisecondsIn } from '../markdown/dates.js';
import { LineTable, toLineFeeds } from '../markdown/position.js';
import { offsetInYaml, parseYaml } from '../markdown/yaml.js';
import { ACCESS_SCHEMA, readAccess, type WrittenAccess } from './access/settings.js';
import { CONFIG } from './layout.js';
import { Speller } from './nearest.js';
import {
  configError,
  DEFAULT_CONFIG,
  FORMAT_VERSION,
  type Config,
  type RuleSetting,
} from './policy.js';
import { TREATMENTS } from './safeguards.js';
import { validatorFor, type Schema } from './schema.js';

const WORDS: Schema = { type: ['array', 'string', 'null'], items: { type: ['string', 'number'] } };

const SPAN: Schema = { type: ['string', 'number', 'null'] };
const FACT_TIMES = {
  ttl: 'ttl',
  maxTtl: 'max_ttl',
  halfLife: 'half_life',
  archiveAfter: 'archive_after',
  removeAfter: 'remove_after',
};

function settings(properties: Record<string, Schema>): Schema {
  return { type: ['object', 'null'], additionalProperties: false, properties };
}

const CONFIG_SCHEMA: Schema = {
  type: 'object',
  additionalProperties: false,
  properties: {
    version: { type: 'integer', minimum: 1 },
    ignore: WORDS,
    rules: {
      type: ['object', 'null'],
      additionalProperties: { type: ['string', 'boolean', 'object', 'null'] },
    },
    fields: { type: ['object', 'null'], additionalProperties: { type: 'string' } },
    types: WORDS,
    statuses: WORDS,
    tags: WORDS,
    maintainers: WORDS,
    access: ACCESS_SCHEMA,
    personal_data: { type: ['object', 'null'], additionalProperties: { type: 'string' } },
    facts: settings(Object.fromEntries(Object.values(FACT_TIMES).map((key) => [key, SPAN]))),
    actors: {
      type: ['object', 'null'],
      additionalProperties: settings({ ttl: SPAN, roles: WORDS }),
    },
  },
};

type Words = (string | number)[] | string | null;

type Span = string | number | null;

interface Written extends Partial<
  Record<'ignore' | 'types' | 'statuses' | 'tags' | 'maintainers', Words>
> {
  version?: unknown;
  access?: WrittenAccess | null;
  rules?: Record<string, string | boolean | Record<string, unknown> | null> | null;
  fields?: Record<string, string> | null;
  personal_data?: Record<string, string> | null;
  facts?: Record<string, Span> | null;
  actors?: Record<string, { ttl?: Span; roles?: Words } | null> | null;
}

/** Parses YAML or JSON and checks it, naming the key and line of the first fault. */
export function readSettingsFile(
  file: string,
  saved: string,
  schema: Schema,
): { value: unknown; lineOf: (path: string[]) => number } {
  if (saved.includes('\0'))
    throw configError(file, 1, 'The file is in UTF-32, or is not text. Save it as UTF-8.');
  const text = toLineFeeds(saved);
  const table = new LineTable(text);
  const { document, value, error } = parseYaml(text);
  if (error || !document) {
    const { line } = table.position(error?.offset ?? 0);
    const key = /[\w-]+(?="?:)/.exec(text.slice(table.offset(line), table.offset(line + 1)))?.[0];
    throw configError(
      file,
      line,
      `${key ? `Near \`${key}\`, the` : 'The'} file does not parse: ${error?.message ?? ''}.`,
    );
  }
  const lineOf = (path: string[]): number => table.position(offsetInYaml(document, path)).line;
  const version = (value as Written | null)?.version;
  if (typeof version === 'number' && version > FORMAT_VERSION && schema.properties?.version) {
    const message = `\`version\` is ${version}, from a newer vault-tools. This one reads format ${FORMAT_VERSION}: upgrade it.`;
    throw configError(file, lineOf(['version']), message);
  }
  const [violation] = validatorFor(schema)(value ?? {});
  if (!violation) return { value: value ?? {}, lineOf };
  const slip = new Speller(violation.others).nearest(violation.path.at(-1) ?? '');
  const subject = violation.path.length > 0 ? `\`${violation.path.join('.')}\`` : 'The file';
  throw configError(
    file,
    lineOf(violation.path),
    `${subject} ${violation.complaint}${slip ? ` The file has \`${slip}\`.` : ''}`,
  );
}

/** Rule names and options are checked by the engine, which knows them; their lines are kept for it. */
export function parseConfig(text: string): Config {
  const { value, lineOf } = readSettingsFile(CONFIG, text, CONFIG_SCHEMA);
  const written = value as Written;
  const words = (list?: Words): string[] => [list ?? []].flat().map(String);
  const rules = Object.entries(written.rules ?? {}).map(([id, setting]): RuleSetting => {
    const values = typeof setting === 'object' ? (setting ?? {}) : { severity: setting };
    const options = Object.entries(values).map(([name, value]) => ({
      name,
      value,
      line: lineOf(['rules', id, name]),
    }));
    return { id, file: CONFIG, line: lineOf(['rules', id]), options };
  });
  const refuse = (path: string[], complaint: string): never => {
    throw configError(CONFIG, lineOf(path), `\`${path.join('.')}\` must be ${complaint}.`);
  };
  const length = (span: Span | undefined, ...path: string[]): number | undefined =>
    span === undefined || span === null || /^never$/i.test(String(span))
      ? undefined
      : span === 0
        ? 0
        : (millisecondsIn(String(span)) ?? refuse(path, 'a length of time, such as 30d or 1y'));
  const times = Object.entries(FACT_TIMES).flatMap(([name, key]) => {
    const given = written.facts?.[key];
    // JSON has no infinity.
    const never =
      /^never$/i.test(String(given)) && !key.endsWith('ttl') ? Number.MAX_SAFE_INTEGER : undefined;
    const own = length(given, 'facts', key) ?? never;
    return own === undefined ? [] : [[name, own] as const];
  });
  return {
    personalData: Object.entries(written.personal_data ?? {}).map(([folder, typed]) => [
      folder,
      TREATMENTS.find((one) => one === typed.toLowerCase()) ??
        refuse(['personal_data', folder], `one of: ${TREATMENTS.join(', ')}`),
    ]),
    facts: { ...DEFAULT_CONFIG.facts, ...Object.fromEntries(times) },
    actors: Object.entries(written.actors ?? {}).map(([name, own]) => ({
      name,
      ttl: length(own?.ttl, 'actors', name, 'ttl'),
      roles: words(own?.roles),
    })),
    access: readAccess(written.access, refuse),
    rules,
    ignore: words(written.ignore),
    fields: written.fields ?? {},
    types: words(written.types),
    statuses: words(written.statuses),
    tags: words(written.tags),
    maintainers: words(written.maintainers),
  };
}
