// A hook's call, put to a server in place of a clone.
import { VaultError, type ErrorCode } from '../errors.js';
import { KEY_VARIABLE, secureAddress } from '../vault/web-address.js';

const PATIENCE_MILLISECONDS = 8000;

export async function askServer(server: string, operation: string, input: object): Promise<object> {
  const key = process.env[KEY_VARIABLE]?.trim();
  const address = `${secureAddress(server, '--server').href.replace(/\/$/, '')}/api/${operation.replace(' ', '/')}`;
  let answer: { error?: { code: ErrorCode; message: string } };
  try {
    const response = await fetch(address, {
      method: 'POST',
      headers: {
        'Content-Type': 'application/json',
        ...(key && { Authorization: `Bearer ${key}` }),
      },
      body: JSON.stringify(input),
      redirect: 'error',
      signal: AbortSignal.timeout(PATIENCE_MILLISECONDS),
    });
    answer = (await response.json()) as typeof answer;
  } catch {
    throw new VaultError('offline', `The server at ${server} gave no answer.`);
  }
  if (!answer.error) return answer;
  const { code, message } = answer.error;
  throw new VaultError(
    code,
    code === 'unauthorized' ? `${message} Put the agent's key in ${KEY_VARIABLE}.` : message,
  );
}
