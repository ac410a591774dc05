import { type Progress, readProgress, STEPS, type Step, withProgress } from '../../documents/thread/progress.ts';
import { fileNameFor } from '../../store/files.ts';
import type { Project } from '../project.ts';
import { isTrusted } from '../thread/trust.ts';
import type { CurrentWork } from './current.ts';

type Tracked = Pick<CurrentWork, 'branch' | 'target'>;

/** Work that has no issue keeps its progress in the store. */
const fileOf = (branch: string): string => `progress/${fileNameFor(branch)}.md`;

/** The user's own progress comment, or else the newest by someone with write access, whose work they take over. */
export async function progressOf({ store }: Project, { branch, target }: Tracked): Promise<Progress | undefined> {
  if (!target) return readProgress(await store.read(({ files }) => files.text(fileOf(branch))));
  const { tracker, pid } = target;
  const comments = (await tracker.read(pid.number)).comments.filter(({ body }) => readProgress(body)).reverse();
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

export async function updateProgress(project: Project, work: Tracked, change: Partial<Progress>): Promise<Progress> {
  const compose = (current?: string): string => withProgress(current, advanced(readProgress(current), change));
  const text = work.target
    ? (await work.target.tracker.note(work.target.pid.number, 'progress', compose)).body
    : await project.store.write(({ files }) => {
        const composed = compose(files.text(fileOf(work.branch)));
        files.put(fileOf(work.branch), composed);
        return composed;
      });
  return advanced(readProgress(text), {});
}

export const markProgress = (project: Project, work: Tracked, ...done: Step[]): Promise<Progress> =>
  updateProgress(project, work, { done });
