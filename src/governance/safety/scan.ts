import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
// Looking through what is already there: every file, whatever the baseline or `ignore` says.
import { mapInBatches } from '../../collections.js';
import { blobsInHistory, MESSAGE } from '../../git/objects.js';
import { MODES } from '../../git/trees.js';
import { type Hazard, hazardsOf } from '../../markdown/hazards/hazard.js';
import { injectionAt, injectionMessage } from '../../rules/checks/injection.js';
import { personalDataIn, personalMessage } from '../../rules/checks/personal-data.js';
import { secretMessage } from '../../rules/checks/secret.js';
import { countErrors, type Finding, type Severity } from '../../rules/finding.js';
import { Listing } from '../../git/listing.js';
import { secretsIn } from '../../markdown/hazards/secrets.js';
import { isLog, isMedia } from '../../vault/layout.js';
import type { Origin } from '../../vault/reference.js';
import { treatmentOf, allowing } from '../../vault/safeguards.js';
import { isRegular, type Snapshot } from '../../vault/snapshot.js';
import { needsConverting, sourceText } from '../../vault/source-text.js';
import { View } from '../../vault/view.js';
import type { Workspace } from '../../vault/workspace.js';
import { pathFilter } from '../lint/work-tree.js';

export interface Scanned {
  /** Each has the `id` by which `allow` takes it. One from the past has its `commit`. */
  findings: (Finding & { id?: string })[];
  errors: number;
  warnings: number;
  /** How many files were read. */
  scanned: number;
}

export interface ScanRequest {
  paths?: string[];
  history?: boolean;
  personal?: boolean;
  message?: string;
}

function findingOf(
  rule: string,
  severity: Severity,
  path: string,
  hazard: Hazard,
  message: string,
): Scanned['findings'][number] {
  return {
    rule,
    severity,
    path,
    line: hazard.line,
    column: hazard.column,
    message,
    fixable: false,
    id: hazard.id,
  };
}

export function scanned(findings: Scanned['findings'], files: number): Scanned {
  const errors = countErrors(findings);
  return { findings, errors, warnings: findings.length - errors, scanned: files };
}

async function findingsIn(
  view: View,
  path: string,
  personal = false,
): Promise<Scanned['findings']> {
  if (!isRegular(view.files.get(path)) || isMedia(path.replace(/\.svg$/i, ''))) return [];
  const own = (await view.fileFacts(path)).secrets ?? [];
  const converted = (await needsConverting(view, path))
    ? ((await sourceText(view, path)).secrets ?? [])
    : [];
  const secrets = [...own, ...converted.filter(({ id }) => !own.some((one) => one.id === id))];
  const treatment = isLog(path) ? 'allow' : treatmentOf(view.policy, path);
  const severity = treatment === 'allow' || treatment === 'warn' ? 'warning' : 'error';
  return [
    ...secrets
      .filter(({ id }) => !view.policy.allowed.includes(id))
      .map((one) => findingOf('secret', 'error', path, one, secretMessage(one))),
    ...(treatment !== 'allow' || personal ? await personalDataIn(view, path) : []).map((one) =>
      findingOf('personal-data', severity, path, one, personalMessage(one)),
    ),
  ];
}

export async function scan(
  workspace: Workspace,
  origin: Origin,
  request: ScanRequest,
): Promise<Scanned> {
  const view = await workspace.view();
  if (request.message !== undefined) {
    // Below git's scissors line is the diff, which the rules have judged.
    const text = readFileSync(resolve(origin.cwd, request.message), 'utf8')
      .replace(/^. -{20,} >8 -{20,}$[^]*/m, '')
      .replace(/^#.*/gm, '');
    const found = hazardsOf(text, await secretsIn(text)).filter(
      ({ id }) => !allowing(view.policy, 'secret')(id),
    );
    return scanned(
      found.map((one) => findingOf('secret', 'error', MESSAGE, one, secretMessage(one))),
      1,
    );
  }
  const includes =
    pathFilter(origin, request.paths, request.history ? undefined : view) ?? (() => true);
  const paths = view.files.paths.filter(includes);
  const findings = (
    await mapInBatches(paths, (path) => findingsIn(view, path, request.personal))
  ).flat();
  if (!request.history) return scanned(findings, paths.length);

  const repository = workspace.requireRepository();
  const known = new Set(findings.map(({ path, id }) => `${path} ${id ?? ''}`));
  const versions = (await blobsInHistory(repository)).filter(({ path }) => includes(path));
  const progress = workspace.progress('Scanning');
  for (const [at, { path, id, commit, text }] of versions.entries()) {
    progress(at + 1, versions.length);
    const snapshot: Snapshot = {
      files: Listing.EMPTY.with(new Map([[path, { id, mode: MODES.file }]])),
      algorithm: repository.location.algorithm,
      read: (_, limit) =>
        text === undefined ? repository.blobs.read(id, limit) : Promise.resolve(Buffer.from(text)),
    };
    for (const one of await findingsIn(
      new View(snapshot, view.policy, view.cache),
      path,
      request.personal,
    )) {
      const key = `${path} ${one.id ?? ''}`;
      const message = one.message
        .replace(/There is (.*?) here/, 'History holds $1')
        .replace(/Take it out.*?\. /, one.rule === 'secret' ? 'Revoke it. ' : '');
      if (!known.has(key)) findings.push({ ...one, message, commit });
      known.add(key);
    }
  }
  return scanned(findings, paths.length + versions.length);
}

export async function contentAudit(
  workspace: Workspace,
  origin: Origin,
  typed?: string[],
): Promise<Scanned> {
  const view = await workspace.view();
  const paths = view.files.paths.filter(pathFilter(origin, typed, view) ?? (() => true));
  return scanned(
    (await mapInBatches(paths, (path) => injectionFindings(view, path))).flat(),
    paths.length,
  );
}

export async function injectionFindings(view: View, path: string): Promise<Scanned['findings']> {
  return (await injectionAt(view, path, true)).map((one) =>
    findingOf('injection', 'warning', path, one, injectionMessage(one)),
  );
}
