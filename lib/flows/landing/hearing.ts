// An item against its plan: what it was to do, what it did, and whether that may land.
import { asObject, asObjects, asText } from '../../base/json.ts';
import { trailersOf } from '../../git/history.ts';
import { matcherFor } from '../../planning/footprint/overlap.ts';
import { filesOfTask, filesToDelete } from '../../planning/solution.ts';
import { type Assurance, type Concern, type Evidence, withoutProof } from '../../proof/proof.ts';
import { rule } from '../../proof/ruling.ts';
import { accountFor } from '../../proof/tasks.ts';
import { concernLines } from '../../proof/wording.ts';
import type { Settings } from '../../settings/settings.ts';
import type { Project } from '../project.ts';
import { acceptanceOf, itemSubject } from '../proof/acceptance.ts';
import { type Landing, Rejection, retryCommand } from './landing.ts';

export interface Work {
  /** The item's own tip, before any merge. */
  head: string;
  commits: string[];
  files: string[];
  concerns?: readonly Concern[];
}

/** Gives the work's grade, or refuses it. */
export type Decide = (evidence: Evidence, concerns: readonly Concern[]) => Assurance;

function blockedIn(result: unknown): string | undefined {
  const { status, reason, message, summary } = asObject(result);
  return asText(status)?.toLowerCase() === 'blocked' ? (asText(reason ?? message ?? summary) ?? '') : undefined;
}

/** Refuses at once what no check could make up for. */
export async function openHearing(
  project: Project,
  landing: Landing,
  { proof: mode }: Settings,
  work: Work,
): Promise<Decide> {
  const { root } = project;
  const { queue, item, detail, options, workplace } = landing;
  const tasks = asObjects(detail.solution.tasks);
  const planned = tasks.map((task, index) => ({
    id: asText(task.id) ?? `T${index + 1}`,
    files: filesOfTask(task, root).map(({ path }) => path),
  }));
  const [taskIds, acceptance] = await Promise.all([
    planned.length > 1 ? trailersOf(root, work.commits, 'Task-ID') : [],
    acceptanceOf(project, itemSubject(queue.id, item.id, work.head)),
  ]);
  const done = { files: work.files, taskIds, blocked: blockedIn(options.result) };
  const ofTasks = mode === 'off' ? [] : accountFor(planned, done);
  const plan = { covers: matcherFor(detail.files), deletes: matcherFor(filesToDelete({ tasks }, root)) };

  const decide: Decide = (evidence, more) => {
    const { objections, ...assurance } = rule({
      mode,
      evidence,
      concerns: [...more, ...ofTasks, ...(work.concerns ?? [])],
      plan,
      acceptance,
    });
    if (objections.length === 0) return assurance;
    const details = assurance.concerns.filter(({ message }) => !objections.includes(message));
    const isAboutTests = details.some(({ kind }) => kind === 'changed-tests');
    const remedy = isAboutTests ? 'Bring the old tests back and make them pass' : 'Do what the solution says';
    throw new Rejection(
      `${item.id} cannot land. ${objections[0]}`,
      {
        items: [
          ...objections.slice(1),
          ...concernLines(details),
          `If it is right as it stands, a person can say so with: pathways accept ${queue.id}:${item.id} --why "…"`,
        ],
        next: `${remedy} in ${workplace.worktree}, commit, then run: ${retryCommand(landing)}`,
      },
      'objection',
      assurance,
    );
  };
  decide(withoutProof('none'), []);
  return decide;
}
