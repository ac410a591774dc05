import { unique } from '../../base/collections.ts';
import { Refusal } from '../../base/errors.ts';
import { listWords } from '../../base/text.ts';
import { codeSpan } from '../../documents/markdown.ts';
import { formatPid } from '../../documents/names/pid.ts';
import { block, blockIn } from '../../documents/pull/blocks.ts';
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
  await tracker.note(thread.pid.number, 'claim', () => block('claim', text));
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
