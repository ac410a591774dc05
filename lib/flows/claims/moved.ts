// Git and the store both name worktrees by their whole paths, which a move of the repository makes wrong.
import fs from 'node:fs';
import path from 'node:path';
import { kindOf, namesIn, pathInside, unlessMissing } from '../../files/read.ts';
import { ancestors } from '../../git/layout.ts';
import { listWorktrees } from '../../git/worktrees.ts';
import { type Workplace, workplaceOf } from '../../planning/queue/claims.ts';
import type { Tables } from '../../store/store.ts';
import type { Project } from '../project.ts';
import { worktreeFolder } from '../worktrees/worktree.ts';
import { changeItem, type Found } from './items.ts';

const readLine = (file: string): string | undefined =>
  kindOf(file) === 'file' ? unlessMissing(() => fs.readFileSync(file, 'utf8').trim()) : undefined;

/** `git worktree repair` would do, but in a copy of a repository it also takes over the worktrees of the original. */
function repairWorktrees({ root, layout }: Project): void {
  for (const id of namesIn(path.join(layout.commonDir, 'worktrees'))) {
    const gitDir = path.join(layout.commonDir, 'worktrees', id);
    const recorded = path.resolve(gitDir, readLine(path.join(gitDir, 'gitdir')) ?? '.git');
    const pointerOf = (dotGit: string): string | undefined => {
      const line = readLine(dotGit)?.replace(/^gitdir:\s*/, '');
      return line && path.basename(line) === id ? path.resolve(path.dirname(dotGit), line) : undefined;
    };
    if (pointerOf(recorded) === gitDir) continue;
    const parts = recorded.split(path.sep);
    const endings = parts.slice(1, -1).map((_, index) => parts.slice(index + 1).join(path.sep));
    const candidates = [
      ...[...ancestors(root)].flatMap((folder) => endings.map((ending) => path.join(folder, ending))),
      recorded,
    ];
    const isThisOne = (dotGit: string): boolean => {
      const pointer = pointerOf(dotGit);
      return (
        pointer !== undefined &&
        (pathInside(root, dotGit) !== undefined || ((dotGit === recorded || !kindOf(recorded)) && !kindOf(pointer)))
      );
    };
    const found = candidates.find(isThisOne);
    if (!found) continue;
    fs.writeFileSync(found, `gitdir: ${gitDir}\n`);
    fs.writeFileSync(path.join(gitDir, 'gitdir'), `${found}\n`);
  }
}

const openItems = ({ queues }: Tables): (Found & { workplace: Workplace })[] =>
  queues.all().flatMap((queue) =>
    queue.items.flatMap((item) => {
      const workplace = item.status === 'completed' ? undefined : workplaceOf(item);
      return workplace ? [{ queue, item, workplace }] : [];
    }),
  );

/** Points each open item at its worktree where that now is. */
export async function followMoves(project: Project): Promise<void> {
  const { root, store } = project;
  repairWorktrees(project);
  if ((await store.read(openItems)).length === 0) return;
  const worktrees = (await listWorktrees(root)).filter(({ isMissing }) => !isMissing);
  const placeOf = ({ worktree, branch, here }: Workplace): string => {
    if (worktrees.some((known) => known.path === worktree)) return worktree;
    const slug = path.basename(worktree);
    const onBranch = worktrees.find((known) => known.branch === branch && (here || known.path !== root));
    // In the middle of a rebase it is on no branch.
    const byName = worktrees.find((known) => !known.branch && path.basename(known.path) === slug);
    const isStillGood =
      !here && (pathInside(root, worktree) !== undefined || (kindOf(path.dirname(worktree)) && !kindOf(worktree)));
    const anew = here ? root : worktreeFolder(project, { title: '', slug, repo: path.basename(root) }, slug);
    return (onBranch ?? byName)?.path ?? (isStillGood ? worktree : anew);
  };
  const movedIn = (tables: Tables): ReturnType<typeof openItems> =>
    openItems(tables).filter(({ workplace }) => placeOf(workplace) !== workplace.worktree);
  if ((await store.read(movedIn)).length === 0) return;
  await store.write((tables) => {
    for (const found of movedIn(tables))
      changeItem(tables, found, { workplace: { ...found.workplace, worktree: placeOf(found.workplace) } });
  });
}
