import { LineTable, toLineFeeds } from '../markdown/position.js';
import { offsetInYaml, parseYaml } from '../markdown/yaml.js';
import { CONFIG } from './layout.js';
import { configError, FORMAT_VERSION, type Config, type RuleSetting } from './policy.js';
import { validatorFor, type Schema } from './schema.js';

const WORDS: Schema = { type: ['array', 'string', 'null'], items: { type: ['string', 'number'] } };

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
  },
};

type Words = (string | number)[] | string | null;

interface Written extends Partial<
  Record<'ignore' | 'types' | 'statuses' | 'tags' | 'maintainers', Words>
> {
  version?: unknown;
  rules?: Record<string, string | boolean | Record<string, unknown> | null> | null;
  fields?: Record<string, string> | null;
}

/** Parses YAML or JSON and checks it, naming the key and line of the first fault. */
export function readSettingsFile(
  file: string,
  saved: string,
  schema: Schema,
): { value: unknown; lineOf: (path: string[]) => number } {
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
  const subject = violation.path.length > 0 ? `\`${violation.path.join('.')}\`` : 'The file';
  throw configError(file, lineOf(violation.path), `${subject} ${violation.complaint}`);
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
  return {
    rules,
    ignore: words(written.ignore),
    fields: written.fields ?? {},
    types: words(written.types),
    statuses: words(written.statuses),
    tags: words(written.tags),
    maintainers: words(written.maintainers),
  };
}
