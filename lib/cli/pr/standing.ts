import { groupBy, unique } from '../../base/collections.ts';
import { Refusal } from '../../base/errors.ts';
import { count, shortHash } from '../../base/text.ts';
import { quoted } from '../../documents/quoting.ts';
import { type Evidence, gatherEvidence, type Selection, shownName } from '../../flows/pull/evidence.ts';
import { isGreen } from '../../flows/pull/next.ts';
import { describeOpen } from '../../flows/pull/review-log.ts';
import { changeRequests, describeRounds, standingReviews } from '../../flows/pull/rounds.ts';
import { readStanding, type Standing } from '../../flows/pull/standing.ts';
import { watch as watchPull } from '../../flows/pull/watch.ts';
import { currentWork } from '../../flows/work/current.ts';
import { caveatsOf, gradeSentence } from '../../proof/wording.ts';
import { type Result, verb } from '../command.ts';
import { integer, toggle, words } from '../params.ts';
import { currentProject } from '../project.ts';
import { fields, lines } from '../table.ts';

export const noCi = toggle('The repository has no CI, so a commit with no checks can be green');

/** Below the ten minutes that Claude Code allows a command. */
const WATCH_SECONDS = 540;

function decisionOf({ pull }: Standing): string | undefined {
  if (!pull) return undefined;
  if (changeRequests(pull).length > 0) return 'CHANGES_REQUESTED';
  return pull.reviewDecision ?? (standingReviews(pull).some(({ state }) => state === 'APPROVED') ? 'APPROVED' : 'NONE');
}

function checksText({ ci, checks = [] }: Standing): string | undefined {
  if (!ci) return undefined;
  const counts = [...groupBy(checks, ({ state }) => state)].map(([state, group]) => `${group.length} ${state}`);
  const absent = { unreadable: 'unreadable', waived: 'none, and none expected: this repository is said to have no CI' };
  const reported = counts.join(', ') || absent[ci.state as keyof typeof absent] || 'none yet';
  return ci.missing.length > 0 ? `${reported}; not started: ${ci.missing.map(shownName).join(', ')}` : reported;
}

function evidenceText({ failures, reviews, threads, is_cut }: Evidence): (string | false)[] {
  const heading = ({ id, place, outdated, answered }: Evidence['threads'][number]): string =>
    `Thread ${id} at ${place}${outdated ? ', outdated' : ''}${answered ? ', answered' : ''}`;
  return [
    ...failures.map(({ name, url, quoted }) => lines(`Failed check ${JSON.stringify(name)} ${url ?? ''}`, quoted)),
    ...reviews.map(({ author, state, quoted }) => lines(`Review by ${author}: ${state}`, quoted)),
    ...threads.filter(({ quoted }) => quoted).map((thread) => lines(heading(thread), thread.quoted)),
    lines(...threads.filter(({ quoted }) => !quoted).map(heading)),
    is_cut &&
      'Some text is left out. See a thread whole with `pathways pr status --thread ID`, or everything with --all.',
  ];
}

async function present(standing: Standing, selection: Selection, timedOut?: boolean): Promise<Result> {
  const { work, facts, next, pull, ci, checks, threads, verdict, findings, uncommitted } = standing;
  const unknown = selection.thread?.filter((id) => !threads?.some((thread) => thread.id === id)) ?? [];
  if (unknown.length > 0)
    throw new Refusal('There is no such unresolved thread.', {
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
    checks: checksText(standing),
    threads: threads && `${threads.length} unresolved`,
    review: decisionOf(standing),
    mergeable: pull && `${pull.mergeable} (${pull.mergeStateStatus})`,
    rounds: describeRounds(facts.rounds),
  });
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
      checks: ci && { ...ci, runs: checks?.map((check) => ({ name: shownName(check.name), state: check.state })) },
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
  flags: { noCi, thread: words('ID', 'Show only these threads, whole'), all: toggle('Show all text, however long') },
  async run(input) {
    const project = currentProject();
    return present(await readStanding(project, await currentWork(project), input), input);
  },
});

export const watch = verb({
  name: 'watch',
  summary: 'Wait until there is something to do, then show the status',
  flags: {
    timeout: integer(`Seconds to wait at most. Default: ${WATCH_SECONDS}`, 0),
    interval: integer('Seconds between looks. Default: review.poll_seconds'),
    noCi,
  },
  async run({ timeout = WATCH_SECONDS, interval, noCi }) {
    const project = currentProject();
    const intervalMs = (interval ?? project.settings.review.poll_seconds) * 1000;
    const { standing, timedOut } = await watchPull(project, { noCi, timeoutMs: timeout * 1000, intervalMs });
    return present(standing, {}, timedOut);
  },
});
