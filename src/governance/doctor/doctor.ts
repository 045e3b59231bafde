import { toVaultError } from '../../errors.js';
import type { WriteOptions } from '../../store/proposal.js';
import type { Workspace } from '../../vault/workspace.js';
import { agentsCheck } from './agents-check.js';
import type { Check, Problem } from './check.js';
import { gitCheck } from './git-check.js';
import { hooksCheck } from './hooks-check.js';
import { cacheCheck, configCheck, lintCheck, structureCheck } from './vault-checks.js';

export interface Diagnosis {
  check: string;
  status: 'ok' | 'fixed' | 'warning' | 'error';
  message: string;
  remedy?: string;
  /** `doctor --fix` would mend it. */
  fixable?: boolean;
}

export interface DoctorResult {
  ok: boolean;
  results: Diagnosis[];
}

export async function doctor(
  workspace: Workspace,
  cwd: string,
  request: WriteOptions & { fix?: boolean },
): Promise<DoctorResult> {
  workspace.requireVault();
  const results: Diagnosis[] = [];
  for (const check of [
    structureCheck,
    configCheck,
    gitCheck,
    hooksCheck,
    agentsCheck(cwd),
    cacheCheck,
    lintCheck,
  ]) {
    let problems = await problemsOf(check, workspace);
    const mendable = request.fix && !request.dryRun ? problems.filter(({ fix }) => fix) : [];
    const failures = new Map<string, string>();
    for (const { fix, message } of mendable) {
      await fix?.(request).catch((error: unknown) =>
        failures.set(message, toVaultError(error).message),
      );
    }
    if (mendable.length > 0) problems = await problemsOf(check, workspace);
    for (const { message } of mendable.filter(
      (old) => !problems.some((one) => one.message === old.message),
    )) {
      results.push({ check: check.name, status: 'fixed', message });
    }
    for (const { severity, message, remedy, fix } of problems) {
      const fixable = fix !== undefined && !request.fix;
      results.push({
        check: check.name,
        status: severity,
        message,
        remedy: failures.get(message) ?? remedy,
        fixable,
      });
    }
    if (problems.length + mendable.length === 0)
      results.push({
        check: check.name,
        status: 'ok',
        message: typeof check.well === 'string' ? check.well : check.well(workspace),
      });
  }
  return { ok: results.every(({ status }) => status !== 'error'), results };
}

/** A check that cannot run is itself a problem, and the others still run. */
async function problemsOf(check: Check, workspace: Workspace): Promise<Problem[]> {
  try {
    return await check.run(workspace);
  } catch (cause) {
    const { code, message } = toVaultError(cause);
    if (code === 'invalid_config' && check !== configCheck) {
      return [
        {
          severity: 'warning',
          message: 'Not checked, because the config is broken.',
          remedy: 'Mend the config first.',
        },
      ];
    }
    const remedy =
      code === 'invalid_config'
        ? 'Mend that line, or undo the edit with `git restore`.'
        : 'Remove the cause, and run doctor again.';
    return [{ severity: 'error', message, remedy }];
  }
}
