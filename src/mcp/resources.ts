import { unescape } from 'node:querystring';
import { VaultError } from '../errors.js';
import { OPERATIONS } from '../operations/all.js';
import { perform } from '../operations/perform.js';
import { vocabulary } from '../operations/vocabulary.js';
import { INDEX } from '../vault/layout.js';
import { MOST_BYTES, pieceOf } from './bounded.js';
import type { Caller } from './calls.js';

const mimeType = 'text/markdown';
const FIXED = {
  index: 'Every wiki page, with a line about each',
  briefing: 'Who you work for, what was decided, and what is next',
  rules: 'The rules in force, the page types and the approved tags',
};

export const PAGE_TEMPLATE = {
  uriTemplate: 'vault://page/{+path}',
  name: 'page',
  description: 'A page, by path, id or title',
  mimeType,
};

interface Listed {
  uri: string;
  name: string;
  mimeType: string;
}

export async function listResources(
  { session }: Caller,
  cursor: string | undefined,
): Promise<{ resources: Listed[]; nextCursor?: string }> {
  const offset = Number(cursor ?? 0);
  // Clients follow every cursor, and give up after some dozens.
  const { result } = await perform(OPERATIONS.list, { offset, limit: 500 }, session);
  const fixed = Object.entries(FIXED).map(([name, description]) => ({
    uri: `vault://${name}`,
    name,
    description,
    mimeType,
  }));
  const pages = result.results.map(({ path, title }) => ({
    uri: `vault://page/${path.split('/').map(encodeURIComponent).join('/')}`,
    name: path,
    title,
    mimeType,
  }));
  const more = result.next !== undefined &&
    result.next < 10_000 && { nextCursor: String(result.next) };
  return { resources: [...(offset === 0 ? fixed : []), ...pages], ...more };
}

export async function readResource(
  caller: Caller,
  uri: string,
): Promise<{ uri: string; mimeType: string; text: string }> {
  const [address = '', query] = uri.split('?');
  const given = new URLSearchParams(query);
  const lines = given.get('lines') ?? undefined;
  const { content, next } = await contentOf(caller, address, lines);
  const { text, end } = pieceOf(content, Math.max(0, Number(given.get('offset')) || 0), MOST_BYTES);
  const rest =
    end === undefined ? next && `lines=${next}` : `${lines ? `lines=${lines}&` : ''}offset=${end}`;
  return {
    uri,
    mimeType,
    text: rest ? `${text}\n[Cut here. The rest is at ${address}?${rest}]\n` : text,
  };
}

async function contentOf(
  { session, actor }: Caller,
  address: string,
  lines: string | undefined,
): Promise<{ content: string; next?: string }> {
  if (address === 'vault://rules')
    return { content: (await perform(vocabulary, {}, session)).result.rules };
  if (address === 'vault://briefing')
    return { content: (await perform(OPERATIONS.briefing, { actor }, session)).result.briefing };
  const ref = address === 'vault://index' ? INDEX : /^vault:\/\/page\/(.+)/.exec(address)?.[1];
  if (ref === undefined) throw new VaultError('not_found', `There is no resource ${address}.`);
  return (await perform(OPERATIONS.read, { ref: unescape(ref), lines }, session)).result;
}
