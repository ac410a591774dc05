import { unique } from '../../base/collections.ts';
import { asText } from '../../base/json.ts';
import { git } from '../../git/git.ts';
import { treeOf } from '../../git/merging.ts';
import { commitOf, currentBranch } from '../../git/refs.ts';
import { sharedFile } from '../../planning/footprint/overlap.ts';
import { integrationOf, receiptOf } from '../../planning/queue/claims.ts';
import { type Item, isUnfinished } from '../../planning/queue/queue.ts';
import { runCommands } from '../checks.ts';
import type { Project } from '../project.ts';
import { type Landed, type Landing, receiptFor, refuseEmpty, refuseFailure, rejection, stillHeld } from './landing.ts';
import { completeItem } from './settle.ts';

interface Commit {
  id: string;
  issueIds: string[];
  files: string[];
}

/** The commits are on the branch already, so all that is left is to check the tree that they make. */
export async function landHere(
  project: Project,
  landing: Landing,
  refuseLooseEnds: () => Promise<void>,
): Promise<Landed> {
  const { workplace, integration, detail, options, log } = landing;
  const { worktree } = workplace;
  if ((await currentBranch(worktree)) !== integration.branch)
    throw rejection(landing, `${worktree} is no longer on ${integration.branch}`, [], 'Switch back');
  await refuseLooseEnds();
  const head = (await commitOf(worktree, 'HEAD')) ?? '';
  const own = ownCommits(landing, await commitsSinceStart(landing, head));
  const facts = {
    commit: head,
    tree: await treeOf(worktree, head),
    commits: own.map(({ id }) => id),
    files: unique(own.flatMap(({ files }) => files)),
  };
  refuseEmpty(landing, facts.commits, facts.files);

  const commands = await runCommands(project, worktree, detail.commands, log);
  // Someone else committed in this checkout meanwhile, so the checks did not see one tree.
  if ((await commitOf(worktree, 'HEAD')) !== head) return landHere(project, landing, refuseLooseEnds);
  refuseFailure(landing, commands, integration.branch);
  const receipt = receiptFor(landing, { ...facts, commands });
  if (!options.verifyOnly)
    await project.store.write((tables) =>
      completeItem(tables, stillHeld(tables, landing), receipt, options.result, integration),
    );
  return { receipt };
}

/** Without a claim, the work began when the queue was formed. A queue of CCW's tells only the time of that. */
async function commitsSinceStart({ queue, workplace }: Landing, head: string): Promise<Commit[]> {
  const start = workplace.start ?? asText(queue.record.formed_on) ?? integrationOf(queue)?.base_commit;
  const formedAt = Date.parse(asText(queue.record.created_at) ?? '');
  const range =
    start && (await commitOf(workplace.worktree, start))
      ? [`${start}..${head}`]
      : [formedAt ? `--since=${new Date(formedAt).toISOString()}` : '--max-count=50', head];
  const format = '--format=%x01%H %(trailers:key=Issue-ID,valueonly,separator=%x20)';
  const log = await git(workplace.worktree, [
    'log',
    '--reverse',
    '--no-merges',
    '--no-renames',
    '--no-show-signature',
    '--name-only',
    '-z',
    format,
    ...range,
    '--',
  ]);
  return log
    .split('\x01')
    .slice(1)
    .map((entry) => {
      const [header = '', ...files] = entry.split(/\0\n?/);
      const [id = '', ...issueIds] = header.trim().split(/\s+/);
      return { id, issueIds, files: files.filter(Boolean) };
    });
}

/** Several items may share the checkout. A commit is another's if its trailer, its files or a receipt say so. */
function ownCommits({ queue, item, detail }: Landing, commits: readonly Commit[]): Commit[] {
  const others = queue.items.filter(({ id }) => id !== item.id);
  const receipts = others.flatMap((other) => receiptOf(other) ?? []);
  const [spent, itemFiles] = [new Set(receipts.flatMap((receipt) => receipt.commits)), detail.files];
  const touches = (commit: Commit, files: readonly string[]): boolean => sharedFile(commit.files, files) !== undefined;
  // CCW's executors stage everything, so one commit can hold the work of several items that ran side by side.
  const isShared = (commit: Commit): boolean =>
    commit.files.some(
      (file) => sharedFile([file], itemFiles) && !others.some((other) => sharedFile([file], other.files)),
    );
  const isFor = (commit: Commit, other: Item): boolean =>
    commit.issueIds.includes(other.issueId) || (isUnfinished(other) && touches(commit, other.files));
  return commits.filter((commit) => {
    if (spent.has(commit.id)) return isShared(commit);
    return (
      commit.issueIds.includes(item.issueId) ||
      touches(commit, itemFiles) ||
      !others.some((other) => isFor(commit, other))
    );
  });
}
