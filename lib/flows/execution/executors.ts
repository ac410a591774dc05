import fs from 'node:fs';
import path from 'node:path';
import { unique } from '../../base/collections.ts';
import { Refusal } from '../../base/errors.ts';
import { didYouMean } from '../../base/suggest.ts';
import { listWords } from '../../base/text.ts';
import type { Launch } from '../../executors/adapter.ts';
import { executorPermissions, type Permissions, REVIEWER_PERMISSIONS } from '../../executors/permissions.ts';
import { VENDORS } from '../../executors/vendors.ts';
import { kindOf } from '../../files/read.ts';
import { findLayout } from '../../git/layout.ts';
import { setupLines } from '../../settings/settings.ts';
import { install } from '../../system/install.ts';
import { isInstalled } from '../../system/process.ts';
import type { Project } from '../project.ts';

export interface Needs {
  role: 'execute' | 'review';
  taskCount: number;
  /** The shell lines that the item must pass, which its executor has to be able to run. */
  commands: readonly string[];
  model?: string;
  budgetUsd?: number;
  /** The conversation to go on with. */
  resume?: string;
  /** Not known in a dry run. */
  worktree?: string;
}

export interface Executor {
  name: string;
  argv: string[];
  isVendor: boolean;
}

/** Manifests are read from the main checkout, so that an executor cannot widen its next try's permissions. */
function permissionsFor({ root, settings }: Project, { role, commands }: Needs): Permissions {
  if (role === 'review') return REVIEWER_PERMISSIONS;
  const has = (name: string): boolean => kindOf(path.join(root, name)) === 'file';
  const read = (name: string): string => (has(name) ? fs.readFileSync(path.join(root, name), 'utf8') : '');
  return executorPermissions({
    commands,
    setup: setupLines(settings),
    allow: settings.executor_allow,
    manifests: { has, read },
  });
}

function launchFor(project: Project, needs: Needs): Launch {
  const { commonDir } = project.layout;
  const ownGitDir = needs.worktree && findLayout(needs.worktree)?.gitDir;
  return {
    ...needs,
    permissions: permissionsFor(project, needs),
    gitFolders: unique([commonDir, ownGitDir || commonDir]),
    home: install().root,
  };
}

const MOST_TASKS_OF_A_SMALL_ITEM = 3;

/** `auto` gives small items to Claude and larger ones to Codex, as far as they are installed. */
export function chooseExecutor(
  project: Project,
  name: string,
  needs: Needs,
  { mustExist = true }: { mustExist?: boolean } = {},
): Executor {
  const { executors } = project.settings;
  const own = Object.hasOwn(executors, name) ? executors[name] : undefined;
  const preferred =
    needs.taskCount > MOST_TASKS_OF_A_SMALL_ITEM ? ['codex', 'claude', 'gemini'] : ['claude', 'codex', 'gemini'];
  const chosen = name === 'auto' && !own ? (preferred.find(isInstalled) ?? 'claude') : name;
  const argv = own ?? VENDORS.get(chosen)?.argv(launchFor(project, needs));
  const known = [...VENDORS.keys(), 'auto', ...Object.keys(executors)];
  if (!argv)
    throw new Refusal(`There is no executor named ${name}.${didYouMean(name, known)}`, {
      next: `Use ${listWords(known, 'or')}, or add it under executors in .claude/pathways.yml.`,
    });
  const [program = ''] = argv;
  // A relative path is looked for in the item's worktree, which is not there yet.
  if (mustExist && !/^[^/].*\//.test(program) && !isInstalled(program)) {
    throw new Refusal(`The executor ${name} needs ${program}, which is not installed.`, {
      next: 'Install it, or choose another with --executor.',
    });
  }
  return { name: chosen, argv, isVendor: !own };
}
