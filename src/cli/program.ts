import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { Command, CommanderError } from 'commander';
import { toVaultError, VaultError } from '../errors.js';
import { withoutSecrets } from '../markdown/hazards/secrets.js';
import { OPERATIONS, type OperationName } from '../operations/all.js';
import { checkInput } from '../operations/fields.js';
import type { Operation } from '../operations/operation.js';
import { perform } from '../operations/perform.js';
import { packageVersion } from '../package.js';
import { declareFields, inputOf } from './arguments.js';
import { GROUPS, PRINTING_FIELDS, SHARED_FIELDS } from './catalogue.js';
import {
  typedName,
  commanderSentence,
  refuseOptionsAmongWords,
  refuseUnknownCommand,
} from './mistakes.js';
import { overview } from './overview.js';
import { present, type Format } from './present.js';
import { progressBar } from './progress.js';
import { SERVICES, type Service } from './services.js';
import { print, printFailure, printJson, printNotices } from './terminal.js';

interface Shared {
  C?: string;
  vault?: string;
  json?: boolean;
  format?: Format;
}

/** Returns the exit status. */
export async function runCommandLine(typed: string[]): Promise<number> {
  const args = helpAsFlag(typed);
  let status = 0;
  const program = withSharedOptions(new Command('vault-tools'))
    .version(packageVersion())
    .helpOption('-h, --help', 'Show this help')
    .helpCommand(false)
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({ outputError: () => undefined });
  const operations = Object.entries<Operation>(OPERATIONS);
  // Declaring them all would take longer than some take to run.
  const word = args.find(
    (one, at) => !one.startsWith('-') && !/^(-C|--vault)$/.test(args[at - 1] ?? ''),
  );
  const named = operations.filter(([, { name }]) => name.split(' ')[0] === word);
  const helping = args.slice(0, args.indexOf(word ?? '')).some((one) => /^(-h|--help)$/.test(one));
  for (const [key, operation] of named.length > 0 && !helping ? named : operations) {
    const [first = '', second] = operation.name.split(' ');
    const command = (second === undefined ? program : groupIn(program, first, operation))
      .command(second ?? first, { hidden: operation.compatibility ?? operation.internal })
      .aliases(operation.aliases ?? [])
      .description(operation.summary);
    declareFields(command, operation.input);
    declareFields(command, PRINTING_FIELDS[key] ?? {});
    withExample(command, operation);
    if (key === 'query')
      command.allowUnknownOption().hook('preAction', () => refuseOptionsAmongWords(command));
    command.action(async () => {
      status = await run(key as OperationName, inputOf(command, operation.input), {
        ...program.opts(),
        ...command.parent?.opts(),
        ...command.opts(),
      });
    });
  }
  for (const service of named.length > 0 && !helping ? [] : Object.values(SERVICES)) {
    const command = program.command(service.name).description(service.summary);
    declareFields(command, service.input);
    withExample(command, service).action(async () => {
      const shared: Shared = { ...program.opts(), ...command.opts() };
      const start = (await import('./start-service.js')).STARTS[service.name];
      const input = inputOf(command, service.input);
      checkInput(service.input, input, typedName);
      status = (await start?.(input, { ...shared, ...placeOf(shared) })) ?? 0;
    });
  }
  program.helpInformation = overview;

  try {
    refuseUnknownCommand(word, program);
    await program.parseAsync(args.length > 0 ? args : ['--help'], { from: 'user' });
    return status;
  } catch (error) {
    const json = args.includes('--json');
    if (error instanceof CommanderError && error.exitCode === 0) return 0;
    const failure =
      error instanceof CommanderError
        ? new VaultError('invalid_input', commanderSentence(error, program))
        : toVaultError(error);
    // A wrong call is quoted, and may hold a key.
    failure.message = await withoutSecrets(failure.message);
    return printFailure(failure, json);
  }
}

/** `help task add` and `task help add` are `task add --help`. */
function helpAsFlag(words: string[]): string[] {
  const at = GROUPS[words[0] ?? ''] === undefined ? 0 : 1;
  return words[at] === 'help' ? [...words.toSpliced(at, 1), '--help'] : words;
}

/** A group's example is that of its first command. */
function groupIn(program: Command, name: string, first: Service): Command {
  const known = program.commands.find((command) => command.name() === name);
  return (
    known ??
    withExample(
      program
        .command(name)
        .description(GROUPS[name] ?? '')
        .enablePositionalOptions(),
      first,
    )
  );
}

function withSharedOptions(command: Command): Command {
  declareFields(command.option('-C <DIR>', 'Run as if started in this folder'), SHARED_FIELDS);
  return command;
}

function withExample(command: Command, { example }: Service): Command {
  return withSharedOptions(command).addHelpText('after', `\nExample:\n  vault-tools ${example}`);
}

function placeOf(shared: Shared): { folder: string; cwd: string } {
  const cwd = resolve(shared.C ?? '.');
  // The launcher names its own vault, wherever it is called from.
  const folder = shared.C === undefined ? (process.env.VAULT_TOOLS_ROOT ?? cwd) : cwd;
  delete process.env.VAULT_TOOLS_ROOT;
  return { folder, cwd };
}

async function run(
  name: OperationName,
  input: Record<string, unknown>,
  shared: Shared,
): Promise<number> {
  const operation: Operation = OPERATIONS[name];
  const { folder, cwd } = placeOf(shared);
  const printing = PRINTING_FIELDS[name];
  const { format = 'text' } = (
    printing ? checkInput(printing, { format: shared.format }, typedName) : {}
  ) as Pick<Shared, 'format'>;
  if (name === 'lint' && isBareLintInHook(input)) input.staged = true;
  if (name === 'init' && shared.C !== undefined && !existsSync(cwd))
    return run(
      name,
      { ...input, dir: resolve(cwd, (input.dir as string | undefined) ?? '.') },
      { ...shared, C: '.' },
    );

  const piped = Object.values(operation.input).some((field) => field.piped);
  const given = piped
    ? await (await import('./piped.js')).withPipedInput(operation.input, input, cwd)
    : input;
  const { result, workspace } = await perform(
    operation,
    { ...given, vault: shared.vault },
    {
      folder,
      cwd,
      nameOf: typedName,
      onProgress: shared.json && !process.stderr.isTTY ? undefined : progressBar(),
    },
  );
  if (shared.json || format === 'json') printJson(result);
  else {
    const prefix = workspace.repository?.location.prefix ?? '';
    print(process.stdout, await present(name, result, { input, format, prefix }));
    printNotices(result.notices);
  }
  return operation.fails?.(result) ? 1 : 0;
}

/** A hook that just says `lint` means the commit being made. git sets this variable for hooks alone. */
function isBareLintInHook({
  paths,
  range,
  fix,
  report,
  explain,
}: Record<string, unknown>): boolean {
  const bare = (paths as string[]).length === 0 && !range && !fix && !report && !explain;
  return bare && process.env.GIT_INDEX_FILE !== undefined;
}
