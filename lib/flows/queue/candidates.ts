import path from 'node:path';
import { getOrAdd, unique } from '../../base/collections.ts';
import { asText } from '../../base/json.ts';
import { kindOf } from '../../files/read.ts';
import { anywhereMatcher, type KindOf } from '../../planning/footprint/overlap.ts';
import { leavesRepository } from '../../planning/footprint/paths.ts';
import { dependenciesOf, type Issue, isStarted } from '../../planning/issue.ts';
import { LIMITS, refusePast } from '../../planning/limits.ts';
import type { Candidate } from '../../planning/queue/order.ts';
import { isLive, isUnfinished } from '../../planning/queue/queue.ts';
import { footprintOf } from '../../planning/solution.ts';
import type { Tables } from '../../store/store.ts';
import type { Project } from '../project.ts';

export interface Selection {
  candidates: Candidate[];
  leftOut: { issue_id: string; reason: string }[];
  warnings: string[];
}

export function kindsIn({ checkout }: Project): KindOf {
  const known = new Map<string, ReturnType<KindOf>>();
  return (file) =>
    getOrAdd(known, file, () =>
      leavesRepository(file) || file.length > 1000 || /[^/]{250}|\0/.test(file)
        ? undefined
        : kindOf(path.join(checkout, file)),
    );
}

/** Says why a dependency that is not among the candidates does not let an issue go ahead, if it does not. */
export type DependencyCheck = (dependency: Issue) => string | undefined;

export const mustBeCompleted: DependencyCheck = ({ stage }) =>
  stage === 'completed' ? undefined : 'which is neither completed nor in the queue';

/** The named issues, or all that are planned, less those that cannot be queued. */
export function selectCandidates(
  tables: Tables,
  { root, settings }: Project,
  names: readonly string[] | undefined,
  check: DependencyCheck,
): Selection {
  const { issues, solutions, queues } = tables;
  const wanted = names
    ? unique(names.map((name) => issues.require(name)))
    : unique(issues.open().flatMap(({ id }) => issues.byId(id) ?? [])).filter(({ stage }) => stage === 'planned');
  refusePast(LIMITS.queueItems, wanted.length, 'issues', 'The queue');
  const waitingIn = new Map(
    queues
      .all()
      .filter(isLive)
      .flatMap((queue) => queue.items.filter(isUnfinished).map(({ issueId }) => [issueId, queue.id] as const)),
  );
  const selection: Selection = { candidates: [], leftOut: [], warnings: [] };
  const kept = new Map<string, Candidate>();
  const isShared = anywhereMatcher(settings.shared);
  const leaveOut = (issueId: string, reason: string): void => {
    kept.delete(issueId);
    selection.leftOut.push({ issue_id: issueId, reason });
  };

  for (const issue of wanted) {
    const solution = solutions.boundTo(issue);
    if (issue.stage === 'completed') leaveOut(issue.id, 'it is completed');
    else if (!names && isStarted(issue)) leaveOut(issue.id, 'work on it has started, so name it to queue it anyway');
    else if (waitingIn.has(issue.id)) leaveOut(issue.id, `it is in ${waitingIn.get(issue.id)} already`);
    else if (!solution)
      leaveOut(
        issue.id,
        issue.boundSolutionId ? `its solution ${issue.boundSolutionId} is missing` : 'it has no bound solution',
      );
    else {
      const footprint = footprintOf(solution, root);
      const shared = settings.shared.length > 0 ? footprint.map((use) => use.path).filter(isShared) : [];
      kept.set(issue.id, {
        issueId: issue.id,
        solutionId: solution.id,
        priority: issue.priority,
        createdAt: Date.parse(asText(issue.record.created_at) ?? '') || 0,
        dependsOn: dependenciesOf(issue).map((name) => issues.find(name)?.id ?? name),
        taskCount: solution.tasks.length,
        footprint,
        shared: shared.length > 0 ? shared : undefined,
      });
    }
  }

  const dependants = new Map<string, Candidate[]>();
  for (const candidate of kept.values())
    for (const id of candidate.dependsOn) getOrAdd(dependants, id, () => []).push(candidate);
  // Leaving one out can leave out those that depend on it, so the list grows while it is walked.
  const toCheck = [...kept.values()];
  for (const { issueId, dependsOn } of toCheck) {
    const obstacles = dependsOn
      .filter((id) => !kept.has(id))
      .flatMap((id) => {
        const dependency = issues.byId(id);
        const obstacle = dependency ? check(dependency) : 'which is not in the store';
        return obstacle ? `it depends on ${id}, ${obstacle}` : [];
      });
    if (!obstacles[0] || !kept.has(issueId)) continue;
    leaveOut(issueId, obstacles[0]);
    for (const dependant of dependants.get(issueId) ?? []) toCheck.push(dependant);
  }

  selection.candidates = [...kept.values()];
  selection.warnings = [
    ...selection.leftOut.map(({ issue_id, reason }) => `${issue_id} is left out: ${reason}.`),
    ...selection.candidates
      .filter(({ footprint }) => footprint.length === 0)
      .map(
        ({ issueId }) =>
          `${issueId} has an empty footprint: its solution names no file, so no conflict with it can be seen.`,
      ),
  ];
  return selection;
}
