import type { SettingsFile } from '../../schemas/types.ts';

/** Reads a file of the project, by its path from the top. */
export type ReadProjectFile = (name: string) => string | undefined;

export interface Stack {
  /** All that git tracks or would track. A lockfile that it ignores is not in a room. */
  files: readonly string[];
  read: ReadProjectFile;
  /** The user has a virtualenv for the project, which rooms and worktrees borrow. */
  hasVenv: boolean;
  /** Set for a project in a subfolder, whose virtualenv is not put on the PATH. `venv` names the one that it has. */
  nested?: { venv?: string };
  isInstalled(program: string): boolean;
  /** What `.worktreeinclude` names. */
  included: readonly string[];
}

export interface Proposal {
  checks: string[];
  setup: NonNullable<SettingsFile['setup']>;
}
