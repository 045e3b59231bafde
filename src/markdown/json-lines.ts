import { splitLines } from './position.js';

/** Undefined for a line that somebody damaged by hand. */
export function jsonLine<T>(line: string): Partial<T> | undefined {
  try {
    const value: unknown = JSON.parse(line);
    return typeof value === 'object' && value !== null ? value : undefined;
  } catch {
    return undefined;
  }
}

export function jsonLines<T>(text: string): Partial<T>[] {
  return splitLines(text).flatMap((line) => jsonLine<T>(line) ?? []);
}
