import type { WriteOptions } from '../../store/proposal.js';
import type { Workspace } from '../../vault/workspace.js';

export interface Problem {
  severity: 'error' | 'warning';
  message: string;
  remedy: string;
  /** Present when mending it can lose nothing. */
  fix?: (options: WriteOptions) => Promise<unknown>;
}

export interface Check {
  name: string;
  /** What to say when it finds nothing. */
  well: string | ((workspace: Workspace) => string);
  run(workspace: Workspace): Problem[] | Promise<Problem[]>;
}

export const RUN_FIX = 'Run `vault-tools doctor --fix`.';
