import { integrationFor, standpointOf } from '../claims/integration.ts';
import type { Project } from '../project.ts';
import { isInHostWorktree } from '../worktrees/host.ts';

/**
 * The folder for a run that outlives its conversation. Claude Code may remove its worktree when that ends, so such a
 * run goes from the main checkout, and what its queues build on is settled first, from here.
 */
export async function lastingFolder(project: Project, queueId?: string): Promise<string> {
  if (!(await isInHostWorktree(project))) return project.cwd;
  const standpoint = await standpointOf(project);
  await project.store.write(({ queues }) => {
    for (const queue of queueId ? [queues.require(queueId)] : queues.active())
      if (queue.items.some(({ status }) => status !== 'completed'))
        queues.save(queue.id, { ...queue.record, integration: integrationFor(queue, standpoint, false) });
  });
  return project.root;
}
