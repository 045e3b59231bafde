// Making a vault and keeping it in order.
import { resolve } from 'node:path';
import { localDay } from '../markdown/dates.js';
import type { Written } from '../store/proposal.js';
import { flag, text, texts, WRITE_FIELDS } from './fields.js';
import { defineOperation } from './operation.js';

export const lint = defineOperation({
  name: 'lint',
  whole: true,
  summary: 'Check the vault against its rules',
  example: 'lint --fix',
  writes: true,
  writesWith: ['fix', 'report'],
  input: {
    paths: texts('Only these files or folders', { positional: true, value: 'PATH' }),
    staged: flag('Judge what the next commit introduces, as the hook does'),
    range: text('Judge each of these commits', { value: 'A..B' }),
    fix: flag('Mend what has one right answer'),
    report: flag('Write a dated report to memory/notes/, and log it'),
    rule: texts('Only this rule; may be repeated', { value: 'RULE' }),
    baseline: flag('Also show the findings that the baseline accepts', { negated: true }),
    explain: text('Explain a rule', { value: 'RULE' }),
    ...WRITE_FIELDS,
  },
  run: async (context, input) =>
    (await import('../governance/lint/lint.js')).lint(context.workspace, context, input),
  fails: ({ errors }) => errors > 0,
});

export const doctor = defineOperation({
  name: 'doctor',
  whole: true,
  summary: 'Check structure, config, git, hooks, agents, cache and lint',
  example: 'doctor --fix',
  writes: true,
  writesWith: ['fix'],
  input: { fix: flag('Apply the remedies that can lose nothing'), ...WRITE_FIELDS },
  run: async ({ workspace, cwd }, input) =>
    (await import('../governance/doctor/doctor.js')).doctor(workspace, cwd, input),
  fails: ({ ok }) => !ok,
});

export const init = defineOperation({
  name: 'init',
  whole: true,
  summary: 'Make a vault, or adopt a folder of notes',
  example: 'init team-memory',
  writes: true,
  writesWith: [],
  here: true,
  forPeople: true,
  input: {
    dir: text('The folder (default: this one)', { positional: true, value: 'DIR' }),
    adopt: flag('Take over existing notes unchanged; only new findings will fail'),
    accept: flag('Adopt, and put the tags, types and field names found into force'),
    maintainer: texts(
      'A host user name or key whose overrides count on a server; may be repeated',
      { value: 'WHO' },
    ),
    ...WRITE_FIELDS,
  },
  run: async ({ root, cwd }, input) =>
    (await import('../governance/setup/init.js')).init(
      input.dir === undefined ? root : resolve(cwd, input.dir),
      input,
    ),
});

export const status = defineOperation({
  name: 'status',
  summary: 'Show counts and health',
  example: 'status --refresh',
  writes: true,
  writesWith: ['refresh'],
  input: { refresh: flag('Also write them to memory/status.md'), ...WRITE_FIELDS },
  async run({ workspace }, input) {
    workspace.requireVault();
    const { statusOf, proposeStatusPage } = await import('../governance/status.js');
    const { nextAncestry } = await import('../governance/lint/work-tree.js');
    const ancestry = workspace.repository && (await nextAncestry(workspace.repository));
    const found = await statusOf(await workspace.view(), ancestry, localDay());
    const { isInstalled } = await import('../governance/setup/hooks.js');
    if (
      workspace.repository &&
      !workspace.member &&
      !isInstalled(workspace.repository, 'pre-commit')
    )
      workspace.notify('Nothing checks the commits in this clone. Run `vault-tools init-hooks`.');
    const refresh = async (): Promise<Written> =>
      (await import('../store/transaction.js')).transact(workspace, input, () => ({
        result: {},
        proposal: proposeStatusPage(found),
      }));
    return { ...found, ...(input.refresh ? await refresh() : undefined) };
  },
});

export const initHooks = defineOperation({
  name: 'init-hooks',
  summary: 'Install the git hooks and merge driver in this clone',
  example: 'init-hooks',
  writes: true,
  forPeople: true,
  input: { server: flag('Install the gate in this bare repository instead'), ...WRITE_FIELDS },
  async run({ workspace, cwd }, { server, dryRun }) {
    if (server)
      return {
        results: await (await import('../governance/gate/pre-receive.js')).installGate(cwd, dryRun),
      };
    const { installHooks } = await import('../governance/setup/hooks.js');
    return { results: await installHooks(workspace.requireRepository(), dryRun) };
  },
});

export const indexUpdate = defineOperation({
  name: 'index-update',
  summary: 'Add missing entries to the index, and keep what people wrote',
  example: 'index-update',
  writes: true,
  input: WRITE_FIELDS,
  run: async ({ workspace }, input) =>
    (await import('../wiki/index-upkeep.js')).updateIndex(workspace, input),
});

export const indexRebuild = defineOperation({
  name: 'index-rebuild',
  summary: 'Write the index anew from the pages',
  example: 'index-rebuild --dry-run',
  writes: true,
  input: WRITE_FIELDS,
  run: async ({ workspace }, input) =>
    (await import('../wiki/index-upkeep.js')).regenerateIndex(workspace, input),
});

export const baseline = defineOperation({
  name: 'baseline',
  whole: true,
  summary: "Accept today's findings; needs VAULT_ALLOW_PROTECTED=1",
  example: 'baseline',
  writes: true,
  forPeople: true,
  input: WRITE_FIELDS,
  run: async ({ workspace }, input) =>
    (await import('../governance/lint/writing.js')).recordBaseline(workspace, input),
});
