import { accessSync, constants, readFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { indexEntries } from '../../git/trees.js';
import { localDay } from '../../markdown/dates.js';
import { plural } from '../../markdown/words.js';
import { countErrors, totals } from '../../rules/finding.js';
import { activeRules } from '../../rules/settings.js';
import { CACHE, CONFIG, TAXONOMY } from '../../vault/layout.js';
import { commitSnapshot } from '../../vault/snapshot.js';
import { statOf } from '../../vault/disk.js';
import { lintView, nextAncestry } from '../lint/work-tree.js';
import {
  missingFiles,
  missingFolders,
  restoreStructure,
  switchLauncher,
} from '../setup/restore.js';
import { isOurLauncher, LAUNCHER } from '../setup/scaffold.js';
import { RUN_FIX, type Check, type Problem } from './check.js';

export const structureCheck: Check = {
  name: 'structure',
  well: 'all folders and files are in place',
  async run(workspace) {
    const { root, repository } = workspace;
    const head = repository && (await commitSnapshot(repository, await repository.head()));
    const files = missingFiles(root, head);
    if (files.includes(CONFIG) && !head?.files.has(CONFIG)) {
      return [
        {
          severity: 'error',
          message: `There is no ${CONFIG}.`,
          remedy: 'Run `vault-tools init --adopt`, which adds it and changes no page.',
        },
      ];
    }
    const folders = missingFolders(root).map((folder) => `${folder}/`);
    const problems: Problem[] = [];
    if (files.length + folders.length > 0) {
      const shown = [
        ...folders,
        ...files.filter((path) => !path.endsWith('.gitkeep') || folders.length === 0),
      ];
      const message = `Missing: ${shown.slice(0, 20).join(', ')}${shown.length > 20 ? ', and more' : ''}.`;
      problems.push({
        severity: files.length > 0 ? 'error' : 'warning',
        message,
        remedy: RUN_FIX,
        fix: (options) => restoreStructure(workspace, options),
      });
    }
    if (!files.includes(LAUNCHER) && !isOurLauncher(readFileSync(join(root, LAUNCHER), 'utf8'))) {
      const message = `${LAUNCHER} is another tool's script, and does not run vault-tools.`;
      problems.push({
        severity: 'warning',
        message,
        remedy: `${RUN_FIX} The old script is kept beside it.`,
        fix: (options) => switchLauncher(workspace, options),
      });
    }
    return problems;
  },
};

export const configCheck: Check = {
  name: 'config',
  well: 'the config, schemas and taxonomy are valid',
  async run(workspace) {
    const { policy } = await workspace.view();
    activeRules(policy);
    if (policy.taxonomy.tags.length > 0) return [];
    return [
      {
        severity: 'error',
        message: `${TAXONOMY} approves no tag, so no page can pass HR-003.`,
        remedy: 'Add lines of the form "- `prefix/value` — meaning".',
      },
    ];
  },
};

export const cacheCheck: Check = {
  name: 'cache',
  well: ({ readOnly }) =>
    readOnly ? 'kept outside this read-only vault' : 'writable, and out of git',
  async run({ root, repository, readOnly }) {
    if (readOnly) return [];
    const folder = join(root, CACHE.slice(0, -1));
    const stats = statOf(folder);
    if (stats?.isFile()) {
      const fix = (): Promise<void> => rm(folder);
      return [
        {
          severity: 'warning',
          message: `${CACHE} is a file, so nothing is cached.`,
          remedy: RUN_FIX,
          fix,
        },
      ];
    }
    const tracked = repository ? (await indexEntries(repository)).below(CACHE) : [];
    if (tracked.length > 0) {
      const remedy = `Run \`git rm -r --cached ${CACHE}\`, and commit with VAULT_ALLOW_PROTECTED=1.`;
      return [
        {
          severity: 'warning',
          message: `git tracks ${plural(tracked.length, 'file')} in ${CACHE}.`,
          remedy,
        },
      ];
    }
    try {
      accessSync(stats ? folder : join(root, '.vault'), constants.W_OK);
      return [];
    } catch {
      return [
        {
          severity: 'warning',
          message: `${CACHE} cannot be written, so every call is slow.`,
          remedy: 'Make it writable, or delete it.',
        },
      ];
    }
  },
};

export const lintCheck: Check = {
  name: 'lint',
  well: 'no findings',
  async run(workspace) {
    const ancestry = workspace.repository && (await nextAncestry(workspace.repository));
    const { findings } = await lintView(await workspace.view(), ancestry, { day: localDay() });
    if (findings.length === 0) return [];
    const fixable = findings.filter(({ fix }) => fix).length;
    const remedy = `Run \`vault-tools lint\` to see them.${fixable > 0 ? ` \`vault-tools lint --fix\` mends ${fixable}.` : ''}`;
    return [
      {
        severity: countErrors(findings) > 0 ? 'error' : 'warning',
        message: `${totals(findings)}.`,
        remedy,
      },
    ];
  },
};
