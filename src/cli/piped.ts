import { resolve } from 'node:path';
import { VaultError } from '../errors.js';
import { formatBytes, LIMITS } from '../limits.js';
import { decodeTelling } from '../markdown/encoding.js';
import { LineTable, toLineFeeds } from '../markdown/position.js';
import type { Fields } from '../operations/fields.js';
import { readSourceFile } from '../wiki/ingest/source-file.js';
import { printNotices } from './terminal.js';

/** Puts standard input in the place of `-`, and a file's data in the place of its name. */
export async function withPipedInput(
  fields: Fields,
  input: Record<string, unknown>,
  cwd: string,
): Promise<Record<string, unknown>> {
  const filled = { ...input };
  let taken = false;
  const fill = (value: unknown): unknown => {
    if (value !== '-') return value;
    if (taken)
      throw new VaultError('invalid_input', 'Only one value can come from standard input.');
    taken = true;
    return standardInput();
  };
  for (const [name, { kind }] of Object.entries(fields).filter(([, { piped }]) => piped)) {
    const value = input[name];
    filled[name] = await (Array.isArray(value) ? Promise.all(value.map(fill)) : fill(value));
    if ((kind !== 'objects' && kind !== 'data') || typeof value !== 'string') continue;
    const text = toLineFeeds(
      value === '-'
        ? String(filled[name])
        : textOf(readSourceFile(resolve(cwd, value), value), value),
    );
    if (text.trim() === '')
      throw new VaultError(
        'invalid_input',
        `${value === '-' ? 'Standard input' : value} is empty.`,
      );
    const { value: data, error } = (await import('../markdown/yaml.js')).parseYaml(text);
    if (error)
      throw new VaultError(
        'invalid_input',
        `Line ${new LineTable(text).position(error.offset).line} is not valid JSON or YAML: ${error.message}.`,
      );
    filled[name] = data;
  }
  return filled;
}

async function standardInput(): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > LIMITS.pageBytes)
      throw new VaultError(
        'too_large',
        `Standard input may have at most ${formatBytes(LIMITS.pageBytes)}.`,
      );
  }
  return textOf(Buffer.concat(chunks), 'Standard input');
}

function textOf(bytes: Buffer, name: string): string {
  return decodeTelling(bytes, name, (doubt) => printNotices([doubt]));
}
