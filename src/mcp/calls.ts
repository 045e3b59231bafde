// One call of a tool: from its arguments to an operation, and from the result or failure to text.
import { toVaultError, type ErrorCode } from '../errors.js';
import { checkInput } from '../operations/fields.js';
import { isFilter } from '../operations/membership.js';
import { perform, type Session } from '../operations/perform.js';
import { actionNamed, actionsOf, argumentsFor, type Offered } from './actions.js';
import { bounded, MOST_BYTES, trimmed, type Bounded } from './bounded.js';
import { inWords, usageOf } from './definitions.js';
import { TOOLS } from './tools.js';

const PAGE = { results: 20, searched: 10, findings: 50 };

const REMEDIES: Record<ErrorCode, string> = {
  ambiguous: 'Call again with one of the candidates.',
  busy: 'Wait a moment, and call again.',
  conflict: 'Read the present state, and redo your change on that.',
  exists: 'Read what is there, and edit that.',
  forbidden: 'Ask a person who has that right.',
  rate_limited: 'Wait, and call again.',
  unauthorized: 'Ask a person for a key.',
  git_failed: 'Tell a person. `maintain` with `doctor` may name the cause.',
  hook_refused: 'Do what the hook says, and call again.',
  internal: 'Tell a person: this is a fault in vault-tools.',
  invalid_config: 'Ask a person to mend that file.',
  invalid_input: 'Correct the input, and call again.',
  io_failed: 'Tell a person.',
  not_a_vault: 'Ask a person to run `vault-tools init`.',
  not_found: 'Check the name. For a page, `query` and `browse` find it; for a task, `recall`.',
  offline: 'Go on working, and sync later.',
  outside_vault: 'Use only what is inside the vault.',
  provider_failed: 'Call again with mode: keyword.',
  read_only: 'Write to another vault, or ask a person.',
  rule_violation: 'Mend each finding, and call again. Only a person can override a rule.',
  stale_content: 'Read the page again, and redo your change with its new hash.',
  too_large: 'Send less at a time.',
  unreadable: 'Mend or replace the file.',
  unsupported: 'Do it another way, or ask a person.',
};

export interface Reply {
  [key: string]: unknown;
  content: { type: 'text'; text: string }[];
  isError?: boolean;
}

export interface Caller {
  session: Session;
  actor?: string;
}

export async function call(
  actions: readonly Offered[],
  given: object,
  caller: Caller,
): Promise<Reply> {
  let action: Offered | undefined;
  try {
    const { action: name, ...rest } = given as Record<string, unknown>;
    action = actionNamed(actions, name ?? undefined);
    return replyOf(
      await run(action, checkInput(action.fields, argumentsFor(action, rest)), caller),
    );
  } catch (cause) {
    const { code, message, details } = toVaultError(cause);
    const remedy = code === 'invalid_input' && action ? usageOf(action) : REMEDIES[code];
    const error = trimmed(
      { code, message: inWords(message), try: remedy, ...details },
      MOST_BYTES / 2,
    );
    return { ...replyOf({ fields: { error } }), isError: true };
  }
}

async function run(
  { operation, fields, fixed }: Offered,
  { offset = 0, ...given }: Record<string, unknown>,
  { actor, ...caller }: Caller,
): Promise<Bounded> {
  const session = { ...caller.session, actor };
  const has = (key: string): boolean => key in operation.input;
  const input = {
    ...given,
    ...(Array.isArray(given.operations) && { operations: given.operations.map(withOperationName) }),
    ...fixed,
    ...(has('actor') && !isFilter(operation, 'actor') && { actor }),
  };
  if (!('offset' in fields)) {
    const { result } = await perform(operation, input, session);
    // The text says all that the rest of a briefing does.
    const { briefing, notices } = result as { briefing?: string; notices?: string[] };
    return briefing === undefined ? bounded(result) : bounded({ content: briefing, notices });
  }
  const start = Number(offset);
  const usual = has('offset')
    ? PAGE.results
    : has('limit') && !/links|graph/.test(operation.name)
      ? PAGE.searched
      : PAGE.findings;
  const limit = Number(given.limit ?? usual);
  const skips = has('offset') && given.diff === undefined;
  // In `graph`, the limit chooses the pages and is no page size.
  const paging = skips
    ? { offset: start, limit }
    : has('limit') && !has('offset') && operation.name !== 'graph' && { limit: start + limit };
  const { result } = await perform(operation, { ...input, ...paging }, session);
  return bounded(result, { offset: start, skipped: skips ? start : 0, limit });
}

/** A step of a batch may go by the name that it has as an action. */
function withOperationName(step: Record<string, unknown>): object {
  const actions = TOOLS.filter(({ effect }) => effect !== 'reads').flatMap((tool) =>
    actionsOf(tool, false),
  );
  return { ...step, op: actions.find(({ name }) => name === step.op)?.operation.name ?? step.op };
}

function replyOf({ fields, text }: Bounded): Reply {
  // An empty list beside the main one says nothing.
  const notices = (fields.notices as string[] | undefined)?.map(inWords);
  const json = JSON.stringify({ ...fields, notices }, (key, value: unknown) =>
    Array.isArray(value) && value.length === 0 && key !== 'results' ? undefined : value,
  );
  const texts = [...(json === '{}' && text !== undefined ? [] : [json]), ...(text ? [text] : [])];
  return { content: texts.map((one) => ({ type: 'text', text: one })) };
}
