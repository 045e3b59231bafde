// Our server's table in Codex's config.toml. The parser only reads and checks: it would lose comments.
import { isDeepStrictEqual } from 'node:util';
import { parse, TomlError } from 'smol-toml';
import { messageOf } from '../../errors.js';
import { appendBlock } from '../../markdown/splice.js';
import { configError } from '../../vault/policy.js';
import { SERVER_NAME, type Launch } from './command.js';
import type { ServerEntry } from './entries.js';

const HEADER = new RegExp(
  String.raw`^\s*\[\s*mcp_servers\s*\.\s*["']?${SERVER_NAME}["']?\s*([.\]])`,
);

interface Settings {
  mcp_servers?: Record<string, Partial<Launch> | undefined>;
}

function read(file: string, text: string, complaint = 'It is not valid TOML'): Settings {
  try {
    return parse(text);
  } catch (error) {
    const [cause] = messageOf(error).replace('Invalid TOML document: ', '').split('\n');
    const line = error instanceof TomlError ? error.line : 1;
    throw configError(
      file,
      line,
      `${complaint}: ${cause ?? ''}. Mend it first. Nothing was changed.`,
    );
  }
}

export function serverInToml(file: string, text: string): Partial<Launch> | undefined {
  return read(file, text).mcp_servers?.[SERVER_NAME];
}

/** Without a `launch`, the table is removed. What the user added to it stays while it does. */
export function withServerInToml(
  file: string,
  text: string,
  launch: ServerEntry | undefined,
): string {
  const old = serverInToml(file, text);
  const isAsWanted = (table: object | undefined): boolean =>
    launch && table
      ? Object.entries(launch).every(([key, value]) =>
          isDeepStrictEqual((table as ServerEntry)[key], value),
        )
      : !launch && !table;
  if (isAsWanted(old)) return text;
  const keys = Object.entries(launch ?? {}).map(
    ([key, value]) =>
      `${key} = ${Array.isArray(value) ? `[${value.map((one) => JSON.stringify(one)).join(', ')}]` : JSON.stringify(value)}`,
  );
  const edited = old
    ? rewritten(text, keys)
    : appendBlock(text, [`[mcp_servers.${SERVER_NAME}]`, ...keys].join('\n'));

  const complaint = `\`mcp_servers\` is written so that ${SERVER_NAME} cannot be edited in it`;
  const [before, after] = [read(file, text), read(file, edited, complaint)];
  const others = ({ mcp_servers: servers, ...rest }: Settings): object => ({
    ...rest,
    servers: { ...servers, [SERVER_NAME]: 0 },
  });
  if (
    isDeepStrictEqual(others(before), others(after)) &&
    isAsWanted(after.mcp_servers?.[SERVER_NAME])
  )
    return edited;
  throw configError(file, 1, `${complaint}. Give each server a [table]. Nothing was changed.`);
}

function rewritten(text: string, keys: readonly string[]): string {
  const lineEnd = text.includes('\r\n') ? '\r\n' : '\n';
  const tables = text.split(/^(?=[ \t]*\[\[?[ \t]*[\w"'][^\n,]*\][ \t]*(?:#.*)?\r?$)/m);
  return tables.reduce((kept, table) => {
    const own = HEADER.exec(table)?.[1];
    if (own === undefined || (own === '.' && keys.length > 0)) return kept + table;
    // The comments at the end of a table are about the next one.
    const rest = /(?<=\n)(?:[ \t]*(?:#.*)?\r?\n)*(?:#.*)?$/.exec(table)?.[0] ?? '';
    if (keys.length === 0) return kept.replace(/(?<=\n)\r?\n$/, '') + rest;
    const without = table.replace(
      /^[ \t]*(?:(?:command|url|bearer_token_env_var)\s*=.*|args\s*=\s*\[(?:"(?:\\.|[^"\\])*"|'[^']*'|[^\]"'])*\].*)(?:\r?\n)?/gm,
      '',
    );
    return (
      kept +
      without.replace(/^.*(\r?\n|$)/, (header) => [header.trimEnd(), ...keys, ''].join(lineEnd))
    );
  }, '');
}
