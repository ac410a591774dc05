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
  'make-changes': 'agent',
  'request-review': 'agent',
  finish: 'agent',
  'wait-for-checks': 'nobody',
  'wait-for-review': 'nobody',
  'wait-for-github': 'nobody',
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

export const isFix = ({ action }: Next, { remote }: Facts): boolean =>
  FIXES.includes(action) && !(action === 'answer-threads' && remote?.onlyAnswersDue);
export const isGreen = ({ action }: Next): boolean => action === 'ready' || action === 'merge';

export function nextAction(facts: Facts): Next {
  const found = ended(facts) ?? unsent(facts) ?? toFix(facts) ?? ungated(facts) ?? unproven(facts) ?? toLand(facts);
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

const mergeBase = ({ remotes, base }: Facts): string =>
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
  unreadable: next(
    'unreadable-checks',
    'The token may not read the checks, so they are unknown. Use one that may.',
    'gh auth login',
  ),
};

const unproven = ({ remote }: Facts): Next | undefined => remote && UNPROVEN[remote.ci];

function toLand(facts: Facts): Next {
  const { remote, proposedAdrs, base } = facts;
  if (remote?.pull.mergeStateStatus === 'BEHIND')
    return next('update-branch', `${base} takes only branches that are up to date with it.`, mergeBase(facts));
  if (remote?.pull.mergeable === 'UNKNOWN')
    return next('wait-for-github', 'GitHub has not worked out whether it can merge.', WATCH);
  if (remote?.changes || remote?.answered || remote?.awaitsBots)
    return next('wait-for-review', 'A reviewer has yet to answer.', WATCH);
  if (remote?.pull.isDraft || proposedAdrs > 0)
    return next('ready', 'It is green, and can be marked ready.', 'pathways pr ready');
  if (remote?.pull.reviewDecision && remote.pull.reviewDecision !== 'APPROVED')
    return next('wait-for-review', `${base} requires an approval.`, WATCH);
  if (remote?.pull.mergeStateStatus === 'BLOCKED')
    return next(
      'blocked',
      `A rule of ${base} blocks the merge. The pull request's page says which.`,
      'gh pr view --web',
    );
  return next('merge', 'It is green, and can be merged.', 'pathways pr merge');
}
