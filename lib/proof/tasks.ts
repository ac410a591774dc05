// Whether each task of a solution has something to show for it.
import { unique } from '../base/collections.ts';
import { oneLine, sameButForCase, truncate } from '../base/text.ts';
import { matcherFor } from '../planning/footprint/overlap.ts';
import type { Concern } from './proof.ts';
import { someOf } from './wording.ts';

export interface PlannedTask {
  id: string;
  files: readonly string[];
}

export interface WorkDone {
  files: readonly string[];
  /** From the `Task-ID` trailers of its commits. */
  taskIds: readonly string[];
  /** Why its executor could not go on, if it said so. */
  blocked?: string;
}

const MAX_REASON_LENGTH = 2000;

/** A task that names no file is exempt. */
export function accountFor(tasks: readonly PlannedTask[], { files, taskIds, blocked }: WorkDone): Concern[] {
  const due = tasks.filter((task) => task.files.length > 0);
  const touched = due.filter((task) => files.some(matcherFor(task.files)));
  const open = due.filter((task) => !touched.includes(task) && !taskIds.some((id) => sameButForCase(id, task.id)));
  const filesOf = (some: readonly PlannedTask[]): string[] => unique(some.flatMap((task) => task.files));
  const concerns: Concern[] = [];
  if (blocked !== undefined) {
    const reason = truncate(oneLine(blocked), MAX_REASON_LENGTH) || 'It gave no reason.';
    concerns.push({ kind: 'blocked', files: [], message: `Its executor said that it is blocked: ${reason}` });
  }
  if (open.length > 0 && open.length < due.length) {
    const names = someOf(open.map(({ id }) => id));
    const [verb, their] = open.length === 1 ? ['is', 'its'] : ['are', 'their'];
    concerns.push({
      kind: 'unfinished-task',
      files: filesOf(open),
      message: `${names} ${verb} not done: no commit changes ${someOf(filesOf(open))}, or has ${their} Task-ID.`,
    });
  }
  if (due.length > 0 && touched.length === 0) {
    const instead = files.length > 0 ? `, but ${someOf(files)}` : '';
    concerns.push({
      kind: 'untouched-task',
      files: filesOf(due),
      message: `It changes nothing that it planned to: not ${someOf(filesOf(due))}${instead}.`,
    });
  }
  return concerns;
}
