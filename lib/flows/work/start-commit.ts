// The empty commit that lets a draft open before there is any work, and how it is kept from the base.
import { Refusal } from '../../base/errors.ts';
import { formatPid } from '../../documents/names/pid.ts';
import { git, gitFailure, tryGit } from '../../git/git.ts';
import { commitsIn, newestTipOf } from '../../git/history.ts';
import { isHookRefusal } from '../../git/hooked-commit.ts';
import { treeOf } from '../../git/merging.ts';
import { withoutEmpty } from '../../git/pruning.ts';
import { commitOf, isAncestor } from '../../git/refs.ts';
import { pushBranch } from '../../git/remotes.ts';
import { allowedMethods } from '../../github/merging.ts';
import { type Hosting, publishingOf } from '../hosting.ts';
import type { Project } from '../project.ts';
import { renameCommits } from '../pull/review-log.ts';
import type { Minted } from '../thread/mint.ts';
import type { CurrentWork } from './current.ts';
import type { Names } from './names.ts';

/** A hook may have added to the subject. */
export const START_SUBJECT = /\bchore: start (?:work|[A-Z][A-Z0-9]*-\d+)\b/;

/** GitHub opens no pull request for a branch that has nothing of its own. Whatever is staged stays out of the commit. */
export async function commitEmpty(
  project: Project,
  issue: Minted | undefined,
  { worktree }: Names,
  base?: string,
): Promise<string[] | undefined> {
  const hosting = await publishingOf(project);
  const baseTip = base && (await newestTipOf(worktree, base, hosting?.base.remote));
  if (!baseTip || !(await isAncestor(worktree, 'HEAD', baseTip))) return [];
  // None of the user's words go in, since any of them could break a rule for commit messages.
  const input = `chore: start ${issue ? formatPid(issue.thread.pid) : 'work'}`;
  const args = ['commit', '--quiet', '--allow-empty', '--only', '--file=-'];
  const outcome = await tryGit(worktree, args, { input });
  if (outcome.code === 0) return [];
  const failure = gitFailure(args, outcome);
  if (!isHookRefusal(outcome)) throw failure;
  const fact = `A hook refused the empty commit "${input}", so the branch starts without it.`;
  const next = hosting && 'After your first commit, open the pull request with: pathways pr open --draft';
  project.warn(String(new Refusal(fact, { items: failure.advice.items, next })));
  return undefined;
}

/** Rewriting under a branch that is stacked on this one would give the two different copies of the same work. */
async function pruned({ checkout, branch, baseTip, head }: CurrentWork): Promise<Map<string, string>> {
  const successors = await withoutEmpty(checkout, `${baseTip}..${head}`, START_SUBJECT);
  const [first] = successors.keys();
  if (!first || (await isAncestor(checkout, successors.get(head) ?? head, baseTip))) return new Map();
  const holders = await git(checkout, ['for-each-ref', '--format=%(refname)', '--contains', first, 'refs/heads']);
  return holders === `refs/heads/${branch}` ? successors : new Map();
}

/** The branch's last commit as it would be without the empty one. */
export const headWithoutStart = async (work: CurrentWork): Promise<string> =>
  (await pruned(work)).get(work.head) ?? work.head;

async function isOnlyStart({ checkout, baseTip }: CurrentWork, commit: string): Promise<boolean> {
  const subject = await git(checkout, ['log', '-1', '--no-show-signature', '--format=%s', commit]);
  if (!START_SUBJECT.test(subject) || (await commitsIn(checkout, [`${baseTip}..${commit}`])).length !== 1) return false;
  return (await treeOf(checkout, commit)) === (await treeOf(checkout, `${commit}^`));
}

/** Where the repository does not squash, the first push of real work replaces the empty commit. Nothing else is ever replaced. */
export async function pushWork(project: Project, { github, push }: Hosting, work: CurrentWork): Promise<CurrentWork> {
  const { checkout, branch } = work;
  const ref = `refs/heads/${branch}`;
  const pushed = await commitOf(checkout, `refs/remotes/${push.remote}/${branch}`);
  const isFirst = !pushed || (await isOnlyStart(work, pushed));
  const keepsCommits = isFirst && !(await allowedMethods(github, work.base)).includes('squash');
  const successors = keepsCommits ? await pruned(work) : new Map<string, string>();
  const head = successors.get(work.head) ?? work.head;
  const move = async (from: string, to: string): Promise<void> =>
    void (await git(checkout, ['update-ref', '-m', 'pathways: drop the empty first commit', ref, to, from]));
  if (head !== work.head) await move(work.head, head);
  const lease = `--force-with-lease=${ref}:${pushed}`;
  const replaces = keepsCommits && pushed && !(await isAncestor(checkout, pushed, head));
  // Someone may have pushed since, or a rule may forbid it. The empty commit then stays.
  if (replaces && (await tryGit(checkout, ['push', '--quiet', lease, '--', push.remote, `${ref}:${ref}`])).code !== 0) {
    if (head !== work.head) await move(head, work.head);
    await pushBranch(checkout, push.remote, branch);
    return work;
  }
  if (head !== work.head) await renameCommits(project, branch, successors);
  await pushBranch(checkout, push.remote, branch);
  return head === work.head ? work : { ...work, head };
}
