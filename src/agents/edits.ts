// What a tool call does to files, whichever agent's tool it is.
import { resolve } from 'node:path';
import { toLineFeeds } from '../markdown/position.js';
import { textOf, type ToolCall } from './adapters.js';
import { editsInPatch } from './patch.js';

export interface FileEdit {
  path: string;
  /** The text afterwards, or undefined if that cannot be told. */
  apply?: (text: string) => string | undefined;
  removes?: boolean;
  movesTo?: string;
}

type Input = Record<string, unknown>;

const SHELLS = /^(bash|shell|powershell|local_shell|shell_command|exec_command)$/i;
const EDITORS = /^(write|edit|multiedit|notebookedit|create|delete|str_?replace\w*|apply_?patch)$/i;

function first(input: Input, ...keys: string[]): string | undefined {
  return keys.map((key) => textOf(input[key])).find((value) => value !== undefined);
}

function fieldsOf({ input }: ToolCall): Input {
  return typeof input === 'object' && input !== null ? (input as Input) : { command: input };
}

export function shellCommand(tool: ToolCall): string | undefined {
  const { command, cmd } = fieldsOf(tool);
  return SHELLS.test(tool.name) ? [command ?? cmd].flat().join('\n') : undefined;
}

/** With full paths. */
export function editsIn(tool: ToolCall | undefined, cwd: string): FileEdit[] {
  if (!tool) return [];
  const shell = shellCommand(tool);
  // An agent may feed a patch to `apply_patch` through the shell, perhaps in another folder.
  const [piped, folder = '.'] =
    /^(?:cd\s+["']?([^"'\n]+?)["']?\s*&&\s*)?apply_?patch\b/m.exec(shell ?? '') ?? [];
  const edits = piped ? editsInPatch(shell ?? '') : EDITORS.test(tool.name) ? ownEdits(tool) : [];
  const from = resolve(cwd, first(fieldsOf(tool), 'workdir', 'working_directory') ?? '.', folder);
  const full = (path: string): string => resolve(from, path.replaceAll('\\', '/'));
  return edits.map(({ path, movesTo, ...rest }) => ({
    ...rest,
    path: full(path),
    movesTo: movesTo && full(movesTo),
  }));
}

function ownEdits(tool: ToolCall): FileEdit[] {
  const input = fieldsOf(tool);
  const path = first(input, 'file_path', 'path', 'filePath', 'notebook_path', 'target_file');
  if (!path) return editsInPatch(first(input, 'command', 'input', 'patch') ?? '');
  if (input.command === 'view') return [];
  if (/^delete$/i.test(tool.name)) return [{ path, removes: true }];
  const content = first(input, 'content', 'contents', 'file_text');
  const steps = Array.isArray(input.edits) ? (input.edits as Input[]) : [input];
  return [{ path, apply: (text) => content ?? steps.reduce<string | undefined>(replaced, text) }];
}

function replaced(text: string | undefined, step: Input): string | undefined {
  const [old, now] = [
    first(step, 'old_string', 'old_str'),
    first(step, 'new_string', 'new_str', 'insert_text'),
  ];
  if (text === undefined) return undefined;
  if (typeof step.insert_line === 'number' && now !== undefined)
    return text.split('\n').toSpliced(step.insert_line, 0, now.replace(/\n$/, '')).join('\n');
  if (old === undefined || !text.includes(toLineFeeds(old))) return undefined;
  return text[step.replace_all === true ? 'replaceAll' : 'replace'](
    toLineFeeds(old),
    () => now ?? '',
  );
}
