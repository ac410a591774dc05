import { unique } from '../../base/collections.ts';
import { asObjects, asText } from '../../base/json.ts';
import { logWithFiles } from '../../git/history.ts';
import { treeOf } from '../../git/merging.ts';
import { commitOf, currentBranch } from '../../git/refs.ts';
import { differences, withFiles } from '../../git/trees.ts';
import { sharedFile } from '../../planning/footprint/overlap.ts';
import { integrationOf, receiptOf } from '../../planning/queue/claims.ts';
import { isUnfinished } from '../../planning/queue/queue.ts';
import type { Receipt } from '../../planning/receipt.ts';
import { commandsOf } from '../../planning/solution.ts';
import type { Project } from '../project.ts';
import { checkTwice, gatherEvidence } from '../proof/judge.ts';
import { rulesFor, settingsConcerns } from '../proof/rules.ts';
import { inProject } from '../proof/unsealed.ts';
import { openHearing } from './hearing.ts';
import {
  failureRejection,
  type Landed,
  type Landing,
  receiptFor,
  refuseEmpty,
  rejection,
  stillHeld,
} from './landing.ts';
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
  const receipts = await project.store.read(({ queues }) =>
    queues.all().flatMap(({ items }) => items.flatMap((item) => receiptOf(item) ?? [])),
  );
  const workOf = async (view: Landing): Promise<Commit[]> =>
    ownCommits(view, await commitsSinceStart(view, head), receipts);
  let own = await workOf(landing);
  // The work of a retried item may all be older than its new claim.
  if (own.length === 0 && detail.earlier_failures.length > 0)
    own = await workOf({ ...landing, workplace: { ...workplace, start: undefined } });
  const facts = {
    commit: head,
    tree: await treeOf(worktree, head),
    commits: own.map(({ id }) => id),
    files: unique(own.flatMap(({ files }) => files)),
  };
  refuseEmpty(landing, facts.commits, facts.files);

  const base = await withoutWork(project, head, own);
  const settings = await rulesFor(project, base, head);
  const decide = await openHearing(project, landing, settings, { ...facts, head });
  const commands = unique([...settings.checks, ...commandsOf({ tasks: asObjects(detail.solution.tasks) })]);
  const candidate = { base, head, commands, checkout: worktree, fallback: inProject(worktree) };
  const checked = await checkTwice({ project, settings, log }, candidate);
  // Someone else committed in this checkout meanwhile, so the branch is no longer at the tree that was checked.
  if ((await commitOf(worktree, 'HEAD')) !== head) return landHere(project, landing, refuseLooseEnds);
  if (checked.failure) throw failureRejection(landing, checked, integration.branch);
  const concerns = [...checked.concerns, ...(await settingsConcerns(project, base, head))];
  const assurance = decide(await gatherEvidence(checked, candidate), concerns);
  const receipt = receiptFor(landing, { ...facts, base, commands: checked.commands, ...assurance });
  if (!options.verifyOnly)
    await project.store.write((tables) =>
      completeItem(tables, stillHeld(tables, landing), receipt, options.result, integration),
    );
  return { receipt };
}

/** The branch as it would be without the item, whose commits may have others' between them. */
async function withoutWork({ root, layout }: Project, head: string, own: readonly Commit[]): Promise<string> {
  const before = (await commitOf(root, `${own[0]?.id}^`)) ?? head;
  const files = new Set(own.flatMap((commit) => commit.files));
  const changed = await differences(root, before, head);
  const undone = changed.filter(({ file }) => files.has(file));
  return undone.length === changed.length
    ? before
    : withFiles(layout, head, new Map(undone.map((each) => [each.file, each.before])));
}

/** Without a claim, the work began when the queue was formed. A queue of CCW's tells only the time of that. */
async function commitsSinceStart({ queue, workplace }: Landing, head: string): Promise<Commit[]> {
  const start = workplace.start ?? asText(queue.record.formed_on) ?? integrationOf(queue)?.base_commit;
  const formedAt = Date.parse(asText(queue.record.created_at) ?? '');
  const range =
    start && (await commitOf(workplace.worktree, start))
      ? [`${start}..${head}`]
      : [formedAt ? `--since=${new Date(formedAt).toISOString()}` : '--max-count=50', head];
  const format = '%H %(trailers:key=Issue-ID,valueonly,separator=%x20)';
  const log = await logWithFiles(workplace.worktree, ['--reverse', ...range], format);
  return log.map(({ header, files }) => {
    const [id = '', ...issueIds] = header.trim().split(/\s+/);
    return { id, issueIds, files };
  });
}

/** Several items may share the checkout. A commit is another's if its trailer, its files or a receipt say so. */
function ownCommits(
  { queue, item, detail, workplace }: Landing,
  commits: readonly Commit[],
  receipts: readonly Receipt[],
): Commit[] {
  const touches = (some: readonly string[], files: readonly string[]): boolean => sharedFile(some, files) !== undefined;
  const isFor = (commit: Commit, issueId: string, files: readonly string[]): boolean =>
    commit.issueIds.includes(issueId) || touches(commit.files, files);
  const isPlainlyOwn = (commit: Commit): boolean => isFor(commit, item.issueId, detail.files);
  const isAnothers = (commit: Commit): boolean =>
    queue.items.some(
      (other) => other.id !== item.id && isFor(commit, other.issueId, isUnfinished(other) ? other.files : []),
    );

  const own = commits.filter((commit) => {
    const spentOn = receipts.filter((receipt) => receipt.commits.includes(commit.id));
    if (spentOn.length === 0) return isPlainlyOwn(commit) || !isAnothers(commit);
    // CCW's executors stage everything, so one commit can hold the work of several items that ran side by side.
    const unaccounted = commit.files.filter((file) =>
      spentOn.every((receipt) => receipt.undeclared_files.includes(file)),
    );
    return touches(unaccounted, detail.files);
  });
  // With no claim to say when the work began, any commit of the user's would pass for it.
  const needsProof = !workplace.start && detail.files.length > 0;
  return needsProof && !own.some(isPlainlyOwn) ? [] : own;
}
