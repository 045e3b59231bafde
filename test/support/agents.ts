// Each agent's hook input as its documentation gives it, and where its output puts things.
import { CLI_PATH } from '../../src/package.js';

let calls = 0;
const pascal = (event) => event.replace(/(^|-)(.)/g, (_, __, letter) => letter.toUpperCase());
export const patch = (...lines) => ['*** Begin Patch', ...lines, '*** End Patch', ''].join('\n');
const marked = (mark, text) => text.replace(/\n$/, '').replace(/^/gm, mark);

const claude = {
  base: (cwd, event) => ({
    session_id: cwd,
    transcript_path: '/t.jsonl',
    cwd,
    hook_event_name: pascal(event),
    permission_mode: 'default',
  }),
  tool: (tool_name, tool_input) => ({ tool_name, tool_input, tool_use_id: `call-${++calls}` }),
  write: (file_path, content) => claude.tool('Write', { file_path, content }),
  edit: (file_path, old_string, new_string) =>
    claude.tool('Edit', { file_path, old_string, new_string, replace_all: false }),
  shell: (command) => claude.tool('Bash', { command }),
  prompt: (prompt) => ({ prompt }),
  context: (reply) => reply?.hookSpecificOutput.additionalContext,
  denial: (reply) =>
    reply?.hookSpecificOutput.permissionDecision === 'deny' &&
    reply.hookSpecificOutput.permissionDecisionReason,
  goOn: (reply) => reply?.decision === 'block' && reply.reason,
};

const copilotTool = (toolName, args) => ({ toolName, toolArgs: JSON.stringify(args) });

export const AGENTS = {
  claude,
  codex: {
    ...claude,
    base: (cwd, event) => ({
      ...claude.base(cwd, event),
      transcript_path: null,
      model: 'm',
      turn_id: 't',
    }),
    write: (file, text) =>
      claude.tool('apply_patch', { command: patch(`*** Add File: ${file}`, marked('+', text)) }),
    edit: (file, old, now) =>
      claude.tool('apply_patch', {
        command: patch(`*** Update File: ${file}`, '@@', marked('-', old), marked('+', now)),
      }),
  },
  cursor: {
    ...claude,
    base: (cwd, event) => ({
      conversation_id: cwd,
      generation_id: 'g',
      cursor_version: '2.5',
      workspace_roots: [cwd],
      ...(event === 'stop' && { status: 'completed', loop_count: 0 }),
    }),
    edit: (file_path, old_string, new_string) =>
      claude.tool('Write', { file_path, old_string, new_string }),
    shell: (command) => claude.tool('Shell', { command }),
    context: (reply) => reply?.additional_context,
    denial: (reply) => reply?.permission === 'deny' && reply.agent_message,
    goOn: (reply) => reply?.followup_message,
  },
  copilot: {
    ...claude,
    base: (cwd) => ({ sessionId: cwd, timestamp: Date.now(), cwd }),
    write: (path, file_text) => copilotTool('create', { path, file_text }),
    edit: (path, old_str, new_str) => copilotTool('edit', { path, old_str, new_str }),
    shell: (command) => copilotTool('bash', { command }),
    prompt: (prompt) => ({ prompt, transformedPrompt: prompt }),
    context: (reply) => reply?.additionalContext ?? reply?.modifiedTransformedPrompt,
    denial: (reply) => reply?.permissionDecision === 'deny' && reply.permissionDecisionReason,
  },
};

/** One session of an agent in a folder. */
export function sessionOf(name, folder) {
  const agent = AGENTS[name];
  const call = (event, more, flags) => [
    ['hook', event, '--agent', name, ...flags],
    JSON.stringify({ ...agent.base(folder.root, event), ...more }),
  ];
  return {
    ...agent,
    fire(event, more = {}, ...flags) {
      const [args, input] = call(event, more, flags);
      const { status, stdout, stderr } = folder.run(process.execPath, [CLI_PATH, ...args], {
        input,
      });
      if (status !== 0 || stderr) throw new Error(`The hook failed (${status}): ${stderr}`);
      return stdout === '' ? undefined : JSON.parse(stdout);
    },
    /** Three at once. Returns what was printed. */
    async race(event, more = {}, ...flags) {
      const [args, input] = call(event, more, flags);
      const runs = await Promise.all([1, 2, 3].map(() => folder.start(args, {}, input)));
      return runs.map(({ output }) => output).filter(Boolean);
    },
  };
}
