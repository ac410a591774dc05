import { asText, type JsonObject } from '../base/json.ts';
import type { Issue } from './issue.ts';
import { priorityWord } from './priority.ts';
import type { Solution } from './solution.ts';
import type { Site } from './solution-checks.ts';
import { currentTasks, definedOnly } from './task.ts';

export const TASK_FOLDER = '.task';

/** A solution as a lite plan: one overview, and one self-contained file for each task. */
export function exportedPlan(issue: Issue, solution: Solution, site: Site): { plan: JsonObject; tasks: JsonObject[] } {
  const tasks = currentTasks(solution.tasks, site, (index) => `TASK-${String(index + 1).padStart(3, '0')}`);
  const { description, approach, analysis, exploration_context, score } = solution.record;
  return {
    plan: definedOnly({
      title: issue.title,
      summary: asText(description) ?? issue.title,
      approach: asText(approach),
      priority: priorityWord(issue.priority),
      task_ids: tasks.map(({ id }) => id),
      task_count: tasks.length,
      analysis,
      exploration_context,
      score,
      _metadata: { source: 'pathways', issue_id: issue.id, solution_id: solution.id },
    }),
    tasks: tasks.map((task) => ({ ...task, description: task.description ?? task.title })),
  };
}
