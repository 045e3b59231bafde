// Everything in .vault/ that decides how pages are judged.
import { VaultError } from '../errors.js';
import type { AccessSettings } from './access/settings.js';
import { digest, type Cache, type Shelf } from './cache.js';
import { ALLOWED, BASELINE, CONFIG, SCHEMAS, TAXONOMY } from './layout.js';
import type { Fields } from './properties.js';
import type { Treatment } from './safeguards.js';
import type { Schema } from './schema.js';
import { isRegular, type Snapshot } from './snapshot.js';
import { Taxonomy } from './taxonomy.js';

export const FORMAT_VERSION = 1;

export interface RuleSetting {
  id: string;
  file: string;
  line: number;
  options: { name: string; value: unknown; line: number }[];
}

export interface Config {
  /** A later setting wins over an earlier one. */
  rules: RuleSetting[];
  ignore: string[];
  fields: Fields;
  types: string[];
  statuses: string[];
  tags: string[];
  /** Whose overrides count in CI and on a server: host user names, SSH keys, OpenPGP fingerprints. */
  maintainers: string[];
  personalData: [folder: string, treatment: Treatment][];
  /** In milliseconds. */
  facts: {
    ttl?: number;
    maxTtl?: number;
    halfLife: number;
    archiveAfter: number;
    removeAfter: number;
  };
  actors: { name: string; ttl?: number; roles: string[] }[];
  access: AccessSettings;
}

/** The findings that one file had when they were accepted. */
export interface BaselineEntry {
  path: string;
  /** With the title, finds the file again after a rename. */
  blob?: string;
  title?: string;
  /** Counts, by rule and subject. */
  findings: Record<string, number>;
}

export interface StoredPolicy {
  config: Config;
  tags: string[];
  types: [name: string, schema: Schema][];
  baseline: BaselineEntry[];
  allowed: string[];
}

export interface Policy {
  /** False in a plain folder of Markdown, where only links and YAML syntax are checked. */
  managed: boolean;
  /** The files are a code base, and no vault. */
  code?: true;
  config: Config;
  taxonomy: Taxonomy;
  types: ReadonlyMap<string, Schema>;
  baseline: readonly BaselineEntry[];
  /** The ids of findings that a person has called false alarms. */
  allowed: readonly string[];
  ignores: (path: string) => boolean;
}

const DAY = 86_400_000;

export const DEFAULT_CONFIG: Config = {
  rules: [],
  ignore: [],
  fields: {},
  types: [],
  statuses: [],
  tags: [],
  maintainers: [],
  personalData: [],
  facts: { halfLife: 30 * DAY, archiveAfter: 7 * DAY, removeAfter: 30 * DAY },
  actors: [],
  access: { teamMode: false, roles: [], groups: [] },
};

export const PLAIN_FOLDER: Policy = {
  managed: false,
  config: DEFAULT_CONFIG,
  taxonomy: new Taxonomy([]),
  types: new Map(),
  baseline: [],
  allowed: [],
  ignores: () => false,
};

const POLICIES: Shelf = { name: 'policy', fanOut: 2 };

export function configError(file: string, line: number, message: string): VaultError {
  return new VaultError('invalid_config', `${file}:${line}: ${message}`, { path: file, line });
}

export function isPolicyFile(path: string): boolean {
  return (
    [CONFIG, TAXONOMY, BASELINE, ALLOWED].includes(path) ||
    (path.startsWith(SCHEMAS) && /\.json$/i.test(path))
  );
}

export async function loadPolicy(snapshot: Snapshot, cache: Cache): Promise<Policy> {
  const paths = snapshot.files
    .below('.vault/')
    .filter((path) => isPolicyFile(path) && isRegular(snapshot.files.get(path)));
  const key = digest(
    paths.map((path) => `${path} ${snapshot.files.get(path)?.id ?? ''}`).join('\n'),
  );
  let stored = cache.get(POLICIES, key) as StoredPolicy | undefined;
  if (!stored) {
    stored = await (await import('./policy-files.js')).readPolicyFiles(snapshot, paths);
    cache.set(POLICIES, key, stored);
  }
  const { config, tags, types, baseline, allowed } = stored;
  return {
    managed: true,
    config,
    taxonomy: new Taxonomy([...tags, ...config.tags]),
    types: new Map(types),
    baseline,
    allowed,
    ignores: await matcherFor(config.ignore),
  };
}

/** As in .gitignore: a folder stands for all below it, and a name without a slash for any depth. */
export async function matcherFor(patterns: readonly string[]): Promise<(path: string) => boolean> {
  const globs = patterns
    .filter((pattern) => /[^/\s]/.test(pattern))
    .flatMap((pattern) => {
      const trimmed = pattern.replace(/\/$/, '');
      const glob = trimmed.includes('/') ? trimmed.replace(/^\.?\//, '') : `**/${trimmed}`;
      return [glob, `${glob}/**`];
    });
  if (globs.length === 0) return () => false;
  const { default: picomatch } = await import('picomatch');
  const matches = picomatch(globs, { dot: true, nonegate: true });
  return (path) => matches(path);
}

/** In team mode, what would steer other agents is held back while it is a draft. */
export function awaitsApproval({ config }: Policy, status: string | undefined): boolean {
  return config.access.teamMode && (status === 'draft' || status === 'review');
}
