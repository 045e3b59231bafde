import type { Origin } from '../vault/reference.js';
import type { Workspace } from '../vault/workspace.js';
import type { Fields, InputOf } from './fields.js';

export interface Context extends Origin {
  workspace: Workspace;
}

/** Declared once. The command line, the library and the reference all come from this. */
export interface Operation<F extends Fields = Fields, R extends object = object> {
  /** As typed on the command line. */
  name: string;
  summary: string;
  example: string;
  input: F;
  writes: boolean;
  /** It changes the vault only if one of these inputs is given. */
  writesWith?: readonly string[];
  /** It is about the folder that it is called in, so no vault is looked for elsewhere. */
  here?: true;
  /** Sets things up or overrules, and is not offered to agents. */
  forPeople?: true;
  /** Kept for those who are used to it, and left out of the main help. */
  compatibility?: true;
  /** Called by git, and left out of the help and the reference. */
  internal?: true;
  /** It looks after the files, so expired facts and those of other roles are not screened off. */
  whole?: true;
  /** The tool's own housekeeping, which the journal leaves out. */
  unrecorded?: true;
  aliases?: readonly string[];
  /** Handlers import their feature when they run, so that a command loads only what it needs. */
  run(context: Context, input: InputOf<F>): Promise<R>;
  /** A result that means exit status 1. */
  fails?(result: R): boolean;
}

export function defineOperation<F extends Fields, R extends object>(
  operation: Operation<F, R>,
): Operation<F, R> {
  return operation;
}

export function changesVault(
  { writes, writesWith, internal }: Operation,
  input: Record<string, unknown>,
): boolean {
  return !internal && (writesWith?.some((name) => input[name]) ?? writes);
}
