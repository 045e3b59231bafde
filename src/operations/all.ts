import {
  indexSplit,
  orphans,
  orphanTags,
  stale,
  stats,
  tagAudit,
  validate,
  verifySources,
} from './compatibility.js';
import { ingest, read } from './knowledge.js';
import { audit, usage } from './auditing.js';
import * as code from './code.js';
import * as facts from './facts.js';
import * as trust from './trust.js';
import * as memory from './memory.js';
import { embed, evaluate, gaps, query, related } from './searching.js';
import type { Noted } from './perform.js';
import {
  baseline,
  doctor,
  indexRebuild,
  indexUpdate,
  init,
  initHooks,
  lint,
  status,
} from './upkeep.js';
import { graph, history, links, list, review, tags } from './browsing.js';
import { keyAdd, keyList, keyRevoke } from './keys.js';
import { runs } from './running.js';
import { mergeDriver, preReceive, sync } from './sharing.js';
import * as skills from './skills.js';
import * as tasks from './tasks.js';
import * as traces from './traces.js';
import { promote, setup, vaultsAdd, vaultsList, vaultsRemove } from './vaults.js';
import {
  archive,
  attach,
  batch,
  create,
  edit,
  link,
  merge,
  move,
  split,
  undo,
  unlink,
} from './writing.js';

/** By the name of the library's method, in the order of the help. */
export const OPERATIONS = {
  ingest,
  query,
  lint,
  doctor,
  init,
  setup,
  status,
  read,
  list,
  links,
  tags,
  history,
  graph,
  related,
  gaps,
  embed,
  eval: evaluate,
  new: create,
  edit,
  link,
  unlink,
  attach,
  move,
  split,
  merge,
  archive,
  review,
  promote,
  batch,
  undo,
  sync,
  vaultsAdd,
  vaultsList,
  vaultsRemove,
  briefing: memory.briefing,
  checkpoint: memory.checkpoint,
  taskAdd: tasks.taskAdd,
  taskPlan: tasks.taskPlan,
  taskNext: tasks.taskNext,
  taskClaim: tasks.taskClaim,
  taskRelease: tasks.taskRelease,
  taskCheck: tasks.taskCheck,
  taskMove: tasks.taskMove,
  taskShow: tasks.taskShow,
  taskList: tasks.taskList,
  taskTree: tasks.taskTree,
  taskBoard: tasks.taskBoard,
  taskRetro: tasks.taskRetro,
  epicAdd: tasks.epicAdd,
  epicProgress: tasks.epicProgress,
  lesson: memory.lesson,
  learn: memory.learn,
  skillAdd: skills.skillAdd,
  skillRecall: skills.skillRecall,
  skillUsed: skills.skillUsed,
  skillExport: skills.skillExport,
  skillImport: skills.skillImport,
  traceAdd: traces.traceAdd,
  tracePrecedent: traces.tracePrecedent,
  traceOutcome: traces.traceOutcome,
  identitySet: memory.identitySet,
  identityShow: memory.identityShow,
  memoryRefresh: memory.memoryRefresh,
  remember: facts.remember,
  recall: facts.recall,
  sweep: facts.sweep,
  forget: facts.forget,
  factPromote: facts.factPromote,
  factExport: facts.factExport,
  factImport: facts.factImport,
  scan: trust.scan,
  allow: trust.allow,
  contentAudit: trust.contentAudit,
  skillAudit: trust.skillAudit,
  skillManifest: trust.skillManifest,
  impact: trust.impact,
  conflicts: trust.conflicts,
  consolidate: trust.consolidate,
  codeSearch: code.codeSearch,
  codeOutline: code.codeOutline,
  codeShow: code.codeShow,
  codeContext: code.codeContext,
  codeLink: code.codeLink,
  codeUnlink: code.codeUnlink,
  runs,
  audit,
  usage,
  keyAdd,
  keyList,
  keyRevoke,
  indexUpdate,
  indexRebuild,
  initHooks,
  baseline,
  validate,
  orphans,
  stale,
  tagAudit,
  orphanTags,
  verifySources,
  stats,
  indexSplit,
  mergeDriver,
  preReceive,
};

export type Operations = typeof OPERATIONS;
export type OperationName = keyof Operations;
export type Input<Name extends OperationName> = Parameters<Operations[Name]['run']>[1] & {
  /** A registered vault's name, `global` or `project`. */
  vault?: string;
};
export type Result<Name extends OperationName> = Noted<
  Awaited<ReturnType<Operations[Name]['run']>>
>;
