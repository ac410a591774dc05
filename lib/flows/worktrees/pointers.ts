// An install step may point something of the user's at the folder that it ran in, which will change or go.
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { unique } from '../../base/collections.ts';
import { escapeRegExp } from '../../base/text.ts';
import { kindOf, namesIn, pathInside } from '../../files/read.ts';
import { writeText } from '../../files/write.ts';
import { askGit, git } from '../../git/git.ts';
import { linkedCheckouts } from '../../git/layout.ts';
import type { Project } from '../project.ts';
import { sitePackagesOf, usersVenv } from './virtualenv.ts';

const HOOKS_PATH = ['config', '--local', 'core.hooksPath'];

/** Points editable installs in the user's Python environment from `folder` back to the main checkout. */
export async function reclaimInstalls(project: Project, folder: string): Promise<void> {
  const environments = unique([await usersVenv(project), process.env.CONDA_PREFIX]);
  const pointers = environments
    .flatMap((environment) => (environment ? sitePackagesOf(environment) : []))
    .filter((site) => pathInside(folder, site) === undefined)
    .flatMap((site) => namesIn(site).map((name) => path.join(site, name)))
    .flatMap((entry) => {
      if (entry.endsWith('.dist-info')) return path.join(entry, 'direct_url.json');
      return /\.(?:pth|egg-link)$|editable.*\.py$/.test(path.basename(entry)) ? entry : [];
    });
  const whole = (spelling: string): RegExp => new RegExp(`${escapeRegExp(spelling)}(?![\\w.-])`, 'g');
  for (const file of pointers.filter((pointer) => kindOf(pointer) === 'file')) {
    const text = fs.readFileSync(file, 'utf8');
    const mended = text
      .replace(whole(pathToFileURL(folder).href), () => pathToFileURL(project.root).href)
      .replace(whole(folder), () => project.root);
    if (mended !== text) writeText(file, mended);
  }
}

/** Reading git's file first spares a process where the setting was never made. */
export async function hooksPathOf({ root, layout }: Project): Promise<string | undefined> {
  const isSet = /hookspath/i.test(fs.readFileSync(path.join(layout.commonDir, 'config'), 'utf8'));
  return isSet ? askGit(root, HOOKS_PATH) : undefined;
}

/** All worktrees share `core.hooksPath`. `earlier` is what it was before this worktree could change it, if that is known. */
export async function reclaimPointers(project: Project, worktree: string, earlier?: { value?: string }): Promise<void> {
  const { root, layout } = project;
  await reclaimInstalls(project, worktree);
  const current = await hooksPathOf(project);
  const inside = current && path.isAbsolute(current) ? pathInside(worktree, current) : undefined;
  if (inside === undefined) return;
  const isAnothers = (value = ''): boolean =>
    path.isAbsolute(value) && linkedCheckouts(layout).some((other) => pathInside(other, value) !== undefined);
  const value = earlier && !isAnothers(earlier.value) ? earlier.value : path.join(root, inside);
  await git(root, value === undefined ? ['config', '--local', '--unset', 'core.hooksPath'] : [...HOOKS_PATH, value]);
}
