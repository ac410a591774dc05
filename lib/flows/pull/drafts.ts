// Many workflows skip their jobs on a draft, and run them on the same commit once it is marked ready, or never.
import { unique } from '../../base/collections.ts';
import { contentAt } from '../../git/files.ts';
import { askGit } from '../../git/git.ts';
import type { Check, Checks } from '../../github/checks.ts';
import { type Expectations, listed, sight } from './ci.ts';
import type { Sighting } from './review-log.ts';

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

export interface Workflow {
  name: string;
  /** Its jobs may depend on whether the pull request is a draft. */
  mindsDrafts: boolean;
  startsWhenReady: boolean;
}

export async function workflowsAt(checkout: string, commit: string): Promise<Workflow[]> {
  const listing = await askGit(checkout, ['ls-tree', '-z', '--name-only', '--full-tree', commit, '.github/workflows/']);
  const workflows: Workflow[] = [];
  for (const file of (listing ?? '').split('\0').filter((name) => /\.ya?ml$/.test(name))) {
    const text = (await contentAt(checkout, commit, file)) ?? '';
    workflows.push({
      name: /^name:[ \t]*(["']?)(.+?)\1(?:[ \t]+#.*)?[ \t\r]*$/m.exec(text)?.[2] ?? file,
      // A workflow that it calls may hold the condition.
      mindsDrafts: /draft|uses:.*\.github\/workflows\//i.test(text),
      startsWhenReady: /^[^#\n]*ready_for_review/m.test(text),
    });
  }
  return workflows;
}

interface History {
  sighting: PullSighting;
  /** When GitHub says that it was marked ready. */
  readyAt?: string;
  workflows: readonly Workflow[];
}

/** What being a draft has kept from running. */
export function owedSinceDraft(
  checks: readonly Check[],
  { sighting, readyAt, workflows }: History,
): Pick<Expectations, 'putOff' | 'starting'> {
  const isFromDraft = (check: Check): boolean =>
    Boolean(sighting.onDraft?.includes(keyOf(check))) ||
    Date.parse(check.run?.createdAt ?? '') < Date.parse(readyAt ?? '');
  const jobsOf = (name?: string): Check[] => checks.filter(({ run }) => run?.workflow === name);
  const fileOf = ({ run }: Check): Workflow | undefined => workflows.find(({ name }) => name === run?.workflow);
  const isAllSkipped = ({ run }: Check): boolean => jobsOf(run?.workflow).every(({ isSkipped }) => isSkipped);
  const skipped = checks.filter((check) => check.isSkipped && fileOf(check)?.mindsDrafts !== false);
  const putOff = skipped.filter((check) => isFromDraft(check) && (fileOf(check) || isAllSkipped(check)));
  if (sighting.isDraft || !(sighting.onDraft || checks.some(isFromDraft))) return { putOff };
  // The run for a push just before it was marked ready is a draft's too, though it registers later.
  const unsure = skipped.filter((check) => isFromDraft(check) || isAllSkipped(check));
  const triggered = workflows.filter(({ name, startsWhenReady }) => startsWhenReady && jobsOf(name).every(isFromDraft));
  return {
    putOff,
    starting: unique([...unsure.map(({ run, name }) => run?.workflow ?? name), ...triggered.map(({ name }) => name)]),
  };
}
