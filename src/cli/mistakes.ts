// Wrong calls, told in the same voice as every other error.
import type { Command, CommanderError } from 'commander';
import { VaultError } from '../errors.js';
import type { Field } from '../operations/fields.js';
import { didYouMean } from '../vault/nearest.js';
import { flagName } from './arguments.js';

/** What people try first, coming from other tools. */
const ALSO_CALLED = {
  query: 'search find ask grep',
  ingest: 'import',
  new: 'add create',
  lint: 'check',
  list: 'ls',
  read: 'cat show get',
  move: 'mv rename',
  archive: 'rm remove delete',
  history: 'log',
  sync: 'pull push',
  '--version': 'version',
};

export function refuseUnknownCommand(word: string | undefined, program: Command): void {
  const names = program.commands.flatMap((command) => [command.name(), ...command.aliases()]);
  if (word === undefined || names.includes(word)) return;
  const meant = Object.entries(ALSO_CALLED).find(([, words]) => words.split(' ').includes(word));
  const advice = meant ? ` Did you mean \`${meant[0]}\`?` : didYouMean(word, names);
  throw new VaultError(
    'invalid_input',
    `There is no command \`${word}\`.${advice} See \`vault-tools --help\`.`,
  );
}

/** A question may start a word with a minus, as in `query redis -cache`. A lone letter is no word. */
export function refuseOptionsAmongWords({ args, options }: Command): void {
  const unknown = process.argv.includes('--')
    ? undefined
    : args.find((word) => /^(--\w\S*|-[a-z])$/i.test(word));
  if (unknown === undefined) return;
  const advice = didYouMean(
    unknown,
    options.flatMap(({ long }) => long ?? []),
  );
  throw new VaultError(
    'invalid_input',
    `Unknown option \`${unknown}\`.${advice} See \`vault-tools help query\`.`,
  );
}

/** Names an input as it is typed here, and not as the library calls it. */
export function typedName(name: string, field: Field): string {
  return field.positional ? (field.value ?? name) : flagName(name, field);
}

export function commanderSentence({ code, message }: CommanderError, program: Command): string {
  const words: string[] = [];
  for (let command: Command | undefined = program; command;) {
    const next: string | undefined = command.args[0];
    command = command.commands.find((one) => one.name() === next);
    if (command) words.push(command.name());
  }
  const text = (code === 'commander.help' ? 'Name a command' : message)
    .replace(/^error: (.)/, (_, letter: string) => letter.toUpperCase())
    .replace(/'([^'\n]*)'/g, '`$1`')
    .replace(/\n\((Did you mean (?:one of )?)(.*)\?\)/, '. $1`$2`?')
    .replace(/(?<![.?])$/, '.');
  return `${text} See \`vault-tools ${words.length > 0 ? `help ${words.join(' ')}` : '--help'}\`.`;
}
