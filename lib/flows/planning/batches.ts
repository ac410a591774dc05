import { unique } from '../../base/collections.ts';
import { formBatches, MAX_PLANNERS } from '../../planning/batches.ts';
import { dependenciesOf, isStarted } from '../../planning/issue.ts';
import { isUnderWay } from '../backlog/solutions.ts';
import type { Project } from '../project.ts';
import { affectedFiles } from '../work/placement.ts';

interface Batches {
  /** The batches of one round are planned side by side. */
  batches: { batch: number; round: number; issues: { id: string; title: string }[] }[];
  left_out: { issue_id: string; reason: string }[];
}

/** Groups the named issues, or all that wait for a plan. */
export async function planBatches(
  project: Project,
  names: readonly string[] | undefined,
  size: number,
): Promise<Batches> {
  const wanted = await project.store.read(({ issues }) =>
    unique(
      names?.map((name) => issues.require(name)) ??
        issues
          .open()
          .flatMap(({ id }) => issues.byId(id) ?? [])
          .filter((issue) => (issue.stage === 'registered' || issue.stage === 'planning') && !isStarted(issue)),
    ),
  );
  const left_out = wanted.filter(isUnderWay).map(({ id, status }) => ({ issue_id: id, reason: `it is ${status}` }));
  for (const { issue_id, reason } of left_out) project.warn(`${issue_id} is left out: ${reason}.`);
  const plannable = wanted
    .filter((issue) => !isUnderWay(issue))
    .map((issue) => ({
      ...issue,
      files: affectedFiles(project, issue.description, issue),
      dependsOn: dependenciesOf(issue),
    }));
  const batches = formBatches(plannable, size).map((members, index) => ({
    batch: index + 1,
    round: Math.floor(index / MAX_PLANNERS) + 1,
    issues: members.map(({ id, title }) => ({ id, title })),
  }));
  return { batches, left_out };
}
