// From what is known of a branch to the one thing to do about it. Nobody else's words go into a reason or a command.
import { count, shellWord } from '../../base/text.ts';
import type { Pull } from '../../github/pulls.ts';
import type { CiState } from './ci.ts';
import type { Rounds } from './rounds.ts';

/** Who acts on each: the agent unasked, nobody for now, or the user. */
export const ACTORS = {
  commit: 'agent',
  pull: 'agent',
  gate: 'agent',
  push: 'agent',
  open: 'agent',
  'update-branch': 'agent',
  'resolve-conflicts': 'agent',
  'fix-gate': 'agent',
  'fix-checks': 'agent',
  'fix-findings': 'agent',
  'answer-threads': 'agent',
  'answer-comments': 'agent',
  'make-changes': 'agent',
  'request-review': 'agent',
  'renew-report': 'agent',
  finish: 'agent',
  'wait-for-checks': 'nobody',
  'wait-for-review': 'nobody',
  'wait-for-github': 'nobody',
  'wait-for-queue': 'nobody',
  'wait-for-maintainer': 'nobody',
  'approve-checks': 'user',
  'rerun-checks': 'user',
  'optional-checks': 'user',
  'ready-for-checks': 'user',
  held: 'user',
  'left-queue': 'user',
  'no-checks': 'user',
  'missing-checks': 'user',
  'unreadable-checks': 'user',
  'out-of-rounds': 'user',
  blocked: 'user',
  closed: 'user',
  ready: 'user',
  merge: 'user',
} as const;

type Action = keyof typeof ACTORS;

export interface Next {
  action: Action;
  actor: (typeof ACTORS)[Action];
  reason: string;
  command: string;
}

export interface Remote {
  pull: Pick<Pull, 'state' | 'isDraft' | 'mergeable' | 'mergeStateStatus' | 'reviewDecision'>;
  ci: CiState;
  /** Unresolved threads whose last word is not a reply of ours. */
  unanswered: number;
  /** Each of those was there before the pushed commit. */
  onlyAnswersDue: boolean;
  /** Unresolved threads that we have answered and left open. */
  answered: number;
  /** Where the least advanced request for changes stands. */
  changes?: 'to-make' | 'made' | 'under-review';
  awaitsBots: boolean;
  /** The seals of the remarks that hold up the merge. */
  holds?: readonly string[];
  /** How many of those have no answer. */
  remarksDue?: number;
  /** Set where the base has a merge queue. */
  queue?: 'open' | 'in' | 'dropped';
  /** The user has no write access, as a fork's contributor has none. */
  isOutsider?: boolean;
  /** The command that leads to another token. */
  tokenRemedy?: string;
}

export interface Facts {
  branch: string;
  base: string;
  /** The remotes' names. Not set where work stays local. */
  remotes?: { base: string; push: string };
  isMerged: boolean;
  uncommitted: number;
  /** How the local branch stands to the pull request's head. */
  sync: 'same' | 'ahead' | 'behind';
  hasConflicts: boolean;
  gate: 'go' | 'no-go' | 'not-run';
  openP0s: number;
  proposedAdrs: number;
  /** The change has moved on since its description was written. */
  isProseStale?: boolean;
  rounds: Rounds;
  remote?: Remote;
}

const next = (action: Action, reason: string, command: string): Next => ({
  action,
  actor: ACTORS[action],
  reason,
  command,
});

const FIXES: readonly Action[] = ['fix-checks', 'fix-findings', 'answer-threads', 'make-changes'];
const WATCH = 'pathways pr watch';
const READY = 'pathways pr ready';
/** A new commit starts CI for anyone, where running a workflow again takes write access. */
const RUN_AGAIN = "git commit --allow-empty -m 'ci: run the checks again'";

export const isFix = ({ action }: Next, { remote }: Facts): boolean =>
  FIXES.includes(action) && !(action === 'answer-threads' && remote?.onlyAnswersDue);
export const isGreen = ({ action }: Next): boolean => action === 'ready' || action === 'merge';

export function nextAction(facts: Facts): Next {
  const found =
    ended(facts) ??
    queued(facts) ??
    unsent(facts) ??
    toFix(facts) ??
    ungated(facts) ??
    undescribed(facts) ??
    unproven(facts) ??
    toLand(facts);
  const { fixes, max_fixes } = facts.rounds;
  if (!isFix(found, facts) || fixes < max_fixes) return found;
  const reason = `${found.reason} All ${count(max_fixes, 'round')} of fixes are used, so the user decides whether to go on.`;
  return next('out-of-rounds', reason, 'pathways pr review reset');
}

function ended({ isMerged, remote }: Facts): Next | undefined {
  if (isMerged)
    return next('finish', 'It is merged. What is left is to close the issue and clean up.', 'pathways pr merge');
  if (remote?.pull.state !== 'closed') return undefined;
  return next(
    'closed',
    'The pull request was closed without a merge. The work needs a new one to go on.',
    'pathways pr open',
  );
}

function queued({ remote, base }: Facts): Next | undefined {
  if (remote?.queue !== 'in') return undefined;
  if (!remote.holds?.length) return next('wait-for-queue', `It is in the merge queue of ${base}.`, WATCH);
  const reason =
    "Someone with write access has spoken, and the merge queue will merge it unless it is taken out on the pull request's page.";
  return next('held', reason, 'gh pr view --web');
}

function unsent(facts: Facts): Next | undefined {
  const { uncommitted, sync, remotes, remote, branch } = facts;
  if (uncommitted > 0)
    return next('commit', `There is uncommitted work in ${count(uncommitted, 'file')}.`, 'git status --short');
  if (!remotes) return undefined;
  if (!remote) return ungated(facts) ?? next('open', 'The branch has no pull request.', 'pathways pr open');
  const where = `${shellWord(remotes.push)} ${shellWord(branch)}`;
  if (sync === 'behind')
    return next(
      'pull',
      'The pull request has commits that this branch lacks.',
      `git pull --no-rebase --no-edit ${where}`,
    );
  if (sync === 'ahead')
    return ungated(facts) ?? next('push', 'The branch has commits that are not pushed.', `git push ${where}`);
  return undefined;
}

export const mergeBase = ({ remotes, base }: Pick<Facts, 'remotes' | 'base'>): string =>
  `${remotes ? `git pull --no-rebase --no-edit ${shellWord(remotes.base)}` : 'git merge --no-edit'} ${shellWord(base)}`;

function toFix(facts: Facts): Next | undefined {
  const { remote, hasConflicts, base } = facts;
  if (hasConflicts) return next('resolve-conflicts', `The branch conflicts with ${base}.`, mergeBase(facts));
  if (remote?.ci === 'failed')
    return next('fix-checks', 'A check failed on the pushed commit. Fix its cause and commit.', 'pathways pr gate');
  if (remote?.unanswered)
    return next(
      'answer-threads',
      `An answer is due in ${count(remote.unanswered, 'thread')}.`,
      'pathways pr reply --replies -',
    );
  if (remote?.remarksDue)
    return next(
      'answer-comments',
      `An answer is due to ${count(remote.remarksDue, 'comment')} from someone with write access.`,
      'pathways pr reply --replies -',
    );
  if (remote?.changes === 'to-make')
    return next(
      'make-changes',
      'A reviewer asks for changes to this commit. Make them and push, then ask again.',
      'pathways pr review again',
    );
  if (remote?.changes === 'made')
    return next('request-review', 'The branch has moved on since changes were requested.', 'pathways pr review again');
  return undefined;
}

function ungated({ gate, openP0s }: Facts): Next | undefined {
  if (openP0s > 0)
    return next('fix-findings', `The gate is blocked by ${count(openP0s, 'open P0')}.`, 'pathways pr review');
  if (gate === 'no-go')
    return next('fix-gate', 'The gate says no-go. Fix what it lists and commit.', 'pathways pr gate');
  return gate === 'not-run' ? next('gate', 'The gate has not judged this tree.', 'pathways pr gate') : undefined;
}

/** Before it is marked ready, and while CI runs. */
function undescribed({ isProseStale, remote }: Facts): Next | undefined {
  if (!isProseStale || !remote?.pull.isDraft) return undefined;
  return next('renew-report', 'The description is stale. Give its prose again, changed or not.', 'pathways pr report');
}

const UNPROVEN: Partial<Record<CiState, Next>> = {
  pending: next('wait-for-checks', 'The checks of the pushed commit have not all reported yet.', WATCH),
  none: next(
    'no-checks',
    'No check has reported, which is not green. If the repository has no CI, say so.',
    'pathways pr status --no-ci',
  ),
  missing: next(
    'missing-checks',
    'A required check has not started. A path filter may skip it, or it may need approval.',
    WATCH,
  ),
  cancelled: next(
    'rerun-checks',
    'A run was cancelled or timed out, and no newer one took its place. Run it again from its page, or push a new commit.',
    RUN_AGAIN,
  ),
  skipped: next(
    'rerun-checks',
    'CI skipped its jobs, so it has not tested this commit. If it skips drafts, a new commit starts it.',
    RUN_AGAIN,
  ),
};

function unproven({ remote, base }: Facts): Next | undefined {
  if (!remote) return undefined;
  const { ci, pull, isOutsider, tokenRemedy = 'gh auth login' } = remote;
  if (ci === 'unreadable')
    return next(
      'unreadable-checks',
      'The token may not read the checks, so they are unknown. Use one with the scope repo.',
      tokenRemedy,
    );
  if (ci === 'unapproved')
    return isOutsider
      ? next('wait-for-maintainer', 'A workflow runs only once a maintainer approves it.', WATCH)
      : next('approve-checks', 'A workflow awaits approval. Approve it on its page, then watch.', WATCH);
  if (ci === 'skipped' && pull.isDraft)
    return next(
      'ready-for-checks',
      'CI skips jobs on a draft, so it is not green. Marking it ready starts them.',
      READY,
    );
  if (ci === 'optional')
    return next(
      'optional-checks',
      `The checks that ${base} requires have passed, and an optional one has not. Fix it if this branch is the cause. Otherwise the user may go on without it.`,
      `pathways pr ${pull.isDraft || isOutsider ? 'status' : 'merge'} --skip-optional`,
    );
  return UNPROVEN[ci];
}

const HELD =
  'Someone with write access has commented, and has not approved since. Only their approval, or the user who has read it, lets it merge.';

function toLand(facts: Facts): Next {
  const { remote, proposedAdrs, base } = facts;
  const holds = remote?.isOutsider ? [] : (remote?.holds ?? []);
  // A merge queue brings the branch up to date itself.
  if (remote?.pull.mergeStateStatus === 'BEHIND' && !remote.queue)
    return next('update-branch', `${base} takes only branches that are up to date with it.`, mergeBase(facts));
  if (remote?.pull.mergeable === 'UNKNOWN')
    return next('wait-for-github', 'GitHub has not worked out whether it can merge.', WATCH);
  if (remote?.changes || remote?.answered) return next('wait-for-review', 'A reviewer has yet to answer.', WATCH);
  if (remote?.awaitsBots)
    return next(
      'wait-for-review',
      'A review bot was asked, and has yet to answer. If it never does, the user can merge with --overrule bots.',
      WATCH,
    );
  if (remote?.pull.isDraft || proposedAdrs > 0)
    return holds.length > 0
      ? next('held', `${HELD} It can be marked ready meanwhile.`, READY)
      : next('ready', 'It is green, and can be marked ready.', READY);
  if (remote?.pull.reviewDecision && remote.pull.reviewDecision !== 'APPROVED')
    return next('wait-for-review', `${base} requires an approval.`, WATCH);
  if (remote?.isOutsider)
    return next(
      'wait-for-maintainer',
      `All is done here. Only someone with write access can merge into ${base}.`,
      WATCH,
    );
  if (holds.length > 0) return next('held', HELD, `pathways pr merge --overrule ${holds.join(',')}`);
  if (remote?.pull.mergeStateStatus === 'BLOCKED')
    return next(
      'blocked',
      `A rule of ${base} blocks the merge. The pull request's page says which.`,
      'gh pr view --web',
    );
  if (remote?.queue === 'dropped')
    return next(
      'left-queue',
      'The merge queue dropped it. Mend the cause, or join the queue again.',
      'pathways pr merge',
    );
  return next(
    'merge',
    `It is green, and can ${remote?.queue ? 'join the merge queue' : 'be merged'}.`,
    'pathways pr merge',
  );
}
