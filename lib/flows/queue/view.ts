import { unique } from '../../base/collections.ts';
import { anywhereMatcher } from '../../planning/footprint/overlap.ts';
import { readFileUse } from '../../planning/footprint/paths.ts';
import type { Item, Queue } from '../../planning/queue/queue.ts';
import { type Schedule, scheduleOf } from '../../planning/queue/schedule.ts';
import { filesTouched } from '../../planning/solution.ts';
import type { Tables } from '../../store/store.ts';
import type { Project } from '../project.ts';
import { kindsIn } from './candidates.ts';

export const chooseQueue = ({ queues }: Tables, id?: string): Queue | undefined =>
  id ? queues.require(id) : queues.current();

export function schedule(project: Project, tables: Tables, queue: Queue | undefined): Schedule {
  return queue ? scheduleOf(withTrueFootprints(project, tables, queue), kindsIn(project)) : { slots: [], batches: [] };
}

/** In a queue that a model wrote, `files_touched` is often empty or loosely spelt, so the solutions are asked too. */
export function withTrueFootprints(project: Project, { solutions }: Tables, queue: Queue): Queue {
  if (queue.isOurs) return queue;
  const { root, settings } = project;
  const isShared = anywhereMatcher(settings.shared);
  const filesOf = ({ issueId, solutionId, taskId, files }: Item): string[] => {
    const solution = solutions.find(issueId, solutionId);
    const planned = solution
      ? filesTouched({ ...solution, tasks: solution.tasks.filter(({ id }) => !taskId || id === taskId) }, root)
      : [];
    return unique([...files.flatMap((file) => readFileUse(file, root)).map(({ path }) => path), ...planned]);
  };
  const withFiles = (item: Item, files: string[]): Item => ({
    ...item,
    files,
    exclusive: files.filter((file) => !isShared(file)),
  });
  return { ...queue, items: queue.items.map((item) => withFiles(item, filesOf(item))) };
}
