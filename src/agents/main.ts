// `hook EVENT --agent AGENT`. Whatever goes wrong, it exits 0, so that the agent goes on.
import { readFileSync, writeSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { messageOf, systemCode } from '../errors.js';
import { AGENTS, EVENTS, LEVELS } from '../governance/wiring/names.js';
import { decode } from '../markdown/encoding.js';
import { snakeCase } from '../markdown/words.js';
import { respond } from './respond.js';

function chosen<T extends string>(what: string, typed: unknown, choices: readonly T[]): T {
  const found = choices.find((one) => snakeCase(one) === snakeCase(String(typed)));
  if (found) return found;
  throw new Error(`${what} must be one of: ${choices.join(', ')}.`);
}

async function standardInput(): Promise<Buffer> {
  try {
    // Streams take longer to load than the guard takes to run.
    return readFileSync(0);
  } catch (error) {
    if (systemCode(error) !== 'EAGAIN') throw error;
    return (await import('node:stream/consumers')).buffer(process.stdin);
  }
}

async function main(): Promise<void> {
  const text = { type: 'string' } as const;
  const options = {
    agent: text,
    level: text,
    vault: text,
    server: text,
    C: { ...text, short: 'C' },
  };
  const { values, positionals } = parseArgs({ options, allowPositionals: true, strict: false });
  const given = (name: keyof typeof options): string | undefined =>
    typeof values[name] === 'string' ? values[name] : undefined;
  const launcherRoot = process.env.VAULT_TOOLS_ROOT;
  delete process.env.VAULT_TOOLS_ROOT;
  if (positionals[1] === 'catch-up')
    return (await import('./background.js')).catchUp(resolve(given('C') ?? '.'), given('agent'));
  const call = {
    event: chosen('EVENT', positionals[1], EVENTS),
    agent: chosen('--agent', given('agent') ?? 'claude', AGENTS),
    level: chosen('--level', given('level') ?? 'balanced', LEVELS),
    vault: given('vault'),
    server: given('server'),
    folder: given('C'),
    launcherRoot,
  };
  const reply = await respond(call, JSON.parse(decode(await standardInput()).text) as unknown);
  if (reply) writeSync(1, `${JSON.stringify(reply)}\n`);
}

function complain(error: unknown): void {
  // A parser's message would quote the input, and with it perhaps the prompt.
  const cause = error instanceof SyntaxError ? 'The input is not JSON.' : messageOf(error);
  try {
    writeSync(2, `vault-tools hook: ${cause}\n`);
  } finally {
    process.exit(0);
  }
}

process.on('uncaughtException', complain);
main().then(() => process.exit(0), complain);
