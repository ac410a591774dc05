// Where a project's own settings are read from.
import path from 'node:path';
import { decode } from '../base/encoding.ts';
import { Refusal } from '../base/errors.ts';
import { kindOf, readTextIfPresent } from '../files/read.ts';
import { askGitNow, isInHead } from '../git/blocking.ts';
import { findLayout, isSparse } from '../git/layout.ts';

export const PROJECT_SETTINGS = '.claude/pathways.yml';
export const LOCAL_SETTINGS = '.claude/pathways.local.yml';

/** The files that a project keeps its settings in, from its top. */
export const OWN_SETTINGS = [PROJECT_SETTINGS, LOCAL_SETTINGS];

/** A bare clone may keep the file in its own folder, beside the worktrees. */
export function settingsFile(root: string, name: string): string {
  const [inRoot, home] = [path.join(root, name), findLayout(root)?.home ?? root];
  return !kindOf(inRoot) && kindOf(path.join(home, name)) ? path.join(home, name) : inRoot;
}

/** Elsewhere a committed file that is not on disk was deleted on purpose. */
const isOnlyCommitted = (root: string, name: string): boolean =>
  name === PROJECT_SETTINGS && (isSparse(root) || findLayout(root)?.hasMainCheckout === false) && isInHead(root, name);

export const hasOwnSettings = (root: string, name: string): boolean =>
  kindOf(settingsFile(root, name)) !== undefined || isOnlyCommitted(root, name);

export const isSetUp = (root: string): boolean => OWN_SETTINGS.some((name) => hasOwnSettings(root, name));

/** The file in the main checkout. Where a sparse checkout or a bare clone leaves it out, the committed one. */
export function readOwnSettings(root: string, name: string): string | undefined {
  const text = readTextIfPresent(settingsFile(root, name));
  if (text !== undefined || !isOnlyCommitted(root, name)) return text;
  const committed = askGitNow(root, ['cat-file', 'blob', `HEAD:${name}`]);
  if (committed) return decode(committed, name);
  throw new Refusal(`${name} is committed, but is not checked out, and git cannot read it.`, {
    next: `See why with: git show HEAD:${name}`,
  });
}
