export const AGENTS = ['claude', 'codex', 'cursor', 'copilot'] as const;
export const EVENTS = [
  'session-start',
  'user-prompt-submit',
  'pre-tool-use',
  'post-tool-use',
  'stop',
  'pre-compact',
  'session-end',
] as const;
export const LEVELS = ['light', 'balanced', 'strict'] as const;

export type Agent = (typeof AGENTS)[number];
export type HookEvent = (typeof EVENTS)[number];
export type Level = (typeof LEVELS)[number];
