// What runs in a room or a worktree must find that folder's code, and never another checkout's.
import fs from 'node:fs';
import path from 'node:path';
import { unique } from '../../base/collections.ts';
import { kindOf, pathInside, realPath } from '../../files/read.ts';
import { writeText } from '../../files/write.ts';
import { findLayout, linkedCheckouts } from '../../git/layout.ts';
import { readTemplate } from '../../system/install.ts';
import type { Project } from '../project.ts';
import { beneath, lendVenv, programsOf, usersVenv, venvIn } from './virtualenv.ts';

const HOOK_FOLDER = 'pathways-python';
const PYTHON_MANIFESTS = ['pyproject.toml', 'setup.py', 'setup.cfg'];
/** These say where the user's things are, even if that happens to be inside a checkout. */
const USERS_OWN =
  /^(?:HOME|USERPROFILE|TMPDIR|TEMP|TMP|SHELL|XDG_\w+|CCW_MAIN_REPO|\w+_(?:CACHE|HOME)(?:_DIR)?|npm_config_cache)$/;

const hookFolderOf = (folder: string): string => path.join(findLayout(folder)?.gitDir ?? folder, HOOK_FOLDER);

/** Innermost first, since worktrees often lie inside the main checkout. */
const checkoutsBeside = ({ layout }: Project, folder: string): string[] =>
  unique([folder, layout.root, ...linkedCheckouts(layout)]).sort((a, b) => b.length - a.length);

function sourcesIn(folder: string): string[] {
  const has = (...names: string[]): boolean => kindOf(path.join(folder, ...names)) !== undefined;
  const venv = venvIn(folder);
  // A virtualenv that `setup` made has the project installed in the way that its owner wants.
  if ((venv && !beneath(venv)) || !PYTHON_MANIFESTS.some((name) => has(name))) return [];
  return [has('src') && !has('src', '__init__.py') ? path.join(folder, 'src') : folder];
}

function writeHook(project: Project, folder: string): string {
  const hook = path.join(hookFolderOf(folder), 'sitecustomize.py');
  const places = { here: folder, checkouts: checkoutsBeside(project, folder), sources: sourcesIn(folder) };
  for (const [file, text] of [
    [path.join(path.dirname(hook), 'places.json'), JSON.stringify(places)],
    [hook, readTemplate('python/sitecustomize.py')],
  ] as const)
    if (!kindOf(file) || fs.readFileSync(file, 'utf8') !== text) writeText(file, text);
  return hook;
}

/** Gives a new room or worktree the use of the user's virtualenv, if there is one. */
export async function lendEnvironment(project: Project, folder: string): Promise<void> {
  const venv = await usersVenv(project);
  if (venv) lendVenv(project, venv, folder, writeHook(project, folder));
}

/** The variables to set or unset for a program that runs in `folder`. */
export async function environmentFor(project: Project, folder: string): Promise<NodeJS.ProcessEnv> {
  const checkouts = checkoutsBeside(project, folder);
  const lent = await usersVenv(project);
  const moved = (entry: string): string => {
    const real = path.isAbsolute(entry) ? realPath(entry) : undefined;
    if (!real || (lent && pathInside(realPath(lent), real) !== undefined)) return entry;
    const inside = checkouts.map((checkout) => pathInside(checkout, real)).find((rest) => rest !== undefined);
    return inside === undefined ? entry : path.join(folder, inside);
  };
  const env: NodeJS.ProcessEnv = { GIT_DIR: undefined, GIT_WORK_TREE: undefined, GIT_INDEX_FILE: undefined };
  for (const [name, value = ''] of Object.entries(process.env)) {
    if (name in env || USERS_OWN.test(name)) continue;
    const entries = value.split(path.delimiter).filter((entry) => path.basename(entry) !== HOOK_FOLDER);
    env[name] = entries.map(moved).join(path.delimiter);
  }
  const prepend = (name: string, entry: string): string => [entry, env[name]].filter(Boolean).join(path.delimiter);
  const venv = venvIn(folder) ?? lent;
  const isBorrowed = venv !== undefined && (venv === lent || beneath(venv) !== undefined);
  return {
    ...env,
    PWD: folder,
    PYTHONPATH: prepend('PYTHONPATH', path.dirname(writeHook(project, folder))),
    POETRY_VIRTUALENVS_IN_PROJECT: 'true',
    UV_PROJECT_ENVIRONMENT: venv,
    ...(venv && { VIRTUAL_ENV: venv, PATH: prepend('PATH', programsOf(venv)) }),
    ...(isBorrowed && { UV_NO_SYNC: '1' }),
    // Cargo goes by file times, so in a folder shared with another checkout it would take that one's build for this one's.
    ...((env.CARGO_TARGET_DIR || kindOf(path.join(folder, 'Cargo.toml'))) && {
      CARGO_TARGET_DIR: path.join(folder, 'target'),
    }),
  };
}
