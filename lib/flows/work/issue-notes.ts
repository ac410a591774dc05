// Which issues a branch is for, where its name does not tell: it was named by hand, or took on a further issue.
import { unique } from '../../base/collections.ts';
import { formatPid, type Pid } from '../../documents/names/pid.ts';
import { branchNote, branchNotes, noteOnBranch } from '../../git/refs.ts';
import type { Project } from '../project.ts';
import { namesAnIssue, resolvePid, resolveTarget, type Target } from '../thread/trackers.ts';

/** Oldest first. */
async function pidsOf(project: Project, branch: string): Promise<string[]> {
  const noted = await branchNote(project.root, branch, 'pids');
  if (noted) return noted.split(' ');
  const name = (await branchNote(project.root, branch, 'pid')) ?? (namesAnIssue(project, branch) && branch);
  return name ? [formatPid(await resolvePid(project, name))] : [];
}

/** Makes this the issue that the branch is working on. Its pull request still answers for the earlier ones. */
export async function tieToIssue(project: Project, branch: string, pid: Pid): Promise<void> {
  const pids = unique([...(await pidsOf(project, branch)), formatPid(pid)]);
  await noteOnBranch(project.root, branch, 'pids', pids.join(' '));
  await noteOnBranch(project.root, branch, 'pid', formatPid(pid));
}

export const targetsOf = async (project: Project, branch: string): Promise<Target[]> =>
  Promise.all((await pidsOf(project, branch)).map((pid) => resolveTarget(project, pid)));

export async function branchesNotedFor({ root }: Project, pid: Pid): Promise<string[]> {
  const notes = await Promise.all([branchNotes(root, 'pid'), branchNotes(root, 'pids')]);
  return notes
    .flatMap((byBranch) => [...byBranch])
    .flatMap(([branch, pids]) => (pids.split(' ').includes(formatPid(pid)) ? branch : []));
}
