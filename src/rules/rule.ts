import type { Position } from '../markdown/position.js';
import type { Splice } from '../markdown/splice.js';
import type { Page } from '../vault/page.js';
import type { View } from '../vault/view.js';
import type { Change } from './change.js';
import type { Severity } from './finding.js';
import type { Override } from './overrides.js';

/** Splices to the file of the finding, or a request to list that file in the index. */
export type Fix = Splice[] | 'list-in-index';

export interface Report {
  message: string;
  /** By default, the page or file being checked. */
  path?: string;
  at?: Position;
  /** Tells this finding from the rule's others in the file, and stays the same when lines move. */
  subject?: string;
  /** A finding may be milder than its rule, never harsher. */
  mild?: boolean;
  fix?: Fix;
}

export type Options = Record<string, number | string[] | Record<string, number>>;

export type CodeOpener = (repo: string | undefined) => Promise<View | undefined>;

export interface Context<O> {
  vault: View;
  options: O;
  /** Today, or the day on which the commit was written. */
  day: string;
  report: (report: Report) => void;
  /** A code base by the name that links give it, in a full lint. */
  code?: CodeOpener;
}

/** Content by path. Null removes a file, and `link` makes a symbolic link. */
export type Files = Record<string, string | Buffer | null | { link: string }>;

export interface Example {
  name: string;
  /** The parent commit, for a rule about changes. */
  before?: Files;
  files: Files;
  /** The files after the fixes are applied. */
  fixed?: Record<string, string>;
}

type Checked = void | Promise<void>;

export interface Rule<O extends Options = Options> {
  id: string;
  severity: Severity;
  summary: string;
  why: string;
  /** Defaults, which `config.yaml` may change. */
  options?: O;
  override?: Override;
  /** Also runs in a folder that is not a vault. */
  plainFolder?: true;
  /** Depends on the whole vault or on the calendar, so no single change is to blame. */
  fullLintOnly?: true;
  /** Too slow or too unsure for every lint, so it is off unless the config or `--rule` asks for it. */
  optIn?: true;
  /** Reports a page that could not be read. Other rules never see one. */
  seesUnreadable?: true;
  checkPage?(context: Context<O> & { page: Page }): Checked;
  checkFile?(context: Context<O> & { path: string }): Checked;
  checkVault?(context: Context<O>): Checked;
  checkChange?(context: Context<O> & { change: Change }): Checked;
  examples: { valid: Example[]; invalid: Example[] };
}

export function defineRule<O extends Options>(rule: Rule<O>): Rule<O> {
  return rule;
}
