import { unique } from '../../base/collections.ts';
import { asObject, asText } from '../../base/json.ts';
import { dependenciesOf } from '../../planning/issue.ts';
import { integrationOf } from '../../planning/queue/claims.ts';
import type { Project } from '../project.ts';
import { type DependencyCheck, mustBeCompleted } from './candidates.ts';

/**
 * A completed dependency is of no use while its work sits on another queue's branch. `target` is the queue that the issues
 * will join, if it exists: its own branch is then what counts, rather than the user's.
 */
export async function dependencyCheck(
  project: Project,
  names?: readonly string[],
  target?: string,
): Promise<DependencyCheck> {
  const { landings, base } = await project.store.read(({ issues, queues }) => {
    const wanted = issues.namedOrPlanned(names);
    const dependencies = unique(wanted.flatMap(dependenciesOf))
      .flatMap((name) => issues.find(name) ?? [])
      .filter(({ stage }) => stage === 'completed');
    const joined = target === undefined ? undefined : queues.find(target);
    const own = joined && integrationOf(joined);
    return {
      base: own && own.merged === undefined ? (own.tip ?? own.base_commit) : 'HEAD',
      landings: dependencies.flatMap(({ id, record }) => {
        const landed = asObject(record.landed);
        const [commit, queueId = ''] = [asText(landed.commit), asText(landed.queue_id)];
        const queue = queues.find(queueId);
        const delivery = queue ? `pathways queue finish ${queueId}` : `git merge ${asText(landed.branch) ?? commit}`;
        return commit && queueId !== target
          ? [{ id, commit, queueId, delivery, tip: queue && integrationOf(queue)?.tip }]
          : [];
      }),
    };
  });
  const stranded = new Map<string, string>();
  for (const { id, commit, queueId, delivery, tip = commit } of project.isRepository ? landings : []) {
    const [{ hasReached }, { commitOf }] = await Promise.all([
      import('../../git/merging.ts'),
      import('../../git/refs.ts'),
    ]);
    // A squash holds the queue's last tip, in which later items may have changed this one's lines. A commit that git has
    // since collected was on a branch that someone deleted, which they do after merging it.
    const isThere = async (landed: string): Promise<boolean> =>
      !(await commitOf(project.checkout, landed)) || hasReached(project.checkout, landed, base);
    if (!(await isThere(commit)) && !(tip !== commit && (await isThere(tip))))
      stranded.set(id, `which landed in ${queueId} and has not reached this base; deliver it with \`${delivery}\``);
  }
  return (dependency) => stranded.get(dependency.id) ?? mustBeCompleted(dependency);
}
