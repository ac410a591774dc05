import { Refusal } from '../../base/errors.ts';
import { kindOf, pathInside } from '../../files/read.ts';
import { isLive } from '../../planning/queue/queue.ts';
import { isTracked } from '../../store/copy.ts';
import type { Project } from '../project.ts';
import { refuseWhileExecuting } from '../queue/manage.ts';

/** Deleting the store would only bring it back, so this is the way to an empty one. Returns where the old one is kept. */
export async function startOver({ store, layout }: Project, dryRun: boolean): Promise<string | undefined> {
  await store.read(({ queues }) => {
    for (const queue of queues.all().filter(isLive))
      refuseWhileExecuting(queue, 'Let it finish, or release those items with --force.');
  });
  const inside = pathInside(layout.root, store.folder);
  if (inside && (await isTracked(layout.root, inside)))
    throw new Refusal('The repository tracks the store, so it is for git to remove.', {
      next: `Run \`git rm -r ${store.folder}\`, and commit that.`,
    });
  return dryRun || !kindOf(store.folder) ? undefined : store.setAside();
}
