import path from 'node:path';
import { Refusal } from '../../base/errors.ts';
import { exportedPlan, TASK_FOLDER } from '../../planning/export.ts';
import { currentTasks } from '../../planning/task.ts';
import { problemsWith, refuseProblems } from '../../schemas/validate.ts';
import { fileNameFor } from '../../store/files.ts';
import { checkerFor } from '../backlog/solutions.ts';
import type { Project } from '../project.ts';
import { digest } from './import-drafts.ts';

export interface Exported {
  issue_id: string;
  solution_id: string;
  plan: string;
  tasks: string[];
}

const STORE_OWN_FOLDERS = ['queues', 'solutions', 'threads'];

/** Writes an issue's bound solution as a lite plan, in a folder of the store that is named after the issue. */
export function exportPlan(
  project: Project,
  name: string,
  options: { force: boolean; dryRun: boolean },
): Promise<Exported> {
  const site = checkerFor(project);
  return project.store.write(({ issues, solutions, files }) => {
    const issue = issues.require(name);
    const solution = solutions.boundTo(issue);
    if (!solution)
      throw new Refusal(`${issue.id} has no bound solution to export.`, {
        next: `Bind one with: pathways issue bind ${issue.id} --best`,
      });
    const { plan, tasks } = exportedPlan(issue, solution, site);
    const problems = tasks.flatMap((task, index) =>
      problemsWith('task', task).map((problem) => `tasks[${index}].${problem}`),
    );
    refuseProblems([...problemsWith('plan', plan), ...problems], `As an export, ${solution.id}`);

    const folder = STORE_OWN_FOLDERS.includes(issue.id.toLowerCase()) ? `${issue.id}.plan` : fileNameFor(issue.id);
    const absolute = (file: string): string => path.join(files.folder, file);
    const taskFile = (file: string): string => `${folder}/${TASK_FOLDER}/${file}`;
    const old = files
      .list(`${folder}/${TASK_FOLDER}`)
      .filter((file) => /^TASK-\d+\.json$/.test(file))
      .map(taskFile);
    const onDisk = digest(
      currentTasks(
        old.map((file) => files.object(file)),
        site,
      ),
    );
    const isInStore = solutions.of(issue.id).some((one) => digest(currentTasks(one.tasks, site)) === onDisk);
    if (old.length > 0 && !isInStore && !options.force) {
      throw new Refusal(`The tasks in ${absolute(folder)} hold changes that the store does not have.`, {
        next: 'Keep them with `pathways plan import` on that folder, or overwrite them with --force.',
      });
    }
    for (const file of old) files.delete(file);
    files.putObject(`${folder}/plan.json`, plan);
    for (const task of tasks) files.putObject(taskFile(`${task.id}.json`), task);
    return {
      issue_id: issue.id,
      solution_id: solution.id,
      plan: absolute(`${folder}/plan.json`),
      tasks: tasks.map(({ id }) => absolute(taskFile(`${id}.json`))),
    };
  }, options);
}
