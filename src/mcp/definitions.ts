// What a client is told of each tool. It is read in every session, so every byte counts.
import { groupBy } from '../collections.js';
import type { Field } from '../operations/fields.js';
import { schemaOf, type JsonSchema } from '../operations/json-schema.js';
import type { Vocabulary } from '../operations/vocabulary.js';
import type { Offered } from './actions.js';
import type { ToolPlan } from './tools.js';

/** A longer list would cost more than it helps, and an error names the choices anyway. */
const LONGEST_ENUM = 250;

/** Their names say it all. */
const PLAIN = [
  'offset',
  'limit',
  'type',
  'status',
  'mode',
  'dryRun',
  'reason',
  'archived',
  'paths',
  'rule',
  'unset',
  'set',
  'replace',
];

export interface Definition {
  name: string;
  description: string;
  inputSchema: { type: 'object'; properties: Record<string, JsonSchema>; required?: string[] };
  annotations: { readOnlyHint?: boolean; destructiveHint?: boolean; openWorldHint: boolean };
}

export function definitionOf(
  { name, use, effect, remote, rare = [] }: ToolPlan,
  actions: readonly Offered[],
  vocabulary: Vocabulary | undefined,
  vaults: readonly string[] | undefined,
): Definition {
  const single = actions.length === 1;
  const fields = groupBy(
    actions
      .flatMap((action) => Object.entries(action.fields))
      .filter(([key]) => !rare.includes(key)),
    ([key]) => key,
  );
  const properties = Array.from(fields, ([key, uses]): [string, JsonSchema] => {
    const all = uses.map(([, field]) => field);
    const description = single && !PLAIN.includes(key) && all[0] && inWords(all[0].summary);
    if (key === 'vault')
      return [key, schemaOf('text', single && effect === 'reads' ? vaults : undefined)];
    return [key, { ...propertyOf(all, vocabulary), ...(description && { description }) }];
  });
  const action = schemaOf(
    'text',
    actions.map((one) => one.name),
  );
  const required = single
    ? [...fields].flatMap(([key, uses]) => (uses[0]?.[1].required ? key : []))
    : actions[0]?.name === name
      ? []
      : ['action'];
  const everywhere = [...fields].flatMap(([key, uses]) =>
    uses.length === actions.length || ['reason', 'dryRun', 'ifHash'].includes(key) ? key : [],
  );
  return {
    name,
    description: [
      use,
      ...(single ? [] : signatures(actions, [...everywhere, ...rare, 'limit'])),
    ].join('\n'),
    inputSchema: {
      type: 'object',
      properties: { ...(!single && { action }), ...Object.fromEntries(properties) },
      ...(required.length > 0 && { required }),
    },
    annotations: {
      readOnlyHint: effect === 'reads',
      ...(effect !== 'reads' && { destructiveHint: effect === 'overwrites' }),
      openWorldHint: remote ?? false,
    },
  };
}

/** Where several actions have an input of one name, it takes what any of them does. */
function propertyOf(fields: readonly Field[], vocabulary: Vocabulary | undefined): JsonSchema {
  const kind = fields.find((one) => one.kind === 'texts')?.kind ?? fields[0]?.kind ?? 'text';
  const lists = fields.map(({ choices, value }) => {
    const own =
      value === 'TYPE'
        ? vocabulary?.types.concat(kind === 'texts' ? 'skill' : [])
        : value === 'STATUS' && vocabulary?.statuses;
    return choices ?? (own && own.join().length <= LONGEST_ENUM ? own : []);
  });
  const closed = lists.every(({ length }) => length > 0);
  return schemaOf(kind, closed ? [...new Set(lists.flat())] : undefined);
}

function signatures(actions: readonly Offered[], unlisted: readonly string[]): string[] {
  return actions.map(({ name, summary, fields }) => {
    const inputs = Object.entries(fields)
      .filter(([key, { required }]) => required || !unlisted.includes(key))
      .map(([key, { required }]) => (required ? `${key}!` : key));
    return `${name}(${inputs.join(',')}): ${summary}`;
  });
}

/** Text that was written for the command line, with flags named as inputs. Whole commands stay as they are. */
export function inWords(text: string): string {
  return text
    .replace('; may be repeated', '')
    .replace(/`read --json`/g, '`read`')
    .replace(/`[^`]*`|(?<=^|[\s(])--([a-z]+(?:-[a-z]+)*)(?: [A-Z]+\b)?/g, (code, flag?: string) =>
      flag ? `\`${flag.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase())}\`` : code,
    );
}

export function usageOf({ name, fields }: Offered): string {
  const inputs = Object.entries(fields).map(
    ([key, { summary, required, choices }]) =>
      `${key}${required ? ' (required)' : ''}: ${inWords(summary)}${choices ? ` [${choices.join(', ')}]` : ''}`,
  );
  return `The inputs of \`${name}\`. ${inputs.join('. ') || 'It has none'}.`;
}
