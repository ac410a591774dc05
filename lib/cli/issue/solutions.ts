import { Refusal, UsageError } from '../../base/errors.ts';
import { asText } from '../../base/json.ts';
import { count } from '../../base/text.ts';
import type { Issue } from '../../planning/issue.ts';
import { filesTouched, type Solution } from '../../planning/solution.ts';
import type { Tables } from '../../store/store.ts';
import { type Result, verb } from '../command.ts';
import { brief, dryRun, json, toggle, word } from '../params.ts';
import { currentProject } from '../project.ts';
import { table } from '../table.ts';
import { issueId, pipedJson } from './input.ts';

const changes = () => import('../../flows/backlog/solutions.ts');

export function briefSolution(solution: Solution, isBound: boolean): object {
  return {
    solution_id: solution.id,
    is_bound: isBound,
    task_count: solution.tasks.length,
    files_touched: filesTouched(solution, currentProject().root),
  };
}

function listSolutions({ solutions }: Tables, issue: Issue, isBrief: boolean, only?: string): Result {
  const shown = solutions.of(issue.id).filter(({ id }) => !only || id === only);
  if (only && shown.length === 0)
    throw new Refusal(`${issue.id} has no solution ${only}.`, {
      next: `List them with: pathways issue solution ${issue.id} --brief`,
    });
  const boundId = solutions.boundTo(issue)?.id;
  const rows = shown.map(({ id, tasks, score, record }) => [
    id,
    id === boundId ? 'bound' : '',
    count(tasks.length, 'task'),
    score,
    asText(record.description) ?? asText(record.approach),
  ]);
  return {
    json: shown.map((solution) => (isBrief ? briefSolution(solution, solution.id === boundId) : solution.record)),
    text: () => table(rows) || `${issue.id} has no solution yet.`,
  };
}

export const solution = verb({
  name: 'solution',
  summary: "Register a solution and print it as JSON, or list an issue's solutions",
  args: { id: issueId },
  flags: {
    data: json('The solution to register. Without --brief or --solution-id, JSON on standard input counts too'),
    bind: toggle('Bind the new solution at once'),
    solutionId: word('SID', 'List only this solution'),
    brief,
    dryRun,
  },
  async run(input) {
    const { store } = currentProject();
    const data = input.data !== undefined || input.brief || input.solutionId ? input.data : await pipedJson();
    if (data === undefined)
      return store.read((tables) =>
        listSolutions(tables, tables.issues.require(input.id), input.brief, input.solutionId),
      );
    const { addSolution, bindSolution, checkerFor } = await changes();
    return store.write((tables) => {
      const issue = tables.issues.require(input.id);
      const added = addSolution(tables, issue, data, checkerFor(currentProject()));
      if (input.bind) bindSolution(tables, issue, added.id);
      return {
        json: input.brief ? briefSolution(added, input.bind) : tables.solutions.find(issue.id, added.id)?.record,
      };
    }, input);
  },
});

export const bind = verb({
  name: 'bind',
  aliases: ['register'],
  summary: 'Choose the solution that an issue will be queued with',
  args: { id: issueId, solutionId: word('SID', 'The solution. Without this, --solution or --best, they are listed') },
  flags: {
    solution: json('A new solution to register and bind, or its file'),
    best: toggle('Bind the best scored solution, or the only one'),
    brief,
    dryRun,
  },
  async run(input) {
    const { store } = currentProject();
    const ways = [input.solutionId, input.solution !== undefined, input.best].filter(Boolean).length;
    if (ways > 1) throw new UsageError("Give only one of a solution's id, --solution and --best.");
    if (ways === 0) return store.read((tables) => listSolutions(tables, tables.issues.require(input.id), input.brief));
    const { addSolution, bestSolution, bindSolution, checkerFor } = await changes();
    return store.write((tables) => {
      const issue = tables.issues.require(input.id);
      const { id, tasks } = bindSolution(
        tables,
        issue,
        input.solutionId ??
          (input.best
            ? bestSolution(tables, issue)
            : addSolution(tables, issue, input.solution, checkerFor(currentProject()))
          ).id,
      );
      return {
        json: { success: true, issue_id: issue.id, solution_id: id, task_count: tasks.length },
        text: () => `${input.dryRun ? 'Would bind' : 'Bound'} ${id} (${count(tasks.length, 'task')}) to ${issue.id}.`,
      };
    }, input);
  },
});
