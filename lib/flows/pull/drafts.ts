// Many workflows skip their jobs on a draft, and run them on the same commit once it is marked ready, or never.
import { unique } from '../../base/collections.ts';
import type { Check, Checks } from '../../github/checks.ts';
import { type Expectations, listed, sight } from './ci.ts';
import type { Sighting } from './review-log.ts';
import type { Workflow } from './workflows.ts';

export interface PullSighting extends Sighting {
  isDraft?: boolean;
  /** The checks that this commit had while it was a draft. Not set if it was never seen as one. */
  onDraft?: string[];
  /** What the user overruled when this commit joined the merge queue. */
  overruled?: string[];
}

const keyOf = ({ runId, run, name }: Check): string => runId ?? `${run?.id} ${name}`;

/** Leaving the draft starts the grace period again, as a push does. */
export function sightPull(
  last: PullSighting | undefined,
  { headOid, isDraft }: { headOid: string; isDraft: boolean },
  checks: Checks,
  now: number,
): PullSighting {
  const sighting: PullSighting = sight(last, headOid, checks, now);
  if (isDraft) return { ...sighting, isDraft, onDraft: listed(checks).map(keyOf) };
  return sighting.isDraft ? { ...sighting, isDraft, at: now, expected: [] } : sighting;
}

interface History {
  sighting: PullSighting;
  /** When GitHub says that it was marked ready. */
  readyAt?: string;
  workflows: readonly Workflow[];
}

const wasOnDraft = (check: Check, { sighting, readyAt }: History): boolean =>
  Boolean(sighting.onDraft?.includes(keyOf(check))) ||
  Date.parse(check.run?.createdAt ?? '') < Date.parse(readyAt ?? '');

/** A job that sums up the others may fail, or pass, on a draft just because they were skipped. It tested nothing either. */
export function withoutEmptySums(reported: Checks, history: History): Checks {
  if (reported.kind !== 'some') return reported;
  const isEmptySum = (check: Check): boolean => {
    const workflow = history.workflows.find(({ name }) => name === check.run?.workflow);
    if (!workflow?.mindsDrafts || !workflow.summingJobs.includes(check.name) || check.state === 'pending') return false;
    const others = reported.checks.filter(
      ({ run, name }) => run?.id === check.run?.id && !workflow.summingJobs.includes(name),
    );
    const skipped = others.filter(({ isSkipped }) => isSkipped).length;
    return (
      skipped > 0 &&
      others.every(({ state }) => state === 'passed') &&
      (skipped === others.length || wasOnDraft(check, history))
    );
  };
  const checks = reported.checks.map(
    (check): Check => (isEmptySum(check) ? { ...check, state: 'passed', isSkipped: true } : check),
  );
  return { kind: 'some', checks };
}

/** What being a draft has kept from running. */
export function owedSinceDraft(
  checks: readonly Check[],
  history: History,
): Pick<Expectations, 'putOff' | 'starting' | 'startsWhenReady'> {
  const { sighting, workflows } = history;
  const isFromDraft = (check: Check): boolean => wasOnDraft(check, history);
  const jobsOf = (name?: string): Check[] => checks.filter(({ run }) => run?.workflow === name);
  const mindsDrafts = ({ run }: Check): boolean | undefined =>
    run && !run.event.startsWith('pull_request')
      ? false
      : workflows.find(({ name }) => name === run?.workflow)?.mindsDrafts;
  const isAllSkipped = ({ run }: Check): boolean => jobsOf(run?.workflow).every(({ isSkipped }) => isSkipped);
  const skipped = checks.filter((check) => check.isSkipped && mindsDrafts(check) !== false);
  const putOff = skipped.filter((check) => isFromDraft(check) && (mindsDrafts(check) || isAllSkipped(check)));
  const onReady = workflows.filter(({ startsWhenReady }) => startsWhenReady);
  if (sighting.isDraft) return { putOff, startsWhenReady: onReady.some(({ name }) => jobsOf(name).length === 0) };
  if (!(sighting.onDraft || checks.some(isFromDraft))) return { putOff };
  // The run for a push just before it was marked ready is a draft's too, though it registers later.
  const unsure = skipped.filter((check) => isFromDraft(check) || isAllSkipped(check));
  const triggered = onReady.filter(({ name }) => jobsOf(name).every(isFromDraft));
  return {
    putOff,
    starting: unique([...unsure.map(({ run, name }) => run?.workflow ?? name), ...triggered.map(({ name }) => name)]),
  };
}
