import { groupBy } from '../../collections.js';
import { VaultError } from '../../errors.js';
import { localDay } from '../../markdown/dates.js';
import type { Use } from '../../markdown/skill-powers.js';
import { powersIn } from '../../rules/checks/skill-policy.js';
import { checkFiles } from '../../rules/engine.js';
import { publicFinding } from '../../rules/finding.js';
import { askedFor } from '../../rules/settings.js';
import type { Draft } from '../../store/draft.js';
import type { WriteOptions, Written } from '../../store/proposal.js';
import { transact } from '../../store/transaction.js';
import { SKILLS } from '../../vault/layout.js';
import { vaultPath, type Origin } from '../../vault/reference.js';
import {
  departuresFrom,
  MANIFEST,
  manifestText,
  skillFolderOf,
} from '../../vault/skill-manifest.js';
import type { View } from '../../vault/view.js';
import type { Workspace } from '../../vault/workspace.js';
import { injectionFindings, scanned, type Scanned } from './scan.js';

export interface AuditedSkill {
  path: string;
  commands: string[];
  hosts: string[];
  tools: string[];
  manifest: 'none' | 'matches' | 'differs';
}

/** By folder, with its files. `typed` is a skill's folder or name, or memory/skills for all. */
function skillsAt(view: View, origin: Origin, typed = SKILLS): Map<string, string[]> {
  const all = groupBy(
    view.files.below(SKILLS).filter(skillFolderOf),
    (path) => skillFolderOf(path) ?? '',
  );
  const path = `${vaultPath(origin, typed)}/`;
  const chosen = [...all].filter(
    ([folder]) => path === SKILLS || path.startsWith(folder) || folder === SKILLS + path,
  );
  if (chosen.length > 0 || path === SKILLS) return new Map(chosen);
  throw new VaultError(
    'not_found',
    `${typed} is not a skill. Give a folder in ${SKILLS}, or that folder for all.`,
  );
}

export async function skillAudit(
  view: View,
  origin: Origin,
  dir?: string,
): Promise<Scanned & { results: AuditedSkill[] }> {
  const skills = skillsAt(view, origin, dir);
  const paths = [...skills.values()].flat();
  const rules = ['skill-policy', 'skill-format', 'secret'].map((id) => askedFor(view.policy, id));
  const findings = (await checkFiles(view, paths, { rules, day: localDay() })).map(publicFinding);
  for (const path of paths) findings.push(...(await injectionFindings(view, path)));
  const results: AuditedSkill[] = [];
  for (const [folder, files] of skills) {
    const powers = await Promise.all(files.map((path) => powersIn(view, path)));
    const names = (uses: Use[][]): string[] => [...new Set(uses.flat().map(({ name }) => name))];
    const departures = await departuresFrom(view, folder);
    results.push({
      path: folder,
      commands: names(powers.map(({ commands }) => commands)),
      hosts: names(powers.map(({ hosts }) => hosts)),
      tools: names(powers.map(({ tools }) => tools)),
      manifest: !departures ? 'none' : departures.length > 0 ? 'differs' : 'matches',
    });
  }
  return { ...scanned(findings, paths.length), results };
}

export function writeManifests(
  workspace: Workspace,
  origin: Origin,
  request: WriteOptions & { dir: string },
): Promise<Written & { results: { path: string }[] }> {
  return transact(workspace, request, async ({ work, committed }) => {
    const include = [...skillsAt(work, origin, request.dir).values()]
      .flat()
      .filter(
        (path) =>
          !path.endsWith(MANIFEST) && committed.files.get(path)?.id !== work.files.get(path)?.id,
      );
    const manifests = new Map<string, string>();
    for (const folder of skillsAt(work, origin, request.dir).keys())
      manifests.set(folder + MANIFEST, await manifestText(work, folder));
    const apply = (draft: Draft): void => manifests.forEach((text, path) => draft.put(path, text));
    return {
      result: { results: Array.from(manifests.keys(), (path) => ({ path })) },
      proposal: { operation: 'skill', description: 'Record the hashes', include, apply },
    };
  });
}
