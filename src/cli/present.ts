// How each operation's result reads on a terminal.
import { oneLine, plural } from '../markdown/words.js';
import type { OperationName, Result } from '../operations/all.js';
import { findingsText, lintText } from './findings.js';
import { codeContextText, codeHitsText, outlineText, runsText } from './present-code.js';
import { evalText, hitsText, ingestText, queryText } from './present-knowledge.js';
import {
  filedText,
  identityText,
  importText,
  precedentsText,
  skillsText,
} from './present-memory.js';
import {
  doctorText,
  hooksText,
  initText,
  setupText,
  statsText,
  statusText,
  vaultsText,
  writtenText,
} from './present-upkeep.js';
import {
  historyText,
  linksText,
  listText,
  pageText,
  rest,
  syncText,
  undoText,
} from './present-pages.js';
import {
  boardText,
  claimText,
  moveText,
  planText,
  retroText,
  showText,
  tasksText,
} from './present-tasks.js';
import * as trust from './present-trust.js';
import { aligned, table } from './terminal.js';

export type Format = 'text' | 'json' | 'sarif' | 'github';

export interface Call {
  input: Record<string, unknown>;
  format: Format;
  /** The vault's folder within its repository. */
  prefix: string;
}

type Presenters = {
  [Name in OperationName]: (result: Result<Name>, call: Call) => string | Promise<string>;
};

function listing(nothing: string): Presenters['orphans'] {
  return ({ findings }) => findingsText(findings, false) || nothing;
}

function addedText(result: Result<'taskAdd'>): string {
  return writtenText(result, `Added ${result.id} as ${result.path}`);
}

/** JSON that printing leaves as it is. */
function bundleText(bundle: object): string {
  return JSON.stringify(bundle, undefined, 2).replace(
    /[\x7f-\x9f\ufdd0\ufdd1]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

const PRESENTERS: Presenters = {
  ingest: ingestText,
  query: queryText,
  async lint(result, { input, format, prefix }) {
    if (format === 'text' || result.explanation !== undefined) return lintText(result, input);
    const { githubAnnotations, sarifLog } = await import('./annotations.js');
    return (format === 'sarif' ? sarifLog : githubAnnotations)(result.findings, prefix);
  },
  doctor: doctorText,
  init: (result, { input }) => initText(result, input),
  setup: setupText,
  status: statusText,
  read: ({ content }) => content,
  list: listText,
  links: linksText,
  tags: (result) =>
    (aligned(result.results.map(({ tag, count }) => [String(count), tag])) ||
      'No tags are in use.') + rest(result),
  history: historyText,
  graph: ({ drawing, nodes, edges, total }) =>
    drawing ?? JSON.stringify({ nodes, edges, total }, undefined, 2),
  related: ({ results }) => hitsText(results).join('\n\n') || 'No page is like it.',
  gaps: (result) =>
    (aligned(result.results.map(({ count, text }) => [`${count} ×`, oneLine(text)])) ||
      'Every question found something.') + rest(result),
  embed: ({ embedded, passages, model, rebuilt }, { input }) =>
    `${rebuilt ? 'The model has changed. ' : ''}${input.dryRun ? 'Would embed' : 'Embedded'} ${embedded} of ${plural(passages, 'passage')} (${model}).`,
  eval: (result, { input }) => evalText(result, input.save === true),
  new: pageText('Made'),
  edit: pageText('Edited'),
  link: pageText('Linked'),
  unlink: pageText('Unlinked'),
  attach: (result) => pageText(`Attached ${result.source} to`)(result),
  move: (result) =>
    writtenText(
      result,
      `Moved ${result.from} to ${result.path}, and rewrote links in ${plural(result.relinked.length, 'page')}`,
    ),
  split: (result) => writtenText(result, `Split ${result.path} into ${result.parts.join(', ')}`),
  merge: (result) => pageText(`Merged ${result.from} into`)(result),
  archive: pageText('Archived'),
  review: (result) =>
    result.results
      ? listText(result as Result<'list'>)
      : pageText('Promoted')(result as Result<'archive'>),
  promote: (result) =>
    writtenText(result, `Copied ${result.from} to ${result.vault}:${result.path}`),
  vaultsAdd: (result, { input }) =>
    `${input.dryRun ? 'Would register' : 'Registered'}:\n${vaultsText([result])}`,
  vaultsList: ({ results }) =>
    vaultsText(results) || 'No vault is registered. `vault-tools vaults add` names one.',
  vaultsRemove: ({ name, path }, { input }) =>
    `${input.dryRun ? 'Would remove' : 'Removed'} "${name}" from the registry. ${path} is as it was.`,
  batch: (result) => writtenText(result, `Did ${plural(result.results.length, 'operation')}`),
  undo: undoText,
  sync: (result, { input }) => syncText(result, input.dryRun === true),
  briefing: ({ briefing }) => briefing,
  checkpoint: pageText('Wrote'),
  taskAdd: addedText,
  taskPlan: planText,
  taskNext: claimText,
  taskClaim: claimText,
  taskRelease: (result) =>
    writtenText(result, `Released ${result.id}`, `Nobody holds ${result.id}.`),
  taskCheck: pageText('Edited'),
  taskMove: moveText,
  taskShow: showText,
  taskList: tasksText,
  taskTree: tasksText,
  taskBoard: boardText,
  taskRetro: retroText,
  epicAdd: addedText,
  epicProgress: tasksText,
  lesson: filedText,
  learn: filedText,
  skillAdd: addedText,
  skillRecall: skillsText,
  skillUsed: (result) => writtenText(result, `${result.id} has ${plural(result.uses, 'use')}`),
  skillExport: ({ format, version, skills }) => bundleText({ format, version, skills }),
  skillImport: importText,
  traceAdd: addedText,
  tracePrecedent: precedentsText,
  traceOutcome: (result) => writtenText(result, `${result.id} is ${result.outcome}`),
  identitySet: pageText('Wrote'),
  identityShow: identityText,
  memoryRefresh: (result) =>
    writtenText(result, `Wrote ${result.path}`, `${result.path} is up to date.`),
  remember: (result) =>
    writtenText(
      result,
      `Remembered ${result.id}${result.expires ? ` until ${result.expires}` : ''}`,
      `${result.id} says this already.`,
    ),
  recall: trust.factsText,
  sweep: (result, { input }) => trust.sweepText(result, input.dryRun === true),
  forget: (result, { input }) => trust.forgetText(result, input.dryRun === true),
  factPromote: pageText('Made'),
  factExport: ({ format, version, facts }) => bundleText({ format, version, facts }),
  factImport(result) {
    const [added = 0, known, expired, forgotten] = [
      'added',
      'duplicate',
      'expired',
      'forgotten',
    ].map((wanted) => result.results.filter(({ action }) => action === wanted).length);
    return `${writtenText(result, `Imported ${plural(added, 'fact')}`, 'Nothing was imported.')} Known already: ${known ?? 0}. Expired: ${expired ?? 0}. Forgotten here: ${forgotten ?? 0}.`;
  },
  scan: trust.scanText,
  allow: (result) =>
    writtenText(result, `Allowed ${result.id}`, `${result.id} is allowed already.`),
  contentAudit: trust.scanText,
  skillAudit: trust.skillAuditText,
  skillManifest: (result) =>
    writtenText(
      result,
      `Wrote ${plural(result.results.length, 'manifest')}`,
      'The hashes are up to date.',
    ),
  impact: trust.impactText,
  conflicts: trust.conflictsText,
  consolidate: trust.consolidateText,
  audit: (result, { input }) =>
    input.format === 'json' ? bundleText(result) : trust.auditText(result),
  usage: trust.usageText,
  codeSearch: codeHitsText,
  codeOutline: outlineText,
  codeShow: ({ content }) => content,
  codeContext: codeContextText,
  codeLink: (result) =>
    writtenText(
      result,
      `Linked ${result.path} to ${result.target}`,
      `${result.path} has this version of ${result.target} already.`,
    ),
  codeUnlink: pageText('Unlinked'),
  runs: runsText,
  keyAdd: ({ key, name, role }) =>
    `${key}\nThis is the ${role} key of ${name}. It is not shown again.`,
  keyList: ({ results }) =>
    results.length > 0
      ? table(
          ['Name', 'Role', 'For', 'A minute', 'A day', 'Revoked'],
          results.map(({ name, role, human, rate, dailyBudget, revoked }) => [
            name,
            role,
            human ? 'person' : 'agent',
            String(rate),
            String(dailyBudget ?? ''),
            revoked ?? '',
          ]),
        )
      : 'There are no keys. `vault-tools key add` makes one.',
  keyRevoke: ({ name }) => `Revoked the key of ${name}.`,
  mergeDriver: () => '',
  preReceive: ({ findings }) =>
    findings.length > 0
      ? `${findingsText(findings)}\n\nThe push is refused: no commit in it may break a hard rule.`
      : '',
  indexUpdate: (result) =>
    writtenText(
      result,
      `Listed ${plural(result.added.length, 'page')} in the index`,
      'The index lists every page.',
    ),
  indexRebuild: (result) =>
    writtenText(result, 'Rebuilt the index', 'The index is as a rebuild would write it.'),
  indexSplit: (result) => writtenText(result, 'Split the index', 'No index file is too long.'),
  initHooks: ({ results }) => hooksText(results),
  baseline: (result) =>
    writtenText(
      result,
      `Accepted ${plural(result.baselined, 'finding')}`,
      'The baseline is up to date.',
    ),
  validate: (result, { input }) => lintText(result, input),
  orphans: listing('No orphans.'),
  stale: listing('No stale pages.'),
  verifySources: listing('Every cited source exists.'),
  tagAudit: ({ results }) =>
    aligned(
      results.map(({ tag, count, approved }) => [
        String(count),
        approved ? tag : `${tag} (not approved)`,
      ]),
    ) || 'No tags are in use.',
  orphanTags: ({ results }) =>
    results.map(({ tag }) => tag).join('\n') || 'Every approved tag is in use.',
  stats: statsText,
};

export async function present(name: OperationName, result: object, call: Call): Promise<string> {
  return (PRESENTERS[name] as (result: object, call: Call) => string | Promise<string>)(
    result,
    call,
  );
}
