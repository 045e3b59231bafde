// How often a caller may call.
import { readFileSync, writeFileSync } from 'node:fs';
import { VaultError } from '../errors.js';
import { localDay } from '../markdown/dates.js';
import { jsonLine } from '../markdown/json-lines.js';
import { statOf } from '../vault/disk.js';

const MINUTE = 60_000;

export function tooMany(message: string, milliseconds: number): VaultError {
  const retryAfter = Math.max(1, Math.ceil(milliseconds / 1000));
  return new VaultError(
    'rate_limited',
    `${message} Try again in ${retryAfter > 120 ? `${Math.ceil(retryAfter / 60)} minutes` : `${retryAfter} seconds`}.`,
    {
      retryAfter,
    },
  );
}

/** Counts by caller. Each caller's minute starts with their first call. */
export class Minutes {
  private readonly counts = new Map<string, { count: number; end: number }>();

  /** How long the caller must wait, having reached `most`. */
  wait(caller: string, most: number): number {
    const own = this.counts.get(caller);
    return own && own.count >= most ? Math.max(0, own.end - Date.now()) : 0;
  }

  add(caller: string): void {
    const now = Date.now();
    // The oldest come first.
    for (const [one, { end }] of this.counts) {
      if (end > now) break;
      this.counts.delete(one);
    }
    const { count = 0, end = now + MINUTE } = this.counts.get(caller) ?? {};
    this.counts.set(caller, { count: count + 1, end });
  }
}

interface Spent {
  day: string;
  counts: Record<string, number>;
}

/** Kept in a file, so that a restart gives nobody a new day. */
export class Budgets {
  private spent: Partial<Spent>;

  constructor(private readonly file: string) {
    this.spent = (statOf(file) && jsonLine<Spent>(readFileSync(file, 'utf8'))) ?? {};
  }

  spend(caller: string, most: number): void {
    const day = localDay();
    const counts = (this.spent.day === day && this.spent.counts) || {};
    const count = counts[caller] ?? 0;
    if (count >= most)
      throw tooMany(
        `This key's ${most} requests for today are used up.`,
        new Date().setHours(24, 0, 0, 0) - Date.now(),
      );
    this.spent = { day, counts: { ...counts, [caller]: count + 1 } };
    writeFileSync(this.file, JSON.stringify(this.spent));
  }
}
