// Telling somebody who is not watching. A notice that fails is reported, and changes nothing else.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import type { RunOptions } from './options.js';

const PATIENCE_MILLISECONDS = 10_000;

export interface Notice {
  event: 'task_failed' | 'run_completed' | 'run_failed';
  run: string;
  /** It names tasks by id alone, so that nothing from a page acts as markup in a chat. */
  text: string;
  [more: string]: unknown;
}

async function post(url: string, body: object): Promise<void> {
  const { ok, status } = await fetch(url, {
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify(body),
    signal: AbortSignal.timeout(PATIENCE_MILLISECONDS),
  });
  if (!ok) throw new RangeError(`It answered ${status}.`);
}

function onDesktop(text: string): Promise<unknown> {
  const [program, ...args] =
    process.platform === 'darwin'
      ? [
          'osascript',
          '-e',
          'on run words',
          '-e',
          'display notification (item 1 of words) with title "vault-tools"',
          '-e',
          'end run',
          '--',
          text,
        ]
      : ['notify-send', '--', 'vault-tools', text];
  return promisify(execFile)(program, args, { timeout: PATIENCE_MILLISECONDS });
}

/** Returns what went wrong. An address may hold a token, so none is repeated. */
export async function sendNotice(
  { webhook = [], telegram, desktop }: RunOptions,
  notice: Notice,
): Promise<string[]> {
  const text = notice.text.replace(/[<>@&]/g, ' ');
  const { VAULT_TELEGRAM_TOKEN: token = '', VAULT_TELEGRAM_API: api = 'https://api.telegram.org' } =
    process.env;
  const sent = new Map<string, Promise<unknown>>(
    webhook.map((url, at) => [`Webhook ${at + 1}`, post(url, { ...notice, text })]),
  );
  if (telegram)
    sent.set('Telegram', post(`${api}/bot${token}/sendMessage`, { chat_id: telegram, text }));
  if (desktop) sent.set('The desktop', onDesktop(text));
  const outcomes = Array.from(sent, ([name, sending]) =>
    sending.then(
      () => [],
      (error: unknown) =>
        `${name} did not get its notice. ${error instanceof RangeError ? error.message : 'It could not be reached.'}`,
    ),
  );
  return (await Promise.all(outcomes)).flat();
}
