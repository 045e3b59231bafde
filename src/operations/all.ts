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
import { embed, evaluate, gaps, query, related } from './searching.js';
import type { Noted } from './operation.js';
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
import { mergeDriver, preReceive, sync } from './sharing.js';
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
  batch,
  undo,
  sync,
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
export type Input<Name extends OperationName> = Parameters<Operations[Name]['run']>[1];
export type Result<Name extends OperationName> = Noted<
  Awaited<ReturnType<Operations[Name]['run']>>
>;
