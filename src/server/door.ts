// Who gets into one vault.
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { VaultError } from '../errors.js';
import { recordCall } from '../store/reads.js';
import type { Member } from '../vault/access/rights.js';
import { hashOfKey, readKeys, USUAL_RATE, type KeyRecord } from '../vault/keys.js';
import type { Workspace } from '../vault/workspace.js';
import { Budgets, Minutes, tooMany } from './limits.js';
import type { Tokens } from './tokens.js';

const MOST_FAILURES = 10;
const MOST_SESSIONS = 20;
export const SESSION_SECONDS = 12 * 3600;

export interface Knock {
  bearer?: string;
  cookie?: string;
  /** The caller's own. */
  address: string;
  /** The vault's. */
  audiences: string[];
}

interface Admitted {
  member: Member;
  /** What its calls are counted under. */
  id: string;
  rate: number;
  budget: number | null;
}

export class Door {
  private readonly calls = new Minutes();
  private readonly failures = new Minutes();
  private readonly budgets: Budgets;
  /** The hash of the key behind each browser's cookie. */
  private readonly sessions = new Map<string, { hash: string; end: number }>();
  /** Those who have got in before are not locked out by a neighbour's failures. */
  private readonly proven = new Set<string>();

  /** `owner` is who any caller counts as, on a local server that has never had a key. */
  constructor(
    private readonly workspace: Workspace,
    private readonly tokens: Tokens | undefined,
    private owner: { name: string; isOpen(): boolean } | undefined,
  ) {
    this.budgets = new Budgets(join(workspace.stateFolder, 'budgets.json'));
  }

  /** Counts as one request. */
  async admit(knock: Knock): Promise<Member> {
    const { member, id, rate, budget } = await this.identify(knock);
    const wait = this.calls.wait(id, rate);
    if (wait > 0) throw tooMany(`${member.name} may make ${rate} requests in a minute.`, wait);
    if (budget !== null) this.budgets.spend(id.slice(0, 16), budget);
    this.calls.add(id);
    return member;
  }

  /** The keys are read every time, so a revoked one ends at once. */
  async identify({ bearer, cookie, address, audiences }: Knock): Promise<Admitted> {
    const keys = readKeys(this.workspace.stateFolder);
    if (!this.owner?.isOpen()) this.owner = undefined;
    if (this.owner)
      return {
        member: { name: this.owner.name, roles: ['admin'], agent: false },
        id: '',
        rate: Infinity,
        budget: null,
      };
    const byHash = (hash?: string): Admitted | undefined =>
      admittedBy(keys.find((key) => key.hash === hash && !key.revoked));
    if (bearer === undefined) {
      const session = this.sessions.get(hashOfKey(cookie ?? ''));
      const known = session && session.end > Date.now() ? byHash(session.hash) : undefined;
      if (known) return known;
      throw new VaultError(
        'unauthorized',
        'Sign in, or send a key as `Authorization: Bearer KEY`.',
      );
    }
    const hash = hashOfKey(bearer);
    const wait = this.proven.has(hash) ? 0 : this.failures.wait(address, MOST_FAILURES);
    if (wait > 0) throw tooMany('Too many sign-ins from here have failed.', wait);
    try {
      const found = byHash(hash) ?? (await this.byToken(bearer, audiences));
      if (this.proven.size > 10_000) this.proven.clear();
      this.proven.add(hash);
      return found;
    } catch (error) {
      this.proven.delete(hash);
      this.failures.add(address);
      const actor = keys.find((key) => key.hash === hash)?.name ?? `(${address})`;
      if (!this.workspace.readOnly)
        recordCall(this.workspace, {
          time: new Date().toISOString(),
          operation: 'sign-in',
          actor,
          status: 'refused',
          code: 'unauthorized',
        });
      throw error;
    }
  }

  private async byToken(token: string, audiences: string[]): Promise<Admitted> {
    if (!this.tokens || token.split('.').length !== 3)
      throw new VaultError('unauthorized', 'This is no key for this vault, or it was revoked.');
    const { name, roles, groups } = await this.tokens.verify(token, audiences);
    return {
      member: { name, roles, groups, agent: false },
      id: `token ${name}`,
      rate: USUAL_RATE,
      budget: null,
    };
  }

  /** Returns the cookie's value, for a key that has just been admitted. */
  openSession(key: string): string {
    const [cookie, hash] = [randomBytes(32).toString('base64url'), hashOfKey(key)];
    const own = [...this.sessions].filter(([, one]) => one.hash === hash);
    for (const [id] of own.slice(0, 1 - MOST_SESSIONS)) this.sessions.delete(id);
    this.sessions.set(hashOfKey(cookie), { hash, end: Date.now() + SESSION_SECONDS * 1000 });
    return cookie;
  }

  closeSession(cookie = ''): void {
    this.sessions.delete(hashOfKey(cookie));
  }
}

function admittedBy(key: KeyRecord | undefined): Admitted | undefined {
  return (
    key && {
      member: { name: key.name, roles: [key.role], agent: !key.human },
      id: key.hash,
      rate: key.rate,
      budget: key.dailyBudget,
    }
  );
}
