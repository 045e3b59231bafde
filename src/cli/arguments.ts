// From an operation's fields to commander's arguments and options, and back to its input.
import { Option, type Command } from 'commander';
import { VaultError } from '../errors.js';
import type { Field, Fields } from '../operations/fields.js';

export function flagName(name: string, { negated }: Field): string {
  return `--${negated ? 'no-' : ''}${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

export function flagOf(name: string, field: Field): string {
  const flag = flagName(name, field);
  return field.kind === 'flag' ? flag : `${flag} <${field.value ?? 'VALUE'}>`;
}

export function argumentOf({ kind, positional, required, value = 'VALUE' }: Field): string {
  const name = kind === 'texts' || positional === 'words' ? `${value}...` : value;
  return required ? `<${name}>` : `[${name}]`;
}

export function summaryOf({ summary, choices, piped }: Field): string {
  if (piped) return `${summary}. \`-\` reads standard input`;
  return choices ? `${summary}: ${choices.join(', ')}` : summary;
}

export function declareFields(command: Command, fields: Fields): void {
  for (const [name, field] of Object.entries(fields)) {
    if (field.positional) {
      command.argument(argumentOf(field), summaryOf(field));
      continue;
    }
    const option = new Option(flagOf(name, field), summaryOf(field)).makeOptionMandatory(
      field.required,
    );
    if (field.kind === 'texts' || field.kind === 'pairs')
      option.argParser((value, earlier: string[] | undefined) => [...(earlier ?? []), value]);
    else if (field.kind !== 'flag')
      option.argParser((value, earlier: string | undefined) => {
        if ((earlier ?? value) === value) return value;
        throw new VaultError(
          'invalid_input',
          `\`${flagName(name, field)}\` takes one value, and was given two.`,
        );
      });
    command.addOption(option);
  }
}

export function inputOf(command: Command, fields: Fields): Record<string, unknown> {
  const positions = (command.processedArgs as unknown[]).values();
  const input: Record<string, unknown> = {};
  for (const [name, { kind, positional }] of Object.entries(fields)) {
    const value: unknown = positional ? positions.next().value : command.getOptionValue(name);
    if (positional === 'words' && Array.isArray(value))
      input[name] = value.length > 0 ? value.join(' ') : undefined;
    else
      input[name] =
        /integer|number/.test(kind) && typeof value === 'string' && /^\d*\.?\d+$/.test(value)
          ? Number(value)
          : value;
  }
  return input;
}
