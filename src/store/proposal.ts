import type { Override } from '../rules/overrides.js';
import type { Finding } from '../rules/finding.js';
import type { Draft } from './draft.js';
import type { LogEntry } from './log.js';

/** What a feature wants done. The transaction does it. */
export interface Proposal {
  /** With the description, the commit's subject: `[operation] description`. */
  operation: string;
  description: string;
  /**
   * Runs once on each version of the vault that differs: the work tree, the staged tree and the
   * last commit. So the commit gets these edits alone, and uncommitted work stays uncommitted.
   */
  apply(draft: Draft): void | Promise<void>;
  /** Uncommitted files to commit as they are on disk. */
  include?: readonly string[];
  /** For the tool's own upkeep of protected files. It is recorded like any other override. */
  overrides?: readonly Override[];
  /** Written only if something is committed, so that every version of the log gets the same entries. */
  log?: LogEntry;
  trailers?: readonly string[];
  /** Some edits reached only the work tree, which is then judged too. */
  partial?: boolean;
  /** Pages whose text is being replaced. An uncommitted version of one is saved in git first. */
  overwritten?: readonly string[];
}

export interface WriteOptions {
  actor?: string;
  reason?: string;
  dryRun?: boolean;
  /** False leaves the change in the work tree. */
  commit?: boolean;
}

export interface Confirmed extends WriteOptions {
  /** Gets the commit before the branch moves to it. If this throws, the write is undone. */
  confirm?: (commit: string) => Promise<void>;
}

export interface Written {
  /** Null when nothing was committed. */
  commit: string | null;
  /** The files that changed, or would. */
  files: string[];
  /** The warnings that the change brings. */
  findings: Finding[];
  /** With `dryRun`, the change as a unified diff. */
  diff?: string;
}

export const NOTHING_WRITTEN: Written = { commit: null, files: [], findings: [] };
