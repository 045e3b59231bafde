import { serveStdio } from '@modelcontextprotocol/server/stdio';
import { messageOf } from '../errors.js';
import { OVERRIDES } from '../rules/overrides.js';
import type { Offer } from './offer.js';
import { createServer } from './server.js';

/** Resolves when the client has gone, and every call that it began has ended. */
export async function serveOverStdio(offer: Offer): Promise<void> {
  // A person's override was meant for their own commit, and the git hooks would inherit it too.
  for (const variable of Object.values(OVERRIDES)) Reflect.deleteProperty(process.env, variable);
  serveStdio(() => createServer(offer), {
    onerror: (error) => console.error(`vault-tools: ${messageOf(error)}`),
  });
  await new Promise((idle) => process.once('beforeExit', idle));
}
