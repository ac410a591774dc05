import { groupBy, unique } from '../../base/collections.ts';
import { Refusal } from '../../base/errors.ts';
import { count, paragraphs, shortHash } from '../../base/text.ts';
import { quoted } from '../../documents/quoting.ts';
import { type BaseCi, watchBase } from '../../flows/pull/base-ci.ts';
import type { CiState } from '../../flows/pull/ci.ts';
import { type Evidence, gatherEvidence, type Heard, type Selection, shownName } from '../../flows/pull/evidence.ts';
import { isGreen } from '../../flows/pull/next.ts';
import { describeOpen } from '../../flows/pull/review-log.ts';
import { changeRequests, describeRounds, standingReviews } from '../../flows/pull/rounds.ts';
import { readStanding, type Standing } from '../../flows/pull/standing.ts';
import { watch as watchPull } from '../../flows/pull/watch.ts';
import { currentWork } from '../../flows/work/current.ts';
import type { Check } from '../../github/checks.ts';
import { caveatsOf, gradeSentence } from '../../proof/wording.ts';
import { type Result, verb } from '../command.ts';
import { integer, toggle, words } from '../params.ts';
import { currentProject } from '../project.ts';
import { fields, lines } from '../table.ts';

export const noCi = toggle('The repository has no CI, so a commit with no checks can be green');

export const skipOptional = toggle("On the user's word, go on without the checks that the base does not require");

/** Below the ten minutes that Claude Code allows a command. */
const WATCH_SECONDS = 540;

function decisionOf({ pull }: Standing): string | undefined {
  if (!pull) return undefined;
  if (changeRequests(pull).length > 0) return 'CHANGES_REQUESTED';
  return pull.reviewDecision ?? (standingReviews(pull).some(({ state }) => state === 'APPROVED') ? 'APPROVED' : 'NONE');
}

const stateOf = ({ state, isSkipped, needsApproval }: Check): string =>
  isSkipped ? 'skipped' : needsApproval ? 'awaiting approval' : state;

const runsOf = ({ ci, checks }: Pick<Standing, 'ci' | 'checks'>): object[] | undefined =>
  checks?.map(({ name, state, isSkipped, needsApproval }) => ({
    name: shownName(name),
    state,
    skipped: isSkipped || undefined,
    needs_approval: needsApproval || undefined,
    optional: ci?.optional.includes(name) || undefined,
  }));

const MOST_NAMED = 10;

function named(names: readonly string[]): string {
  const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : '';
  return `${names
    .slice(0, MOST_NAMED)
    .map((name) => JSON.stringify(shownName(name)))
    .join(', ')}${more}`;
}

function checksText({ ci, checks = [] }: Pick<Standing, 'ci' | 'checks'>): string | undefined {
  if (!ci) return undefined;
  const counts = [...groupBy(checks, stateOf)].map(([state, group]) => `${group.length} ${state}`);
  const absent = { unreadable: 'unreadable', waived: 'none, and none expected: this repository is said to have no CI' };
  const reported = counts.join(', ') || absent[ci.state as keyof typeof absent] || 'none yet';
  return ci.missing.length > 0 ? `${reported}; not started: ${ci.missing.map(shownName).join(', ')}` : reported;
}

function failuresText(failures: Evidence['failures']): string[] {
  return failures
    .filter(({ same_as }) => !same_as)
    .map(({ name, url, optional, quoted }) => {
      const twins = failures.filter(({ same_as }) => same_as === name).map((twin) => twin.name);
      return lines(
        `Failed check ${JSON.stringify(name)}${optional ? ', optional' : ''} ${url ?? ''}`,
        twins.length > 0 && `The same failure in: ${named(twins)}`,
        quoted,
      );
    });
}

/** Checks that someone has to start. */
function stalledText({ checks = [], ci }: Pick<Standing, 'ci' | 'checks'>): string {
  const stalled = checks.filter(
    ({ needsApproval, state, isSkipped }) =>
      needsApproval || (ci?.state !== 'failed' && state === 'cancelled') || (ci?.state === 'skipped' && isSkipped),
  );
  const line = (check: Check): string =>
    `Check ${named([check.name])} is ${stateOf(check)}${ci?.optional.includes(check.name) ? ', optional' : ''} ${shownName(check.url ?? '')}`;
  return lines(...stalled.slice(0, MOST_NAMED).map(line));
}

function evidenceText({ failures, reviews, comments, threads, is_cut }: Evidence): (string | false)[] {
  const notes = ({ id, answered, holds_merge }: Partial<Heard>): string =>
    `${id ? ` (${id})` : ''}${answered ? ', answered' : ''}${holds_merge ? ', holds up the merge' : ''}`;
  const unquoted = comments.filter(({ quoted }) => !quoted);
  const heading = ({ id, place, outdated, answered }: Evidence['threads'][number]): string =>
    `Thread ${id} at ${place}${outdated ? ', outdated' : ''}${answered ? ', answered' : ''}`;
  return [
    ...failuresText(failures),
    ...reviews.map((review) => lines(`Review by ${review.author}: ${review.state}${notes(review)}`, review.quoted)),
    ...comments.filter(({ quoted }) => quoted).map((one) => lines(`Comment by ${one.author}${notes(one)}`, one.quoted)),
    lines(
      ...unquoted.slice(-MOST_NAMED).map((one) => `Comment by ${one.author}${notes(one)}`),
      unquoted.length > MOST_NAMED && `and ${count(unquoted.length - MOST_NAMED, 'earlier comment')}`,
    ),
    ...threads.filter(({ quoted }) => quoted).map((thread) => lines(heading(thread), thread.quoted)),
    lines(...threads.filter(({ quoted }) => !quoted).map(heading)),
    is_cut &&
      'Some text is left out. See a thread or a comment whole with `pathways pr status --thread ID`, or everything with --all.',
  ];
}

async function present(standing: Standing, selection: Selection, timedOut?: boolean): Promise<Result> {
  const {
    work,
    facts,
    next,
    pull,
    ci,
    threads,
    remarks = [],
    awaited = [],
    queue,
    verdict,
    findings,
    uncommitted,
  } = standing;
  const ids = [...(threads ?? []), ...remarks].map(({ id }) => id);
  const unknown = selection.thread?.filter((id) => !ids.includes(id)) ?? [];
  if (unknown.length > 0)
    throw new Refusal('There is no such unresolved thread or open comment.', {
      items: unknown,
      next: 'List them with: pathways pr status',
    });
  const evidence = await gatherEvidence(standing, selection);
  const state = pull?.state === 'open' && pull.isDraft ? 'draft' : pull?.state;
  const summary = fields({
    commit: `${shortHash(work.head)}${facts.sync === 'same' ? '' : `, but the pull request is at ${pull && shortHash(pull.headOid)}`}`,
    uncommitted: uncommitted.length > 0 ? count(uncommitted.length, 'file') : undefined,
    gate: verdict?.go && verdict.grade === 'unverified' ? 'go, with no checks to run' : facts.gate,
    proof:
      verdict?.go && verdict.grade !== 'unverified'
        ? [gradeSentence(verdict), ...caveatsOf(verdict)].join(' ')
        : undefined,
    description: facts.isProseStale ? 'stale: the change has moved on since it was written' : undefined,
    checks: checksText(standing),
    threads: threads && `${threads.length} unresolved`,
    approval: decisionOf(standing),
    bots: awaited.length > 0 ? `no answer yet to ${named(awaited)}` : undefined,
    queue: queue?.isIn ? `in the merge queue${queue.position ? `, at place ${queue.position}` : ''}` : undefined,
    mergeable: pull && `${pull.mergeable} (${pull.mergeStateStatus})`,
    rounds: describeRounds(facts.rounds),
  });
  const dropped =
    pull?.state === 'open' && queue?.dropped
      ? quoted('Why the merge queue dropped it, from GitHub', shownName(queue.dropped))
      : undefined;
  const blockers = unique([...(verdict?.blockers ?? []), ...findings.map(describeOpen)]);
  return {
    json: {
      branch: work.branch,
      base: facts.base,
      commit: work.head,
      pr: pull ? { number: pull.number, url: pull.url, state, commit: pull.headOid } : null,
      sync: facts.sync,
      uncommitted,
      gate: facts.gate,
      grade: verdict?.grade,
      concerns: verdict?.concerns ?? [],
      accepted: verdict?.accepted,
      blockers: verdict?.blockers ?? [],
      checks: ci && { ...ci, optional: ci.optional.map(shownName), runs: runsOf(standing) },
      awaited_bots: awaited,
      merge_queue: queue && { queued: queue.isIn, position: queue.position, dropped },
      stale_prose: facts.isProseStale,
      review_decision: decisionOf(standing),
      mergeable: pull?.mergeable,
      ...evidence,
      findings,
      rounds: facts.rounds,
      timed_out: timedOut,
      green: isGreen(next),
      next,
    },
    text: () =>
      [
        lines(`${work.branch} into ${facts.base}${pull ? `: #${pull.number}, ${state}, ${pull.url}` : ''}`, summary),
        blockers.length > 0 && quoted('From the gate and the reviews', blockers.join('\n')),
        stalledText(standing),
        dropped,
        ...evidenceText(evidence),
        lines(
          timedOut && 'The time is up, and there is still nothing to do.',
          `Next: ${next.action}${next.actor === 'user' ? ", on the user's word" : ''}. ${next.reason}`,
          `  ${next.command}`,
        ),
      ]
        .filter(Boolean)
        .join('\n\n'),
  };
}

export const status = verb({
  name: 'status',
  summary: "Show the branch's checks, threads, reviews and mergeability, and the one thing to do next",
  flags: {
    noCi,
    skipOptional,
    thread: words('ID', 'Show only these threads or comments, whole'),
    all: toggle('Show all text, however long'),
  },
  async run(input) {
    const project = currentProject();
    return present(await readStanding(project, await currentWork(project), input), input);
  },
});

const BASE_OUTCOMES: Partial<Record<CiState, string>> = {
  passed: 'CI has passed.',
  failed: 'CI has failed. Tell the user, who decides between a fix and a revert.',
  pending: 'The time is up, and CI has not finished.',
  waived: 'This repository is said to have no CI.',
};

function presentBase(seen: BaseCi): Result {
  const { number, base, commit, ci, failures, timedOut } = seen;
  const checks = { state: ci.state, runs: runsOf(seen) };
  return {
    json: { pr: number, base, commit, checks, failures, timed_out: timedOut, green: ci.state === 'passed' },
    text: () =>
      paragraphs(
        lines(`${base} at ${shortHash(commit)}, the merge of #${number}`, fields({ checks: checksText(seen) })),
        stalledText(seen),
        ...failuresText(failures),
        BASE_OUTCOMES[ci.state] ?? 'CI has proved nothing about it.',
      ).trimEnd(),
  };
}

export const watch = verb({
  name: 'watch',
  summary: 'Wait until there is something to do, then show the status',
  flags: {
    timeout: integer(`Seconds to wait at most. Default: ${WATCH_SECONDS}`, 0),
    interval: integer('Seconds between looks. Default: review.poll_seconds'),
    merged: integer("Follow the base's CI instead, on the commit that merged this pull request"),
    noCi,
    skipOptional,
  },
  async run({ timeout = WATCH_SECONDS, interval, merged, noCi, skipOptional }) {
    const project = currentProject();
    const intervalMs = (interval ?? project.settings.review.poll_seconds) * 1000;
    const options = { noCi, skipOptional, timeoutMs: timeout * 1000, intervalMs };
    if (merged !== undefined) return presentBase(await watchBase(project, merged, options));
    const { standing, timedOut } = await watchPull(project, options);
    return present(standing, {}, timedOut);
  },
});
