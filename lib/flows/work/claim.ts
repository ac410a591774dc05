import { unique } from '../../base/collections.ts';
import { Refusal } from '../../base/errors.ts';
import { listWords } from '../../base/text.ts';
import { codeSpan } from '../../documents/markdown.ts';
import { formatPid } from '../../documents/names/pid.ts';
import { block, blockIn, withBlock } from '../../documents/pull/blocks.ts';
import { type Progress, progressText } from '../../documents/thread/progress.ts';
import type { Project } from '../project.ts';
import type { Minted } from '../thread/mint.ts';

export interface Claim {
  isAssigned: boolean;
  /** Other people who have claimed the issue, or are assigned to it. */
  rivals: string[];
}

interface ClaimOptions {
  branch: string;
  pullUrl?: string;
  /** What the checklist begins with, where the user has none yet. */
  progress?: Progress;
  assign: boolean;
  dryRun: boolean;
}

/** A claim informs and does not lock, so someone else's is only a warning. */
export async function claimIssue(project: Project, issue: Minted, options: ClaimOptions): Promise<Claim> {
  const { tracker, thread } = issue;
  const { branch, pullUrl, assign, dryRun } = options;
  const viewer = await tracker.viewer();
  const others = (logins: readonly string[]): string[] => unique(logins).filter((login) => login !== viewer);
  const claimants = others(thread.comments.filter(({ body }) => blockIn(body, 'claim')).map(({ author }) => author));
  const assignees = others(thread.assignees);
  const pid = formatPid(thread.pid);
  if (claimants.length > 0) project.warn(`${pid} was already claimed by ${listWords(claimants)}.`);
  if (assignees.length > 0) project.warn(`${pid} is assigned to ${listWords(assignees)}.`);

  const rivals = unique([...claimants, ...assignees]);
  const isAssigned = tracker.key === 'local' || thread.assignees.includes(viewer);
  if (dryRun) return { isAssigned, rivals };
  const text = `Working on this in ${codeSpan(branch)}${pullUrl ? `: ${pullUrl}` : '.'}`;
  // A claim that has a comment of its own keeps it.
  const isApart = thread.comments.some(
    ({ author, body }) => author === viewer && blockIn(body, 'claim') && !blockIn(body, 'progress'),
  );
  await tracker.note(thread.pid.number, isApart ? 'claim' : 'progress', (current) => {
    if (isApart) return block('claim', text);
    if (current && blockIn(current, 'claim')) return withBlock(current, 'claim', text);
    return `${block('claim', text)}\n\n${current ?? progressText(options.progress ?? { done: [] })}`;
  });
  return { isAssigned: isAssigned || (assign && (await tryAssigning(project, issue, viewer))), rivals };
}

/** Someone without triage access cannot be assigned, and can still do the work. */
async function tryAssigning({ warn }: Project, { tracker, thread }: Minted, viewer: string): Promise<boolean> {
  try {
    await tracker.assignToViewer(thread.pid.number);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    warn(`${formatPid(thread.pid)} could not be assigned to you. ${error.message}`);
  }
  return (await tracker.read(thread.pid.number)).assignees.includes(viewer);
}
