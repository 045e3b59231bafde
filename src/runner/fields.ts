import {
  choice,
  flag,
  integer,
  several,
  text,
  WRITE_FIELDS,
  type InputOf,
} from '../operations/fields.js';

/** These may also stand under `run` in the user's settings. */
export const SAVED_FIELDS = {
  command: text('The shell command that starts an agent. It gets the prompt on standard input', {
    value: 'CMD',
  }),
  agent: choice('Build the command for this agent instead', ['claude', 'codex'], {
    value: 'AGENT',
  }),
  model: text("That agent's model", { value: 'NAME' }),
  allow: several('A command that it may run, such as "npm test"', 'CMD'),
  block: several('A command that it may not run', 'CMD'),
  timeout: text('How long one attempt or check may take (default 30m)', { value: 'SPAN' }),
  retries: integer('How often a failed task is tried again (default 0)', { value: 'N' }),
  verify: several(
    'A check after each task. If it fails, the task is reopened and the run halts',
    'CMD',
  ),
  verifyWarn: several('A check whose failure is only reported', 'CMD'),
  recover: choice(
    'Where the tasks of a crashed run go (default todo)',
    ['todo', 'review', 'cancelled'],
    { value: 'STATUS' },
  ),
  webhook: several('Post notices here, as JSON', 'URL'),
  telegram: text('Send notices to this chat, with the token in VAULT_TELEGRAM_TOKEN', {
    value: 'CHAT',
  }),
  desktop: flag('Show notices on the desktop'),
  actor: WRITE_FIELDS.actor,
};

export const RUN_FIELDS = {
  epic: text('Only below this epic or task', { value: 'ID' }),
  tag: several('Only with this tag or tag prefix', 'T'),
  pipeline: text(
    'YAML with `stages`, each a `name` and perhaps `vault`, `epic`, `tag` and `after`',
    { value: 'FILE' },
  ),
  limit: integer('The most tasks to take', { value: 'N', minimum: 1 }),
  ...SAVED_FIELDS,
  dryRun: flag('Print the order and the prompts, and start nothing'),
};

export type RunRequest = InputOf<typeof RUN_FIELDS>;
