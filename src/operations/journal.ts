// Every call leaves an entry: who did what, and how it ended. No input goes into it but a question.
import { randomBytes } from 'node:crypto';
import { isRefusal, messageOf, VaultError } from '../errors.js';
import { redacted } from '../markdown/hazards/personal.js';
import { withoutSecrets } from '../markdown/hazards/secrets.js';
import type { Finding } from '../rules/finding.js';
import { recordCall, type Entry } from '../store/reads.js';
import { PROBE } from '../vault/layout.js';
import type { Workspace } from '../vault/workspace.js';

const MOST_PATHS = 10;

interface Outcome {
  path?: unknown;
  commit?: unknown;
  duplicate?: unknown;
  files?: unknown;
  findings?: Finding[];
  results?: unknown;
}

export interface Call {
  operation: string;
  started: number;
  write: boolean;
}

function rulesIn(findings: readonly Finding[] = []): string[] | undefined {
  const rules = [
    ...new Set(findings.filter(({ severity }) => severity === 'error').map(({ rule }) => rule)),
  ];
  return rules.length > 0 ? rules : undefined;
}

function endingOf(outcome: Outcome | VaultError, write: boolean, fails: boolean): Partial<Entry> {
  if (outcome instanceof VaultError) {
    const { code, details, message } = outcome;
    const rules =
      rulesIn(details.findings as Finding[] | undefined) ?? /^HR-\d+/.exec(message)?.slice(0, 1);
    const duplicate = write && code === 'exists';
    return {
      status: isRefusal(code) ? 'refused' : 'failed',
      code,
      rules,
      ...(duplicate && { duplicate }),
    };
  }
  const { path, commit, files, findings, results } = outcome;
  // git runs the hook with this set, and then a finding is a refused commit.
  if (fails && process.env.GIT_INDEX_FILE)
    return { status: 'refused', code: 'rule_violation', rules: rulesIn(findings) };
  const listed = Array.isArray(results) ? (results.slice(0, MOST_PATHS) as (Outcome | null)[]) : [];
  const paths = [path, ...listed.map((one) => one?.path)].filter((one) => typeof one === 'string');
  const unchanged =
    commit === null && Array.isArray(files) && files.length === 0 && paths.length > 0;
  return {
    status: 'ok',
    ...(paths.length > 0 && { results: [...new Set(paths)] }),
    ...(write && typeof commit === 'string' && { commit }),
    ...(write && (outcome.duplicate === true || unchanged) && { duplicate: true }),
  };
}

/** One id can be given to all the calls of a job. Otherwise each has its own. */
export async function correlationId(): Promise<string> {
  const { VAULT_CORRELATION_ID, VAULT_RUN_ID } = process.env;
  const given = [VAULT_CORRELATION_ID, VAULT_RUN_ID].find(Boolean);
  return given === undefined
    ? randomBytes(6).toString('hex')
    : (await withoutSecrets(given)).replace(/[^\w.:@/-]+/g, '-').slice(0, 64);
}

export async function record(
  workspace: Workspace,
  { operation, started, write }: Call,
  outcome: object,
  fails = false,
): Promise<void> {
  const isTrial = (outcome as Outcome).findings?.some(({ path }) => path.endsWith(PROBE));
  if (!workspace.repository || workspace.readOnly || isTrial) return;
  const { actor, correlation, redactions, question } = workspace;
  try {
    recordCall(workspace, {
      time: new Date(started).toISOString(),
      operation,
      actor,
      ...endingOf(outcome, write, fails),
      ...(question && {
        ...question,
        text: question.text && redacted(await withoutSecrets(question.text)),
      }),
      correlation,
      ms: Date.now() - started,
      ...(write && { write }),
      ...(write && redactions.length > 0 && !(outcome instanceof VaultError) && { redactions }),
    });
  } catch (error) {
    workspace.notify(
      `The ${question ? 'question' : 'call'} could not be logged: ${messageOf(error)}`,
    );
  }
}
