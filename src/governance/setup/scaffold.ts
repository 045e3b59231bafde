// What a new vault starts with. The package's own root is the one source.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { MODES } from '../../git/trees.js';
import { toLineFeeds } from '../../markdown/position.js';
import { PACKAGE_ROOT } from '../../package.js';
import { AGENT_FILES, CONFIG, TAXONOMY } from '../../vault/layout.js';
import type { Content } from '../../vault/snapshot.js';

export const LAUNCHER = '.vault/scripts/vault-tools.sh';
/** Where our launcher goes when an adopted vault has one of its own. The hooks prefer it. */
export const SPARE_LAUNCHER = '.vault/scripts/vault-tools.new.sh';
export const WORKFLOW = '.github/workflows/vault.yml';
export const RAW_ATTRIBUTES = 'raw/.gitattributes';
export const HOOKS = ['pre-commit', 'pre-merge-commit', 'commit-msg'];

export const FOLDERS = [
  'raw',
  ...['sources', 'entities', 'concepts', 'comparisons'].map((name) => `wiki/${name}`),
  ...['notes', 'tasks', 'skills', 'decisions', 'facts', 'identity', 'logs', 'agents'].map(
    (name) => `memory/${name}`,
  ),
];

/** The vault does not work without these. Anything else may be removed on purpose. */
export const ESSENTIAL = [
  CONFIG,
  TAXONOMY,
  LAUNCHER,
  'AGENTS.md',
  ...[...HOOKS, 'merge-driver'].map((name) => `.vault/hooks/${name}`),
];

const COPIED_FOLDERS = [
  '.vault/hooks',
  '.vault/rules',
  '.vault/schemas',
  '.vault/scripts',
  'templates',
  'views',
];
const COPIED_FILES = [
  CONFIG,
  '.vault/.gitattributes',
  RAW_ATTRIBUTES,
  '.obsidian/app.json',
  '.obsidian/templates.json',
  WORKFLOW,
  ...AGENT_FILES,
];

// npm leaves files of this name out of a package, so they cannot be copied.
const IGNORES = {
  '.gitignore':
    '.vault/cache/\n.obsidian/workspace*.json\n.trash/\n.DS_Store\nThumbs.db\nnode_modules/\n',
  '.vault/.gitignore': 'cache/\n',
};

/** `prefix` is the vault's folder within its repository. */
export function scaffoldFiles(prefix: string): Map<string, Content> {
  const inFolders = COPIED_FOLDERS.flatMap((folder) =>
    readdirSync(join(PACKAGE_ROOT, folder))
      .filter((name) => !name.startsWith('.'))
      .map((name) => `${folder}/${name}`),
  );
  const copied = [...COPIED_FILES, ...inFolders].map((path) => {
    const text = toLineFeeds(readFileSync(join(PACKAGE_ROOT, path), 'utf8'));
    const folder = `VAULT_FOLDER: ${JSON.stringify(prefix.slice(0, -1))}`;
    return [
      path,
      path === WORKFLOW && prefix ? text.replace('VAULT_FOLDER: .', () => folder) : text,
    ] as const;
  });
  return new Map(
    [...copied, ...Object.entries(IGNORES)].map(([path, text]) => [
      path,
      { bytes: Buffer.from(text), mode: text.startsWith('#!') ? MODES.executable : MODES.file },
    ]),
  );
}

export function isOurLauncher(text: string): boolean {
  return text.includes('vault-tools.cli');
}
