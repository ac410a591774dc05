// Settings that someone wrote and that do not count. Silence about them would pass for checks that ran.
import fs from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { unique } from '../base/collections.ts';
import { kindOf, pathInside } from '../files/read.ts';
import { askGitNow } from '../git/blocking.ts';
import { ancestors, findLayout, headIn, type Layout } from '../git/layout.ts';
import { hasOwnSettings, LOCAL_SETTINGS, OWN_SETTINGS, PROJECT_SETTINGS, settingsFile } from './sources.ts';

export interface Unread {
  file: string;
  /** It completes "It is not read, because". */
  cause: string;
  remedy: string;
}

export const describeUnread = ({ file, cause, remedy }: Unread): string =>
  `${file} is not read, because ${cause}. ${remedy}`;

const MISNAMED: [found: string, meant: string][] = [
  ['.claude/pathways.yaml', PROJECT_SETTINGS],
  ['.claude/pathways.json', PROJECT_SETTINGS],
  ['.claude/pathways.local.yaml', LOCAL_SETTINGS],
  ['.claude/pathways.local.json', LOCAL_SETTINGS],
  ['.pathways.yml', PROJECT_SETTINGS],
  ['.pathways.yaml', PROJECT_SETTINGS],
];

const isFile = (file: string): boolean => kindOf(file) === 'file';
const areAlike = (a: string, b: string): boolean => isFile(b) && fs.readFileSync(a).equals(fs.readFileSync(b));

export const inSubfolder = (root: string, file: string): Unread => ({
  file,
  cause: 'a repository has one set of settings, at its top',
  remedy: `Move what it says to ${path.join(root, '.claude', path.basename(file))}, and start each shell line with: cd <folder> &&`,
});

const misnamedIn = (folder: string): Unread[] =>
  MISNAMED.filter(([found]) => isFile(path.join(folder, found))).map(([found, meant]) => ({
    file: path.join(folder, found),
    cause: 'of its name',
    remedy: `Move what it says to ${path.join(folder, meant)}.`,
  }));

/** A worktree that is merely older than the main checkout's settings has nothing of its own to say. */
function isEditedIn({ checkout, root }: Layout, name: string): boolean {
  const main = findLayout(root);
  const head = main && (headIn(main) ?? String(askGitNow(root, ['rev-parse', 'HEAD']) ?? '').trim());
  return Boolean(head && askGitNow(checkout, ['diff', '--name-only', '--merge-base', head, '--', name])?.length);
}

/** Copies in the current worktree, or in a bare clone's own folder, that say something else than the file that counts. */
function outsideMainCheckout(layout: Layout, name: string): Unread[] {
  const { checkout, home, root } = layout;
  const counted = settingsFile(root, name);
  const isOwnWord = (folder: string): boolean =>
    folder === home || name === LOCAL_SETTINGS || isEditedIn(layout, name) || !hasOwnSettings(root, name);
  return unique([checkout, home]).flatMap((folder) => {
    const file = path.join(folder, name);
    if (file === counted || !isFile(file) || areAlike(file, counted) || !isOwnWord(folder)) return [];
    const remedy =
      name === PROJECT_SETTINGS && folder !== home
        ? 'It counts once the branch that is checked out there has it.'
        : `Move what it says to ${counted}.`;
    return { file, cause: `settings come from ${root}`, remedy };
  });
}

/** Those that bear on a command run in `cwd`. */
export function unreadSettings(layout: Layout, cwd: string): Unread[] {
  const { checkout, root } = layout;
  const subfolders = [...ancestors(cwd)].filter((folder) => pathInside(checkout, folder) && folder !== homedir());
  return [
    ...unique([root, homedir()]).flatMap(misnamedIn),
    ...OWN_SETTINGS.flatMap((name) => outsideMainCheckout(layout, name)),
    ...subfolders
      .flatMap((folder) => OWN_SETTINGS.map((name) => path.join(folder, name)))
      .filter(isFile)
      .map((file) => inSubfolder(root, file)),
  ];
}
