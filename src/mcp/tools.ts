// Which operations each tool offers. Everything else about them comes from their declarations.
import type { OperationName } from '../operations/all.js';

export interface Action {
  operation: OperationName;
  /** In place of the operation's own, where the action offers only a part of it. */
  summary?: string;
  /** Inputs that are not offered, and inputs that are always given. */
  without?: readonly string[];
  only?: readonly string[];
  /** An input that the operation can do without, and the action cannot. */
  needs?: string;
  fixed?: Record<string, unknown>;
}

export interface ToolPlan {
  name: string;
  /** When to use it. */
  use: string;
  /** `adds`: it changes the vault, but replaces no text that somebody wrote. */
  effect: 'reads' | 'adds' | 'overwrites';
  /** It talks to a git remote. */
  remote?: true;
  /** Inputs that are taken, and explained after a wrong call, but left out of the definition. */
  rare?: readonly string[];
  /** The first is the default. */
  actions: Record<string, OperationName | Action>;
}

export const TOOLS: readonly ToolPlan[] = [
  {
    name: 'briefing',
    use: 'Call first in a session: who you work for, the last handoff, decisions and next tasks.',
    effect: 'reads',
    rare: ['person'],
    actions: { briefing: 'briefing' },
  },
  {
    name: 'query',
    use: "Search the team's memory before you answer, decide or write. Gives the best passage of each page, with a citation.",
    effect: 'reads',
    rare: [
      'alpha',
      'fusion',
      'explain',
      'glob',
      'where',
      'records',
      'depth',
      'mode',
      'since',
      'regex',
      'status',
    ],
    actions: {
      query: {
        operation: 'query',
        without: ['log', 'dryRun', 'reason'],
      },
    },
  },
  {
    name: 'read',
    use: 'Read a page or source that you can name. Its `hash` is the `ifHash` of `edit`.',
    effect: 'reads',
    actions: { read: { operation: 'read', without: ['encoding'] } },
  },
  {
    name: 'browse',
    use: 'Use to see what is there and how it connects, when you have no question to search for.',
    effect: 'reads',
    rare: ['glob', 'where', 'repo', 'sort', 'format', 'since'],
    actions: {
      list: 'list',
      links: 'links',
      history: 'history',
      related: 'related',
      graph: 'graph',
      tags: 'tags',
      impact: 'impact',
      code: 'codeSearch',
      code_outline: 'codeOutline',
      code_show: 'codeShow',
      code_context: 'codeContext',
      gaps: 'gaps',
      status: { operation: 'status', only: [] },
    },
  },
  {
    name: 'recall',
    use: 'Use before you pick work, begin a routine job or make a choice.',
    effect: 'reads',
    rare: ['person', 'all', 'actor', 'assignee', 'ids', 'diff', 'outcome'],
    actions: {
      tasks: 'taskList',
      facts: 'recall',
      fact_export: 'factExport',
      task: 'taskShow',
      tree: 'taskTree',
      board: 'taskBoard',
      retro: 'taskRetro',
      runs: 'runs',
      epics: 'epicProgress',
      skills: 'skillRecall',
      skill_export: 'skillExport',
      precedents: 'tracePrecedent',
      identity: 'identityShow',
    },
  },
  {
    name: 'lint',
    use: 'Use after you edit files by hand and before you commit, or to have a rule explained.',
    effect: 'reads',
    rare: [
      'history',
      'personal',
      'dismissed',
      'dir',
      'since',
      'until',
      'actor',
      'operation',
      'status',
      'kind',
      'correlation',
      'check',
      'grade',
      'range',
    ],
    actions: {
      lint: { operation: 'lint', only: ['paths', 'staged', 'range', 'rule', 'explain'] },
      scan: { operation: 'scan', without: ['message'] },
      content: 'contentAudit',
      skills: 'skillAudit',
      conflicts: { operation: 'conflicts', without: ['dismiss', 'reason', 'dryRun'] },
      overlaps: { operation: 'consolidate', without: ['apply', 'reason', 'dryRun'] },
      audit: { operation: 'audit', without: ['format'] },
      usage: 'usage',
    },
  },
  {
    name: 'create',
    use: 'Use to add a page or a source, once `query` shows that it is missing. Files must be inside the vault.',
    effect: 'adds',
    rare: ['ifHash', 'reason', 'supersedes', 'base64'],
    actions: {
      new: 'new',
      ingest: { operation: 'ingest', without: ['encoding'] },
      attach: 'attach',
    },
  },
  {
    name: 'edit',
    use: "Use to change a page's text or properties. It keeps `updated`, the index and the log, and commits.",
    effect: 'overwrites',
    actions: { edit: 'edit' },
  },
  {
    name: 'restructure',
    use: 'Use to relate, rename, retire or restore pages. Links are kept right.',
    effect: 'overwrites',
    rare: ['to', 'by', 'archive'],
    actions: {
      link: 'link',
      unlink: 'unlink',
      code_link: 'codeLink',
      code_unlink: 'codeUnlink',
      move: 'move',
      split: 'split',
      merge: 'merge',
      archive: 'archive',
      review: {
        operation: 'review',
        summary: 'Make a draft active',
        without: ['limit', 'offset'],
        needs: 'ref',
      },
      promote: 'promote',
      batch: { operation: 'batch', summary: 'One commit of several; each has `op` and its inputs' },
      consolidate: {
        operation: 'consolidate',
        summary: 'Carry out proposals',
        without: ['limit', 'offset'],
        needs: 'apply',
      },
      forget: { operation: 'forget', without: ['purge'] },
      undo: 'undo',
    },
  },
  {
    name: 'task',
    use: 'Use to claim work before you start it, to finish it, and to add what you find.',
    effect: 'overwrites',
    remote: true,
    rare: [
      'reason',
      'dryRun',
      'estimate',
      'order',
      'prefersAfter',
      'related',
      'uncheck',
      'commits',
      'due',
      'force',
      'assignee',
      'file',
    ],
    actions: {
      next: 'taskNext',
      claim: 'taskClaim',
      release: 'taskRelease',
      check: 'taskCheck',
      move: 'taskMove',
      add: 'taskAdd',
      epic: 'epicAdd',
      plan: { operation: 'taskPlan', summary: 'Add a tree: the inputs of add, with `subtasks`' },
    },
  },
  {
    name: 'record',
    use: 'Use when you have decided, learnt or finished something that the next agent should know.',
    effect: 'overwrites',
    rare: [
      'reason',
      'dryRun',
      'variantOf',
      'dependsOn',
      'confidence',
      'source',
      'file',
      'force',
      'replace',
      'policy',
      'deviation',
      'supersededBy',
      'team',
      'role',
      'pin',
      'type',
    ],
    actions: {
      checkpoint: 'checkpoint',
      fact: 'remember',
      fact_promote: 'factPromote',
      fact_import: 'factImport',
      decision: 'traceAdd',
      outcome: 'traceOutcome',
      lesson: 'lesson',
      learn: 'learn',
      skill: 'skillAdd',
      skill_used: 'skillUsed',
      skill_import: 'skillImport',
      identity: 'identitySet',
    },
  },
  {
    name: 'maintain',
    use: 'Use for upkeep, and to share your commits.',
    effect: 'overwrites',
    remote: true,
    rare: ['raw'],
    actions: {
      fix: {
        operation: 'lint',
        summary: 'Mend what has one right answer',
        only: ['paths', 'dryRun'],
        fixed: { fix: true },
      },
      report: {
        operation: 'lint',
        summary: 'Record a full lint',
        only: [],
        fixed: { report: true },
      },
      // A remote that the caller names could be any folder or host.
      sync: { operation: 'sync', without: ['remote'] },
      index_update: 'indexUpdate',
      index_rebuild: 'indexRebuild',
      memory_refresh: 'memoryRefresh',
      status: {
        operation: 'status',
        summary: 'Write memory/status.md',
        only: [],
        fixed: { refresh: true },
      },
      log_query: {
        operation: 'query',
        summary: 'Ask, and log it',
        only: ['text'],
        fixed: { log: true },
      },
      dismiss: {
        operation: 'conflicts',
        summary: 'Dismiss a conflict',
        only: ['dismiss', 'reason'],
        needs: 'dismiss',
      },
      sweep: 'sweep',
      embed: 'embed',
      doctor: { operation: 'doctor', only: [] },
    },
  },
];
