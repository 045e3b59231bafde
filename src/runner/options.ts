// What a run is to do: from its flags, and else from the user's own settings.
import { VaultError } from '../errors.js';
import { millisecondsIn } from '../markdown/dates.js';
import { snakeCase } from '../markdown/words.js';
import { checkInput } from '../operations/fields.js';
import { schemaOf } from '../operations/json-schema.js';
import { userSettings } from '../vault/user-settings.js';
import { SAVED_FIELDS, type RunRequest } from './fields.js';

/** A timer holds no more. */
const LONGEST = 24 * 86_400_000;

export type RunOptions = RunRequest & { milliseconds: number };

async function saved(): Promise<RunRequest> {
  const fields = Object.entries(SAVED_FIELDS);
  const schemas = fields.map(
    ([name, { kind, choices }]) =>
      [
        snakeCase(name),
        name === 'telegram' || name === 'timeout'
          ? { type: ['string', 'number'] }
          : kind === 'texts'
            ? { ...schemaOf(kind), type: ['array', 'string'] }
            : schemaOf(kind, choices),
      ] as const,
  );
  const found = await userSettings<Record<string, string | number>>(
    'run',
    Object.fromEntries(schemas),
  );
  return checkInput(SAVED_FIELDS, {
    ...Object.fromEntries(fields.map(([name]) => [name, found[snakeCase(name)]])),
    telegram: found.telegram?.toString(),
    timeout: found.timeout?.toString(),
  });
}

export async function optionsOf(request: RunRequest): Promise<RunOptions> {
  const refuse = (message: string): never => {
    throw new VaultError('invalid_input', message);
  };
  const usual = await saved();
  // A flag's way to start the agent takes the place of both saved ones.
  const options = {
    ...usual,
    ...((request.command ?? request.agent) !== undefined && {
      command: undefined,
      agent: undefined,
    }),
    ...request,
  };
  const { command, agent, timeout = '30m', webhook = [] } = options;
  if (command !== undefined && agent) refuse('Give --command or --agent, not both.');
  if (!command?.trim() && !agent && !options.dryRun)
    refuse('Say how to start the agent: --command CMD, or --agent claude or codex.');
  if (!agent && (request.model ?? request.allow ?? request.block))
    refuse(
      '--model, --allow and --block build the command of --agent. Put them in your own --command instead.',
    );
  if (request.pipeline !== undefined && (request.epic ?? request.tag))
    refuse('A pipeline names its own epics and tags. Leave out --epic and --tag.');
  if (webhook.some((url) => !/^https?:\/\//i.test(url) || !URL.canParse(url)))
    refuse('A webhook must be an http:// or https:// address.');
  if (options.telegram && !process.env.VAULT_TELEGRAM_TOKEN)
    refuse("--telegram needs the bot's token in VAULT_TELEGRAM_TOKEN.");
  const milliseconds =
    millisecondsIn(timeout) ||
    refuse(`"${timeout}" is not a length of time. Write the time-out as 90s, 30m or 2h.`);
  return { ...options, milliseconds: Math.min(milliseconds, LONGEST) };
}
