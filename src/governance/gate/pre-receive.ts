// The gate on a server: it judges each commit of a push before any ref moves.
import { chmodSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { VaultError } from '../../errors.js';
import { listCommits, type Commit } from '../../git/history.js';
import { hookPath, isExecutable } from '../../git/hooks.js';
import { isAncestor } from '../../git/merge.js';
import { Repository } from '../../git/repository.js';
import { records } from '../../git/run.js';
import { CLI_PATH } from '../../package.js';
import type { Found } from '../../rules/finding.js';
import { overridesInTrailers } from '../../rules/overrides.js';
import { Cache, digest } from '../../vault/cache.js';
import { CONFIG } from '../../vault/layout.js';
import { statOf } from '../../vault/disk.js';
import { Workspace } from '../../vault/workspace.js';
import { judgeCommits, standingOf } from '../lint/commits.js';
import { lintResult, type LintResult } from '../lint/result.js';
import type { HookInstallation } from '../setup/hooks.js';
import { quotedForShell } from '../../shell.js';
import { PUSHER_VARIABLES, trustIn } from './maintainers.js';

const MARK = '# The vault-tools gate.';
const PASSED = { name: 'passed', fanOut: 2 } as const;
const NOTHING = /^0+$/;

/** `updates` is what git gives a pre-receive hook: lines of the old id, the new id and the ref. */
export async function judgePush(folder: string, updates: string): Promise<LintResult> {
  const server = await Repository.bare(folder);
  const main = (await server.ask(['symbolic-ref', '--quiet', 'HEAD'])) ?? '';
  // A new bare repository's HEAD may name a branch that nobody uses.
  const guarded = (await server.commitId(main))
    ? [main]
    : [main, 'refs/heads/main', 'refs/heads/master'];
  const [trunk] = (await Promise.all(guarded.map((ref) => server.commitId(ref)))).filter(Boolean);
  const cache = new Cache(`${server.location.gitDirectory}/vault-tools/cache/`);
  const findings: Found[] = [];
  const judged = new Set<string>();
  for (const line of updates.split('\n').filter(Boolean)) {
    const [from = '', to = '', ref = ''] = line.split(' ');
    if (ref.startsWith('refs/replace/') && !NOTHING.test(to))
      throw new VaultError('rule_violation', `${ref} would disguise a commit, and is refused.`);
    if (
      guarded.includes(ref) &&
      !NOTHING.test(from) &&
      (NOTHING.test(to) || !(await isAncestor(server, from, to)))
    ) {
      throw new VaultError(
        'rule_violation',
        `The history of ${ref} is never rewritten or deleted. Run \`vault-tools sync\`, and mend things in a new commit.`,
      );
    }
    const tip = NOTHING.test(to) ? undefined : await server.commitId(to);
    if (!tip) continue;
    const commits = (
      await listCommits(server, ['--topo-order', '--reverse', tip, '--not', '--branches', '--'])
    ).filter(({ id }) => !judged.has(id));
    for (const { id } of commits) judged.add(id);
    for (const prefix of commits.length > 0 ? await vaultFolders(server, [trunk, tip]) : []) {
      const repository = new Repository({ ...server.location, prefix }, server.place);
      const workspace = new Workspace(folder, true, repository, cache);
      const standing = await standingOf(workspace, trunk, tip);
      // A push that lost a race comes again, and would lose again if all of it were judged anew.
      const keyOf = ({ id }: Commit): string =>
        digest(`${id} ${prefix} ${standing.base?.files.get(CONFIG)?.id ?? ''}`);
      const due = commits.filter((commit) => !cache.get(PASSED, keyOf(commit)));
      const result = await judgeCommits(
        workspace,
        due,
        trustIn(repository, standing.maintainers, PUSHER_VARIABLES),
        standing.base,
      );
      const doubtful = new Set(
        result.findings.filter(({ severity }) => severity === 'error').map(({ commit }) => commit),
      );
      for (const commit of due)
        if (!doubtful.has(commit.id) && overridesInTrailers(commit.trailers).length === 0)
          cache.set(PASSED, keyOf(commit), true);
      findings.push(...result.findings.map((found) => ({ ...found, path: prefix + found.path })));
    }
  }
  cache.save();
  return {
    ...lintResult(findings.filter(({ severity }) => severity === 'error')),
    commits: judged.size,
  };
}

async function vaultFolders(
  server: Repository,
  commits: (string | undefined)[],
): Promise<Set<string>> {
  const listings = await Promise.all(
    commits.flatMap((commit) =>
      commit ? server.run(['ls-tree', '-r', '-z', '--name-only', commit]) : [],
    ),
  );
  const configs = listings.flatMap(records).filter((path) => `/${path}`.endsWith(`/${CONFIG}`));
  return new Set(configs.map((path) => path.slice(0, -CONFIG.length)));
}

/** The hook runs this installation of the tool, and never a script from what is pushed. */
export async function installGate(folder: string, dryRun = false): Promise<HookInstallation[]> {
  const server = await Repository.bare(folder);
  const [name, path] = ['pre-receive', hookPath(server, 'pre-receive')];
  const old = statOf(path) && readFileSync(path, 'latin1');
  const tool = [process.execPath, CLI_PATH].map(quotedForShell).join(' ');
  const script = [
    `#!/bin/sh\n${MARK} If the tool cannot run, the push is refused.`,
    'updates=$(cat)',
    `printf '%s\\n' "$updates" | ${tool} pre-receive - || exit`,
    `[ ! -x "$0-before-vault" ] || printf '%s\\n' "$updates" | "$0-before-vault"\n`,
  ].join('\n');
  const foreign = old !== undefined && !old.includes(MARK);
  if (foreign && statOf(`${path}-before-vault`))
    throw new VaultError(
      'exists',
      `${path} and ${path}-before-vault are both taken. Join them by hand first.`,
    );
  if (old === script && isExecutable(path)) return [{ name, path, action: 'unchanged' }];
  if (!dryRun) {
    mkdirSync(server.location.hooksDirectory, { recursive: true });
    if (foreign) renameSync(path, `${path}-before-vault`);
    writeFileSync(path, script);
    chmodSync(path, 0o755);
  }
  return [{ name, path, action: foreign ? 'joined' : 'installed' }];
}
