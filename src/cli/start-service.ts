import { checkInput } from '../operations/fields.js';
import { SERVICES } from './services.js';
import { print, printJson } from './terminal.js';

export interface Start {
  folder: string;
  cwd: string;
  vault?: string;
  json?: boolean;
}

async function mcp(input: object, { vault, folder, cwd }: Start): Promise<number> {
  const { show, ...request } = checkInput(SERVICES.mcp.input, input);
  const offer = await (
    await import('../mcp/offer.js')
  ).offerFor({ folder, cwd }, { ...request, vault });
  if (show) printJson({ tools: await offer.definitions() });
  else await (await import('../mcp/stdio.js')).serveOverStdio(offer);
  return 0;
}

async function serve(input: object, { vault, folder, json }: Start): Promise<number> {
  const serving = await (
    await import('../server/serve.js')
  ).serve(folder, { ...checkInput(SERVICES.serve.input, input), vault });
  const stopped = new Promise((done) => process.once('SIGINT', done).once('SIGTERM', done));
  const lines = serving.vaults.map(
    ({ name, url, open }) =>
      `Serving ${serving.vaults.length > 1 ? name : 'the vault'} at ${url}/${open ? '\nThere are no keys, so anybody on this machine is an admin.' : ''}`,
  );
  if (json) printJson({ url: serving.url, vaults: serving.vaults });
  else print(process.stdout, lines.join('\n'));
  await stopped;
  await serving.stop();
  return process.exit(0);
}

async function completion(input: object, { json }: { json?: boolean }): Promise<number> {
  const { shell } = checkInput(SERVICES.completion.input, input);
  const script = (await import('./completions.js')).completionFor(shell);
  if (json) printJson({ script });
  else print(process.stdout, script);
  return 0;
}

/** Each returns the exit status. `hook` has a script of its own, and is declared only for its help. */
export const STARTS: Record<
  string,
  ((input: object, start: Start) => Promise<number>) | undefined
> = {
  mcp,
  serve,
  completion,
  run: async (input, start) => (await import('./start-run.js')).startRun(input, start),
};
