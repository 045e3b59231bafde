// Each agent's hook input and output, to and from one form.
import type { Agent, HookEvent } from '../governance/wiring/names.js';

export type Payload = Record<string, unknown>;

export interface ToolCall {
  name: string;
  /** An object, or the text of a patch. */
  input: unknown;
  id?: string;
  /** What it gave back, as text. */
  output?: string;
}

export interface Happening {
  session: string;
  cwd?: string;
  /** The conversation was compacted or cleared. */
  forgot: boolean;
  prompt: string;
  tool?: ToolCall;
  /** The turn is going on because of a stop hook, or was broken off. */
  mustStop: boolean;
}

export interface Outcome {
  context?: string;
  deny?: string;
  /** Why the agent should not stop yet. */
  goOn?: string;
  skillsChanged?: boolean;
}

export interface Adapter {
  read(payload: Payload): Happening;
  reply(event: HookEvent, outcome: Outcome, payload: Payload): object | undefined;
  /** It takes no context with a prompt, so that waits for the next tool call. */
  deafToPrompts?(payload: Payload): boolean;
  /** It starts no session after compaction, so the briefing waits for the next chance. */
  silentCompaction?: true;
}

export function textOf(value: unknown): string | undefined {
  return typeof value === 'string' ? value : undefined;
}

function toolOf(name: unknown, input: unknown, id: unknown, output: unknown): ToolCall | undefined {
  const encoded = typeof input === 'string' && input.trimStart().startsWith('{');
  return typeof name === 'string'
    ? {
        name,
        input: encoded ? (JSON.parse(input) as unknown) : input,
        id: textOf(id),
        output: output === undefined ? undefined : JSON.stringify(output),
      }
    : undefined;
}

const claude: Adapter = {
  read: (payload) => ({
    session: textOf(payload.session_id) ?? '',
    cwd: textOf(payload.cwd),
    forgot: payload.source === 'compact' || payload.source === 'clear',
    prompt: textOf(payload.prompt) ?? '',
    tool: toolOf(
      payload.tool_name,
      payload.tool_input,
      payload.tool_use_id,
      payload.tool_response ?? payload.tool_output ?? payload.tool_result,
    ),
    mustStop: payload.stop_hook_active === true,
  }),
  reply(event, { context, deny, goOn, skillsChanged }) {
    if (goOn) return { decision: 'block', reason: goOn };
    const hookEventName = event.replace(/(?:^|-)(.)/g, (_, letter: string) => letter.toUpperCase());
    const own = deny
      ? { permissionDecision: 'deny', permissionDecisionReason: deny }
      : context && { additionalContext: context, ...(skillsChanged && { reloadSkills: true }) };
    return own ? { hookSpecificOutput: { hookEventName, ...own } } : undefined;
  },
};

const codex: Adapter = {
  ...claude,
  reply: (event, outcome, payload) =>
    claude.reply(event, { ...outcome, skillsChanged: false }, payload),
};

const cursor: Adapter = {
  read(payload) {
    const common = claude.read(payload);
    const [root] = Array.isArray(payload.workspace_roots)
      ? (payload.workspace_roots as unknown[])
      : [];
    return {
      ...common,
      session: textOf(payload.conversation_id) ?? common.session,
      cwd: common.cwd || textOf(root),
      mustStop: Number(payload.loop_count) > 0 || (payload.status ?? 'completed') !== 'completed',
    };
  },
  reply(_, { context, deny, goOn }) {
    if (deny) return { permission: 'deny', user_message: deny, agent_message: deny };
    if (goOn) return { followup_message: goOn };
    return context ? { additional_context: context } : undefined;
  },
  deafToPrompts: () => true,
  silentCompaction: true,
};

const copilot: Adapter = {
  read(payload) {
    const common = claude.read(payload);
    return {
      ...common,
      session: textOf(payload.sessionId) ?? common.session,
      tool:
        common.tool ?? toolOf(payload.toolName, payload.toolArgs, undefined, payload.toolResult),
    };
  },
  reply(event, { context, deny, goOn }, payload) {
    if (deny) return { permissionDecision: 'deny', permissionDecisionReason: deny };
    if (goOn) return { decision: 'block', reason: goOn };
    if (!context) return undefined;
    return event === 'user-prompt-submit'
      ? { modifiedTransformedPrompt: `${textOf(payload.transformedPrompt) ?? ''}\n\n${context}` }
      : { additionalContext: context };
  },
  // What `userPromptSubmitted` prints is dropped; only `userPromptTransformed` is heard.
  deafToPrompts: ({ transformedPrompt }) => typeof transformedPrompt !== 'string',
  silentCompaction: true,
};

/** Cursor and Copilot also run the hooks in Claude's settings, with their own input. They get both forms of reply. */
export function adapterFor(named: Agent, payload: Payload): { agent: Agent; adapter: Adapter } {
  const guest = 'cursor_version' in payload ? 'cursor' : 'timestamp' in payload && 'copilot';
  const all = { claude, codex, cursor, copilot };
  if (named !== 'claude' || !guest) return { agent: named, adapter: all[named] };
  const reply: Adapter['reply'] = (...given) => {
    const own = all[guest].reply(...given);
    return own && { ...claude.reply(...given), ...own };
  };
  return { agent: guest, adapter: { ...all[guest], reply } };
}
