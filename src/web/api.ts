import type { OperationName, Operations } from '../operations/all.js';
import type { me, page, suggest } from '../operations/serving.js';
import type { Finding } from '../rules/finding.js';

type Served = Pick<Operations, OperationName> & { page: typeof page; suggest: typeof suggest };
export type Answer<Name extends keyof Served> = Awaited<ReturnType<Served[Name]['run']>> & {
  notices?: string[];
};

export type Me = Awaited<ReturnType<typeof me.run>> & {
  vault: string;
  signedIn: boolean;
  sync?: { time: string; error?: string };
};

/** What a view is drawn from. */
export interface Place {
  parameters: URLSearchParams;
  me: Me;
  /** Draws the view again. */
  refresh: () => void;
}

export class Refusal extends Error {
  constructor(
    readonly code: string,
    message: string,
    readonly findings: Finding[] = [],
  ) {
    super(message);
  }
}

export async function request<T>(path: string, method: string, input?: object): Promise<T> {
  const sent = fetch(`api/${path}`, {
    method,
    headers: { 'Content-Type': 'application/json' },
    body: input && JSON.stringify(input),
  });
  const answer = (await sent
    .then((response) => response.json())
    .catch(() => ({ error: { code: 'offline', message: 'The server gave no answer.' } }))) as {
    error?: Pick<Refusal, 'code' | 'message' | 'findings'>;
  };
  if (answer.error)
    throw new Refusal(answer.error.code, answer.error.message, answer.error.findings);
  return answer as T;
}

export function call<Name extends keyof Served>(
  name: Name,
  input: Parameters<Served[Name]['run']>[1],
): Promise<Answer<Name>> {
  return request(
    name.replace(/[A-Z]/, (letter) => `/${letter.toLowerCase()}`),
    'POST',
    input,
  );
}
