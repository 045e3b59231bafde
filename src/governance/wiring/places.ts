// Where each agent keeps its settings, and what it calls things.
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { Agent, HookEvent } from './names.js';

export interface Places {
  hooks: string;
  server: string;
  skills: string;
  /** Without this, the slash commands are skills. */
  commands?: string;
}

/** Without a project, the user's own. */
export function placesOf(agent: Agent, project: string | undefined): Places {
  const { CLAUDE_CONFIG_DIR, CODEX_HOME, COPILOT_HOME } = process.env;
  const top = project ?? homedir();
  const own = (name: string, moved?: string): string =>
    (project === undefined && moved) || join(top, name);
  if (agent === 'claude') {
    const folder = own('.claude', CLAUDE_CONFIG_DIR);
    return {
      hooks: join(folder, 'settings.json'),
      server: join(own('', CLAUDE_CONFIG_DIR), project ? '.mcp.json' : '.claude.json'),
      skills: join(folder, 'skills'),
      commands: join(folder, 'commands'),
    };
  }
  if (agent === 'codex') {
    const folder = own('.codex', CODEX_HOME);
    return {
      hooks: join(folder, 'hooks.json'),
      server: join(folder, 'config.toml'),
      skills: join(top, '.agents', 'skills'),
    };
  }
  if (agent === 'cursor') {
    const within = (name: string): string => join(top, '.cursor', name);
    return {
      hooks: within('hooks.json'),
      server: within('mcp.json'),
      skills: within('skills'),
      commands: within('commands'),
    };
  }
  const folder = own(project ? '.github' : '.copilot', COPILOT_HOME);
  return {
    hooks: join(folder, 'hooks', 'vault-tools.json'),
    server: join(folder, project ? 'mcp.json' : 'mcp-config.json'),
    skills: join(folder, 'skills'),
  };
}

const PASCAL_CASE = [
  'SessionStart',
  'UserPromptSubmit',
  'PreToolUse',
  'PostToolUse',
  'Stop',
  'PreCompact',
  'SessionEnd',
];

/** In the order of `EVENTS`. */
export const EVENT_NAMES: Record<Agent, readonly string[]> = {
  claude: PASCAL_CASE,
  codex: PASCAL_CASE,
  cursor: [
    'sessionStart',
    'beforeSubmitPrompt',
    'preToolUse',
    'postToolUse',
    'stop',
    'preCompact',
    'sessionEnd',
  ],
  copilot: [
    'sessionStart',
    'userPromptTransformed',
    'preToolUse',
    'postToolUse',
    'agentStop',
    'preCompact',
    'sessionEnd',
  ],
};

/** Cursor and Copilot are handed some things with the next tool call, so theirs include reading. */
export const MATCHERS: Record<Agent, Partial<Record<HookEvent, string>>> = {
  claude: {
    'pre-tool-use': 'Edit|Write|MultiEdit|NotebookEdit',
    'post-tool-use': 'Edit|Write|MultiEdit|NotebookEdit|Bash|PowerShell',
  },
  codex: {
    'pre-tool-use': 'apply_patch|Edit|Write|Bash',
    'post-tool-use': 'apply_patch|Edit|Write|Bash',
  },
  cursor: { 'pre-tool-use': 'Write|Delete', 'post-tool-use': 'Write|Delete|Shell|Read|Grep' },
  copilot: {
    'pre-tool-use': 'edit|create|apply_patch|str_replace_editor',
    'post-tool-use': 'edit|create|apply_patch|str_replace_editor|bash|powershell|view',
  },
};

export const NEXT_STEPS: Record<Agent, string> = {
  claude: 'Start Claude Code again, and approve the vault-tools server if it asks.',
  codex: 'Start Codex again, trust the project, and approve the hooks in /hooks.',
  cursor: 'Reload Cursor, and enable the vault-tools server in its settings.',
  copilot: 'Start Copilot again, and trust the folder if it asks.',
};
