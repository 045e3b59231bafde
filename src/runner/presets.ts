// The command line that starts an agent. The prompt is never a part of it.
import type { RunOptions } from './options.js';

export type Command = [program: string, ...args: string[]];

export function inShell(command: string): Command {
  return [process.platform === 'win32' ? 'bash' : '/bin/sh', '-c', command];
}

/** `gitDirectory` is the vault's, which the agent writes to when it finishes a task. */
export function agentCommand(
  { command = '', agent, model, allow = [], block = [] }: RunOptions,
  folders: { root: string; gitDirectory: string },
): Command {
  const chosen = model ? [`--model=${model}`] : [];
  if (agent === 'claude') {
    const rules = (commands: string[]): string[] =>
      commands.flatMap((one) =>
        /^(mcp__|[A-Z]\w+(\(|$))/.test(one) ? one : [`Bash(${one})`, `Bash(${one} *)`],
      );
    const allowed = [
      'Read',
      'Grep',
      'Glob',
      'Edit',
      'Write',
      'mcp__vault-tools__*',
      ...rules(['vault-tools', ...allow]),
    ];
    return [
      'claude',
      '-p',
      ...chosen,
      '--permission-mode',
      'dontAsk',
      '--allowedTools',
      ...allowed,
      ...(block.length > 0 ? ['--disallowedTools', ...rules(block)] : []),
    ];
  }
  if (agent !== 'codex') return inShell(command);
  // Codex has a sandbox, and no flag for single commands. It can only be told.
  const told = [
    allow.length > 0 &&
      `Beside vault-tools and commands that only read, run only: ${allow.join('; ')}.`,
    block.length > 0 && `Never run: ${block.join('; ')}.`,
  ]
    .filter(Boolean)
    .join(' ');
  const writable = [folders.root, folders.gitDirectory].flatMap((folder) => ['--add-dir', folder]);
  return [
    'codex',
    'exec',
    ...chosen,
    '--sandbox',
    'workspace-write',
    ...writable,
    ...(told ? ['-c', `developer_instructions=${JSON.stringify(told)}`] : []),
    '-',
  ];
}
