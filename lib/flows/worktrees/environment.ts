// What runs in a room or a worktree must find that folder's code, and never another checkout's.
import fs from 'node:fs';
import path from 'node:path';
import { unique } from '../../base/collections.ts';
import { kindOf, pathInside, realPath, unlessMissing } from '../../files/read.ts';
import { writeText } from '../../files/write.ts';
import { findLayout, linkedCheckouts } from '../../git/layout.ts';
import { readTemplate } from '../../system/install.ts';
import type { Project } from '../project.ts';
import { beneath, copiesIn, isVenv, lendVenv, programsOf, usersVenv, venvIn, venvMadeBySetup } from './virtualenv.ts';

const HOOK_FOLDER = 'pathways-python';
const PYTHON_MANIFESTS = ['pyproject.toml', 'setup.py', 'setup.cfg'];
/** These say where the user's things are, even if that happens to be inside a checkout. */
const USERS_OWN =
  /^(?:HOME|USERPROFILE|TMPDIR|TEMP|TMP|SHELL|XDG_\w+|CCW_MAIN_REPO|\w+_(?:CACHE|HOME)(?:_DIR)?|npm_config_cache)$/;

const hookFolderOf = (folder: string): string => path.join(findLayout(folder)?.gitDir ?? folder, HOOK_FOLDER);

/** Innermost first, since worktrees often lie inside the main checkout. */
const checkoutsBeside = ({ layout }: Project, folder: string): string[] =>
  unique([folder, layout.root, ...linkedCheckouts(layout)]).sort((a, b) => b.length - a.length);

const isRoom = ({ layout }: Project, folder: string): boolean => findLayout(folder)?.commonDir !== layout.commonDir;

/** The path of a file from the top of the checkout that holds it. */
const placeIn = (checkouts: readonly string[], file: string): string | undefined =>
  checkouts.map((checkout) => pathInside(checkout, file)).find((rest) => rest !== undefined);

function sourceOf(project: string): string[] {
  const has = (...names: string[]): boolean => kindOf(path.join(project, ...names)) !== undefined;
  if (!PYTHON_MANIFESTS.some((name) => has(name))) return [];
  return [has('src') && !has('src', '__init__.py') ? path.join(project, 'src') : project];
}

/** What the hook needs to know. `stale` modules must come from the folder, although the virtualenv has a copy. */
async function placesFor(project: Project, folder: string): Promise<object> {
  const [lent, checkouts] = [await usersVenv(project), checkoutsBeside(project, folder)];
  const copies = (lent && isRoom(project, folder) ? copiesIn(lent) : []).flatMap(({ folder: from, modules }) => {
    const at = placeIn(checkouts, from);
    return at === undefined ? [] : { at, modules };
  });
  const venv = venvIn(folder);
  // A virtualenv that `setup` made has the project installed in the way that its owner wants.
  const projects = venv && !beneath(venv) ? [] : unique(['', ...copies.map(({ at }) => at)]);
  return {
    here: folder,
    checkouts,
    sources: projects.flatMap((at) => sourceOf(path.join(folder, at))),
    venvs: lent ? [realPath(lent)] : [],
    stale: copies.flatMap(({ modules }) => modules),
  };
}

async function writeHook(project: Project, folder: string): Promise<string> {
  const hook = path.join(hookFolderOf(folder), 'sitecustomize.py');
  for (const [file, text] of [
    [path.join(path.dirname(hook), 'places.json'), JSON.stringify(await placesFor(project, folder))],
    [hook, readTemplate('python/sitecustomize.py')],
  ] as const)
    if (!kindOf(file) || fs.readFileSync(file, 'utf8') !== text) writeText(file, text);
  return hook;
}

/** Gives a new room or worktree the use of the user's virtualenv, and of any that `copy` names. */
export async function lendEnvironment(project: Project, folder: string, copy: readonly string[] = []): Promise<void> {
  const { root } = project;
  const venv = await usersVenv(project);
  // A check may name a virtualenv by its path, so each is lent where the main checkout has it.
  for (const at of copy.flatMap((entry) => pathInside(root, entry) || []))
    if (isVenv(path.join(root, at)))
      lendVenv(project, path.join(root, at), folder, await writeHook(project, folder), at);
  if (venv && !venvMadeBySetup(project)) lendVenv(project, venv, folder, await writeHook(project, folder));
}

/** Any text may be in a variable, including a path that is too long or that this user may not look at. */
function realPathOf(entry: string): string | undefined {
  try {
    return path.isAbsolute(entry) ? realPath(entry) : undefined;
  } catch {
    return undefined;
  }
}

/** Gives what stands, in `folder`, for one entry of a variable. */
function moverFor(project: Project, folder: string, lent?: string): (entry: string, isList: boolean) => string[] {
  const checkouts = checkoutsBeside(project, folder);
  const isSealed = isRoom(project, folder);
  const environments = [lent, process.env.CONDA_PREFIX].flatMap((prefix) => realPathOf(prefix ?? '') ?? []);
  return (entry, isList) => {
    const real = realPathOf(entry);
    if (!real || environments.some((prefix) => pathInside(prefix, real) !== undefined)) return [entry];
    const inside = placeIn(checkouts, real);
    if (inside === undefined) return [entry];
    const moved = path.join(folder, inside);
    // A worktree is not sealed, so it may use an ignored tool or key file that only the main checkout has.
    if (isSealed || fs.existsSync(moved) || !fs.existsSync(entry)) return [moved];
    return isList ? [moved, entry] : [entry];
  };
}

/** The user's virtualenv has what the main checkout's lockfile says. For another, uv must install, into the thin one. */
function hasOwnLock({ root }: Project, folder: string): boolean {
  const [own, main] = [folder, root].map((top) =>
    unlessMissing(() => fs.readFileSync(path.join(top, 'uv.lock'), 'utf8')),
  );
  return own !== undefined && main !== undefined && own !== main;
}

/** The variables to set or unset for a program that runs in `folder`. */
export async function environmentFor(project: Project, folder: string): Promise<NodeJS.ProcessEnv> {
  const lent = await usersVenv(project);
  const moved = moverFor(project, folder, lent);
  const env: NodeJS.ProcessEnv = { GIT_DIR: undefined, GIT_WORK_TREE: undefined, GIT_INDEX_FILE: undefined };
  for (const [name, value = ''] of Object.entries(process.env)) {
    if (name in env || USERS_OWN.test(name)) continue;
    const entries = value.split(path.delimiter).filter((entry) => path.basename(entry) !== HOOK_FOLDER);
    env[name] = entries.flatMap((entry) => moved(entry, name === 'PATH')).join(path.delimiter);
  }
  const prepend = (name: string, entry: string): string => [entry, env[name]].filter(Boolean).join(path.delimiter);
  const own = folder === project.root ? undefined : venvMadeBySetup(project);
  const venv = venvIn(folder) ?? (own ? path.join(folder, own) : lent);
  const isThin = venv !== undefined && beneath(venv) !== undefined;
  const hasPackages = isThin ? !hasOwnLock(project, folder) : venv !== undefined && venv === lent;
  return {
    ...env,
    PWD: folder,
    PYTHONPATH: prepend('PYTHONPATH', path.dirname(await writeHook(project, folder))),
    POETRY_VIRTUALENVS_IN_PROJECT: 'true',
    UV_PROJECT_ENVIRONMENT: venv,
    VIRTUAL_ENV: venv,
    ...(venv && { PATH: prepend('PATH', programsOf(venv)) }),
    ...((isThin || hasPackages) && { UV_NO_SYNC: hasPackages ? '1' : undefined }),
    // A setup line that runs `uv venv` expects to find none.
    ...(isThin && { UV_VENV_CLEAR: '1' }),
    // Cargo goes by file times, so in a folder shared with another checkout it would take that one's build for this one's.
    ...((env.CARGO_TARGET_DIR || kindOf(path.join(folder, 'Cargo.toml'))) && {
      CARGO_TARGET_DIR: path.join(folder, 'target'),
    }),
  };
}
