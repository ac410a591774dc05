import { block, replaceBlock } from '../../documents/pull/blocks.ts';
import { type Progress, readProgress, STEPS, type Step, withProgress } from '../../documents/thread/progress.ts';
import { branchNote, noteOnBranch } from '../../git/refs.ts';
import { fileNameFor } from '../../store/files.ts';
import type { Project } from '../project.ts';
import { isTrusted } from '../thread/trust.ts';
import { withGitLock } from '../worktrees/worktree.ts';
import type { CurrentWork } from './current.ts';

type Tracked = Pick<CurrentWork, 'branch' | 'target'>;

/** Work that has no issue keeps its progress in the store. */
const fileOf = (branch: string): string => `progress/${fileNameFor(branch)}.md`;

const OWNER = /^<!-- pathways-branch (\S+) -->$/m;

/** Ticks belong to one branch. It keeps the name under which it first ticked, so that they survive a rename. */
const ownerName = async ({ root }: Project, branch: string): Promise<string> =>
  (await branchNote(root, branch, 'progress')) ?? encodeURIComponent(branch);

/** A comment from an earlier release names no branch, and counts for any. */
const readOwn = (comment: string | undefined, owner: string): Progress | undefined =>
  (OWNER.exec(comment ?? '')?.[1] ?? owner) === owner ? readProgress(comment) : undefined;

/** The user's own progress comment, or else the newest by someone with write access, whose work they take over. */
export async function progressOf(project: Project, { branch, target }: Tracked): Promise<Progress | undefined> {
  if (!target) return readProgress(await project.store.read(({ files }) => files.text(fileOf(branch))));
  const { tracker, pid } = target;
  const owner = await ownerName(project, branch);
  const comments = (await tracker.read(pid.number)).comments.filter(({ body }) => readOwn(body, owner)).reverse();
  const viewer = await tracker.viewer();
  const own = comments.findLast(({ author }) => author === viewer);
  if (own) return readProgress(own.body);
  for (const comment of comments) if (await isTrusted(tracker, comment)) return readProgress(comment.body);
  return undefined;
}

export function advanced(progress: Progress | undefined, { done = [], note }: Partial<Progress>): Progress {
  return {
    done: STEPS.filter((step) => done.includes(step) || progress?.done.includes(step)),
    note: note === undefined ? progress?.note : note.trim() || undefined,
  };
}

async function writeProgress(
  project: Project,
  { branch, target }: Tracked,
  change: (current?: Progress) => Progress,
  { dropsClaim = false } = {},
): Promise<Progress> {
  const owner = await ownerName(project, branch);
  const compose = (current?: string): string => {
    const comment = withProgress(current, change(readOwn(current, owner)));
    const owned = replaceBlock(comment, 'progress', (list) =>
      block('progress', `${list}\n\n<!-- pathways-branch ${owner} -->`),
    );
    return dropsClaim ? replaceBlock(owned, 'claim', () => '').trim() : owned;
  };
  const text = target
    ? (await target.tracker.note(target.pid.number, 'progress', compose)).body
    : await project.store.write(({ files }) => {
        const composed = compose(files.text(fileOf(branch)));
        files.put(fileOf(branch), composed);
        return composed;
      });
  if (!(await branchNote(project.root, branch, 'progress')))
    await withGitLock(project, () => noteOnBranch(project.root, branch, 'progress', owner));
  return advanced(readProgress(text), {});
}

export const updateProgress = (project: Project, work: Tracked, change: Partial<Progress>): Promise<Progress> =>
  writeProgress(project, work, (current) => advanced(current, change));

/** For a branch whose work has ended while its issue goes on. Another branch's ticks are left alone. */
export async function restartProgress(project: Project, work: Tracked, note?: string): Promise<void> {
  if (await progressOf(project, work))
    await writeProgress(project, work, (current) => ({ done: [], note: note ?? current?.note }), { dropsClaim: true });
}

export const markProgress = (project: Project, work: Tracked, ...done: Step[]): Promise<Progress> =>
  updateProgress(project, work, { done });
