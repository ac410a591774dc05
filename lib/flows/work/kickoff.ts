import path from 'node:path';
import { Refusal } from '../../base/errors.ts';
import { retrofitAdr, seedAdr } from '../../documents/adr/seed.ts';
import { formatPid } from '../../documents/names/pid.ts';
import { kindOf } from '../../files/read.ts';
import { writeText } from '../../files/write.ts';
import { commitFiles, contentAt, literal } from '../../git/files.ts';
import { git } from '../../git/git.ts';
import { lineCounts } from '../../git/history.ts';
import { branchNote, commitOf, currentBranch, isValidBranchName, noteOnBranch } from '../../git/refs.ts';
import { parseDiagram } from '../../mermaid/parser.ts';
import { checkType, typeOfLabels } from '../../planning/work-type.ts';
import { readTemplate } from '../../system/install.ts';
import type { Thread } from '../../tracker/tracker.ts';
import type { Project } from '../project.ts';
import { findOrMint, type Minted, type MintOptions } from '../thread/mint.ts';
import { type Names, namesFor, tracesOf } from './names.ts';
import { featureFolder, sharedFeature } from './placement.ts';
import { ensureWorktree, furnish, withGitLock } from './worktree.ts';

export interface KickoffOptions extends MintOptions {
  feature?: string;
  draftAdr?(thread: Thread): Promise<string>;
}

export interface Kickoff extends Names {
  pid: string;
  url: string;
  base?: string;
}

const adrFromIssue = ({ pid, title, body }: Thread): Promise<string> =>
  seedAdr({ pid, title, body, status: 'Proposed' }, readTemplate('adr.md'), parseDiagram);

/** Each step looks first for what an earlier run left, so a run that was cut short is finished by the next. */
export async function kickoff(
  project: Project,
  openIssue: () => Promise<Minted>,
  options: KickoffOptions,
): Promise<Kickoff> {
  const chosen = options.feature === undefined ? undefined : featureFolder(project, options.feature);
  if (chosen && !kindOf(path.join(project.checkout, chosen)))
    project.warn(`There is no folder ${chosen} yet; the ADR starts it.`);
  const start = await commitOf(project.layout.checkout, 'HEAD');
  if (!start)
    throw new Refusal('This repository has no commit to branch from.', {
      next: 'Make a first commit, then run the command again.',
    });

  const begin = async (): Promise<{ thread: Thread; names: Names; base?: string }> => {
    const { thread, id } = await openIssue();
    const traces = await tracesOf(project, thread.pid);
    const feature = chosen ?? (await sharedFeature(project, thread, id));
    const names = namesFor(
      project,
      { ...thread, feature, type: checkType(options.type) ?? typeOfLabels(thread.labels) },
      traces,
    );
    if (!(await isValidBranchName(project.root, names.branch))) {
      throw new Refusal(`git does not allow the branch name "${names.branch}".`, {
        next: 'Mend naming.branch in .claude/pathways.yml, then run the command again.',
      });
    }
    const userBranch = await currentBranch(project.checkout);
    const base =
      (await branchNote(project.root, names.branch, 'base')) ?? (userBranch === names.branch ? undefined : userBranch);
    if (options.dryRun) return { thread, names, base };
    if (base) await noteOnBranch(project.root, names.branch, 'base', base);
    if (!traces.branch?.isLocal)
      await git(project.root, ['branch', '--no-track', names.branch, traces.branch?.ref ?? start]);
    return { thread, base, names: { ...names, worktree: await ensureWorktree(project, names.branch, names.worktree) } };
  };
  const { thread, names, base } = await (options.dryRun ? begin() : withGitLock(project, begin));
  if (!options.dryRun) {
    await furnish(project, names.worktree);
    await commitAdr(thread, names, options.draftAdr ?? adrFromIssue);
  }
  return { ...names, pid: formatPid(thread.pid), url: thread.url, base };
}

/** A kickoff whose ADR documents a folder's code as it is. */
export async function retrofit(
  project: Project,
  typed: string,
  subject: string | undefined,
  options: MintOptions,
): Promise<Kickoff> {
  const folder = featureFolder(project, typed);
  const sizes = await lineCounts(project.layout.checkout, [literal(folder || '.')]);
  if (sizes.size === 0)
    throw new Refusal(`git tracks no text file in ${typed}, so there is nothing to document.`, {
      next: 'See which folders lack an ADR with: pathways adr audit',
    });
  const files = [...sizes].sort(([, a], [, b]) => b - a).map(([file]) => file);
  const body = options.body ?? `## Problem\n\nNo ADR says how \`${folder || '.'}\` is designed, or why.\n`;
  const openIssue = (): Promise<Minted> =>
    findOrMint(project, subject ?? `Document ${folder || 'the project'}`, {
      ...options,
      body,
      type: options.type ?? 'docs',
    });
  const draftAdr = async (thread: Thread): Promise<string> =>
    retrofitAdr(thread, readTemplate('adr-retrofit.md'), folder || '.', files);
  return kickoff(project, openIssue, { ...options, feature: path.join(project.checkout, folder), draftAdr });
}

async function commitAdr(
  thread: Thread,
  { worktree, adr }: Names,
  draft: (thread: Thread) => Promise<string>,
): Promise<void> {
  if ((await contentAt(worktree, 'HEAD', adr)) !== undefined) return;
  const file = path.join(worktree, adr);
  if (!kindOf(file)) writeText(file, await draft(thread));
  await commitFiles(worktree, [adr], `docs: add the ADR for ${formatPid(thread.pid)}`);
}
