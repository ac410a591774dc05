// What the shape of the repository does to Pathways.
import path from 'node:path';
import { contentAt, listFiles } from '../../git/files.ts';
import { askGit } from '../../git/git.ts';
import { defaultBranch } from '../../git/history.ts';
import { isSparse } from '../../git/layout.ts';
import { isSupporting } from '../../planning/features.ts';
import { hasOwnSettings, OWN_SETTINGS, PROJECT_SETTINGS } from '../../settings/sources.ts';
import { inSubfolder, type Unread, unreadSettings } from '../../settings/unread.ts';
import type { Project } from '../project.ts';
import type { Finding } from './finding.ts';

/** Those in folders that the user is not in, but for examples and fixtures. */
async function inOtherFolders({ root, layout }: Project): Promise<Unread[]> {
  if (!layout.hasMainCheckout) return [];
  const files = await listFiles(
    root,
    OWN_SETTINGS.map((name) => `:(glob)*/**/${name}`),
  );
  return files
    .filter((file) => !isSupporting(path.posix.join(file, '../../file')))
    .map((file) => inSubfolder(root, path.join(root, file)));
}

async function onlyOnDefaultBranch({ root }: Project): Promise<Unread[]> {
  const branch = hasOwnSettings(root, PROJECT_SETTINGS) ? undefined : await defaultBranch(root);
  if (!branch || (await contentAt(root, branch.tip, PROJECT_SETTINGS)) === undefined) return [];
  const remedy = `Merge or pull ${branch.name}, or run there: git restore --source=${branch.tip.slice(0, 12)} ${PROJECT_SETTINGS}`;
  return [
    { file: path.join(root, PROJECT_SETTINGS), cause: `it is on ${branch.name}, but not in the main checkout`, remedy },
  ];
}

async function notes({ root, layout }: Project): Promise<string[]> {
  const isBare = layout.home !== root || !layout.hasMainCheckout;
  const hasSetting = async (key: string): Promise<boolean> => (await askGit(root, ['config', key])) !== undefined;
  const tracksNothing = isBare && (await hasSetting('remote.origin.url')) && !(await hasSetting('remote.origin.fetch'));
  return [
    !layout.hasMainCheckout &&
      'No worktree has the default branch, so the committed settings count, and `copy` finds nothing.',
    tracksNothing &&
      "A fetch in this bare clone updates no branch, so work may start from an old commit. To change that, run: git config remote.origin.fetch '+refs/heads/*:refs/remotes/origin/*'",
    isSparse(root) &&
      'The checkout is sparse. Checks and queue items get every file, but ADRs outside it are not listed or linted.',
  ].filter((note) => note !== false);
}

export async function layoutFindings(project: Project): Promise<Finding[]> {
  if (!project.isRepository) return [];
  const unread = [
    ...unreadSettings(project.layout, project.cwd),
    ...(await inOtherFolders(project)),
    ...(await onlyOnDefaultBranch(project)),
  ];
  return [
    ...[...new Map(unread.map((one) => [one.file, one])).values()].map(({ file, cause, remedy }) => ({
      kind: 'unread-settings',
      file,
      problem: `It is not read, because ${cause}.`,
      remedy,
    })),
    ...(await notes(project)).map((problem) => ({ kind: 'layout', file: project.root, problem })),
  ];
}
