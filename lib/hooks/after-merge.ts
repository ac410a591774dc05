import { sameButForCase } from '../base/text.ts';
import { publishingOf } from '../flows/hosting.ts';
import type { Project } from '../flows/project.ts';
import { catchUp } from '../flows/work/catch-up.ts';
import { clean, describeCleaning } from '../flows/work/clean.ts';
import { currentBranch, tipOf } from '../git/refs.ts';
import { findPull, readPull } from '../github/pulls.ts';
import { readRepository } from '../github/repository.ts';

export interface MergeCall {
  /** A number, an address or a branch. Without one, gh takes the current branch. */
  subject?: string;
  repo?: string;
  /** Part of the line is known only when it runs. */
  isVague: boolean;
}

async function branchOf(project: Project, { subject, repo, isVague }: MergeCall): Promise<string | undefined> {
  const github = (await publishingOf(project))?.github;
  const [, named = repo, number] =
    /^(?:https?:\/\/[^/]+\/([^/]+\/[^/]+)\/pull\/|#)?(\d+)(?:[/?#].*)?$/.exec(subject ?? '') ?? [];
  if (!github || isVague) return undefined;
  const isNamed = (slug: string): boolean => !named || sameButForCase(named.split('/').slice(-2).join('/'), slug);
  // After a rename, addresses have the new name and the remote may have the old.
  if (!isNamed(github.slug) && !isNamed((await readRepository(github)).slug)) return undefined;
  if (!number) return subject?.replace(/^[^:]+:/, '') ?? currentBranch(project.checkout);
  // A number that names no pull request has merged none.
  const pull = await readPull(github, Number(number)).catch(() => undefined);
  return pull?.state === 'merged' ? pull.head : undefined;
}

/** With `--delete-branch`, gh leaves nothing to clean, but the branch's name still tells its issue. */
async function catchUpDeleted(project: Project, branch: string): Promise<void> {
  const hosting = await publishingOf(project);
  const pull = hosting && (await findPull(hosting.github, branch, hosting.push));
  if (pull?.state === 'merged') await catchUp(project, { branch, hosting, pull });
}

/** gh can fail after it has merged, and succeed without merging, so only GitHub's word decides whether that one branch goes. */
export async function cleanAfterMerge(project: Project, calls: readonly MergeCall[]): Promise<string> {
  const only: string[] = [];
  for (const call of calls) {
    const branch = await branchOf(project, call);
    if (branch && (await tipOf(project.root, branch))) only.push(branch);
    else if (branch) await catchUpDeleted(project, branch);
  }
  if (only.length === 0) return '';
  const cleaning = await clean(project, { dryRun: false, only });
  const merged = { ...cleaning, kept: cleaning.kept.filter(({ is_merged }) => is_merged) };
  return merged.removed.length + merged.kept.length + merged.closed.length > 0 ? describeCleaning(merged) : '';
}
