// The REST routes, and their OpenAPI document. Both come from the operations' declarations.
import { VaultError, type ErrorCode } from '../errors.js';
import { OPERATIONS } from '../operations/all.js';
import type { Fields } from '../operations/fields.js';
import { autoCheckpoint, bearingOn, lastRecorded, knownOfCode } from '../operations/hooks.js';
import { schemaOf } from '../operations/json-schema.js';
import { isServed, isServedInput } from '../operations/membership.js';
import type { Operation } from '../operations/operation.js';
import { me, page, suggest } from '../operations/serving.js';
import { packageVersion } from '../package.js';

const FOR_CLIENTS = [
  me,
  page,
  suggest,
  bearingOn,
  knownOfCode,
  lastRecorded,
  { ...autoCheckpoint, writesWith: undefined },
] as Operation[];

/** By path below /api/. */
export const ROUTES = new Map(
  [...Object.values<Operation>(OPERATIONS).filter(isServed), ...FOR_CLIENTS].map((one) => [
    one.name.replace(' ', '/'),
    one,
  ]),
);

const STATUSES: Record<ErrorCode, number> = {
  ambiguous: 409,
  busy: 503,
  conflict: 409,
  exists: 409,
  forbidden: 403,
  git_failed: 500,
  hook_refused: 422,
  internal: 500,
  invalid_config: 500,
  invalid_input: 400,
  io_failed: 500,
  not_a_vault: 500,
  not_found: 404,
  offline: 503,
  outside_vault: 403,
  provider_failed: 502,
  rate_limited: 429,
  read_only: 403,
  rule_violation: 422,
  stale_content: 412,
  too_large: 413,
  unauthorized: 401,
  unreadable: 422,
  unsupported: 422,
};

export function statusOf(code: ErrorCode): number {
  return STATUSES[code];
}

/** Some calls of it change nothing. */
export function hasGet({ writes, writesWith }: Operation): boolean {
  return !writes || writesWith !== undefined;
}

/** What is not as its field wants is left for the operation to refuse. */
export function inputOfQuery(
  fields: Fields,
  query: Record<string, string[]>,
): Record<string, unknown> {
  const entries = Object.entries(query).map(([name, values]) => {
    const kind = Object.hasOwn(fields, name) ? fields[name]?.kind : undefined;
    const [text = ''] = values;
    if (kind === 'texts' || kind === 'pairs' || values.length > 1) return [name, values];
    if (kind === 'flag' && /^(true|false|1|0|)$/.test(text))
      return [name, text !== 'false' && text !== '0'];
    return [
      name,
      (kind === 'integer' || kind === 'number') && /^\d*\.?\d+$/.test(text) ? Number(text) : text,
    ];
  });
  return Object.fromEntries(entries) as Record<string, unknown>;
}

export function withIfMatch(
  { name, input: fields }: Operation,
  input: unknown,
  header: string | undefined,
): unknown {
  if (header === undefined || header === '*') return input;
  const hash = /^(?:W\/)?"?(\w+)"?$/.exec(header.trim())?.[1];
  if (!hash || !('ifHash' in fields))
    throw new VaultError(
      'invalid_input',
      hash ? `\`${name}\` takes no If-Match.` : 'If-Match must be the one ETag that `read` gave.',
    );
  return typeof input === 'object' && !Array.isArray(input) ? { ...input, ifHash: hash } : input;
}

export function openApi(base: string): object {
  const json = (schema: object): object => ({ 'application/json': { schema } });
  const responses = {
    200: {
      description: 'What the command prints with --json',
      headers: { ETag: { schema: { type: 'string' } } },
      content: json({ type: 'object' }),
    },
    default: { description: 'A failure', content: json({ $ref: '#/components/schemas/Failure' }) },
  };
  const paths = Array.from(ROUTES, ([path, operation]) => {
    const { summary, writesWith = [] } = operation;
    const fields = Object.entries(operation.input)
      .filter(([key]) => isServedInput(operation, key))
      .map(([name, { kind, choices, summary: description, required }]) => ({
        name,
        required,
        description,
        schema: schemaOf(kind, choices),
      }));
    const id = path.replace(/[/-](.)/g, (_, letter: string) => letter.toUpperCase());
    const properties = Object.fromEntries(
      fields.map(({ name, description, schema }) => [name, { ...schema, description }]),
    );
    const body = {
      type: 'object',
      additionalProperties: false,
      properties,
      required: fields.flatMap(({ name, required }) => (required ? name : [])),
    };
    const parameters =
      'ifHash' in operation.input
        ? [
            {
              name: 'If-Match',
              in: 'header',
              description: 'The ETag from `read`',
              schema: { type: 'string' },
            },
          ]
        : [];
    const asked = fields
      .filter(({ name }) => !writesWith.includes(name))
      .map((field) => ({ ...field, in: 'query' }));
    return [
      `/api/${path}`,
      {
        ...(hasGet(operation) && {
          get: { operationId: `${id}ByGet`, summary, parameters: asked, responses },
        }),
        post: {
          operationId: id,
          summary,
          parameters,
          requestBody: { required: true, content: json(body) },
          responses,
        },
      },
    ] as const;
  });
  const error = {
    type: 'object',
    required: ['code', 'message'],
    properties: {
      code: { type: 'string', enum: Object.keys(STATUSES) },
      message: { type: 'string' },
    },
  };
  const events = {
    200: {
      description: 'A `change` event has `{results: [{path, hash}]}`',
      content: { 'text/event-stream': {} },
    },
  };
  return {
    openapi: '3.1.0',
    info: { title: 'vault-tools', version: packageVersion() },
    servers: [{ url: base }],
    security: [{ bearer: [] }],
    paths: {
      '/api/health': {
        get: {
          operationId: 'health',
          summary: 'Say that the server is up',
          security: [],
          responses,
        },
      },
      '/api/events': {
        get: { operationId: 'events', summary: 'Follow the changes to files', responses: events },
      },
      ...Object.fromEntries(paths),
    },
    components: {
      securitySchemes: { bearer: { type: 'http', scheme: 'bearer' } },
      schemas: { Failure: { type: 'object', required: ['error'], properties: { error } } },
    },
  };
}
