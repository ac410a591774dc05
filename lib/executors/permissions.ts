import { unique } from '../base/collections.ts';
import { type Manifests, partsOf, runnersIn, toolsOf } from './project-tools.ts';

/** The commands that an agent may run, as prefixes. */
export interface Permissions {
  /** Git, the item's commands, and what the user listed. */
  named: string[];
  /** What the project's setup, checks and manifests show that work on it needs. */
  derived: string[];
}

/** Publishing and overruling a proof are for a person, whatever else is allowed. */
export const FORBIDDEN = ['git push', 'pathways accept'];

const READING_GIT = ['git status', 'git diff', 'git log', 'git show', 'git grep', 'git ls-files'];
const WRITING_GIT = ['git add', 'git commit', 'git rm', 'git mv', 'git merge', 'git restore'];

export const REVIEWER_PERMISSIONS: Permissions = { named: READING_GIT, derived: [] };

interface Sources {
  commands: readonly string[];
  setup: readonly string[];
  allow: readonly string[];
  manifests: Manifests;
}

const isPermitted = (prefix: string): boolean => !FORBIDDEN.some((command) => `${prefix} `.startsWith(`${command} `));

export function executorPermissions({ commands, setup, allow, manifests }: Sources): Permissions {
  const named = unique([...READING_GIT, ...WRITING_GIT, ...[...commands, ...allow].flatMap(partsOf)]);
  const derived = unique([...setup.flatMap(partsOf), ...commands.flatMap(runnersIn), ...toolsOf(manifests)]);
  return {
    named: named.filter(isPermitted),
    derived: derived.filter((prefix) => isPermitted(prefix) && !named.includes(prefix)),
  };
}
