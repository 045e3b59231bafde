import { VaultError } from '../errors.js';

/** Refuses a text that was given, but says nothing. */
export function requireText(texts: Record<string, string | undefined>): void {
  const [name] = Object.entries(texts).find(([, text]) => text?.trim() === '') ?? [];
  if (name !== undefined) throw new VaultError('invalid_input', `\`${name}\` is empty.`);
}

/** Without what is undefined, blank or an empty list. */
export function filled<T>(values: Record<string, T | undefined>): Record<string, T> {
  const isEmpty = (value: unknown): boolean =>
    value === undefined || value === '' || (Array.isArray(value) && value.length === 0);
  return Object.fromEntries(
    Object.entries(values).filter(([, value]) => !isEmpty(value)),
  ) as Record<string, T>;
}
