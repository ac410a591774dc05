import { Refusal } from '../../base/errors.ts';
import { listWords } from '../../base/text.ts';
import { formatPid } from '../../documents/names/pid.ts';
import { tipOf } from '../../git/refs.ts';
import { allowedMethods, enqueuePull, readMessageRules } from '../../github/merging.ts';
import { mergePull, type Pull } from '../../github/pulls.ts';
import type { MergeMethod } from '../../github/repository.ts';
import type { Hosting } from '../hosting.ts';
import type { Project } from '../project.ts';
import { catchUp, orWarn } from '../work/catch-up.ts';
import { type Cleaning, clean } from '../work/clean.ts';
import type { CurrentWork } from '../work/current.ts';
import { targetsOf } from '../work/issue-notes.ts';
import { markProgress, progressOf } from '../work/progress.ts';
import { quoteHolds, shownName } from './evidence.ts';
import { mergeLocally } from './merge-locally.ts';
import { mergeMessage } from './merge-message.ts';
import { BOTS, type StandingOptions } from './on-github.ts';
import { changeReviewLog } from './review-log.ts';
import { readStanding, type Standing } from './standing.ts';
import { isPartial } from './sync.ts';

interface MergeOptions extends StandingOptions {
  method?: MergeMethod;
  dryRun: boolean;
}

export interface Merged {
  commit: string;
  base: string;
  /** Where a local base is now. It differs from `commit` after a merge commit or a rewrite. */
  base_commit?: string;
  pr?: string;
  number?: number;
  /** Not set where it was merged before, or is queued. */
  method?: MergeMethod;
  /** It is not merged yet, but in the base's merge queue. */
  queued?: boolean;
  /** Set where there were no checks on GitHub, and the user said that there are none. */
  without_ci?: boolean;
  /** The optional checks that had not passed. */
  without_checks?: string[];
  /** The people and bots whom the user overruled. */
  overruled?: string[];
  /** Its issues, then each epic that they completed. Partial work closes none. */
  closed: string[];
  cleaning?: Cleaning;
}

export async function merge(project: Project, work: CurrentWork, options: MergeOptions): Promise<Merged> {
  const standing = await readStanding(project, work, options);
  const { pull, facts, queue } = standing;
  const { hosting, branch } = work;
  const merged: Merged = {
    commit: pull?.headOid ?? work.head,
    base: facts.base,
    pr: pull?.url,
    number: pull?.number,
    closed: [],
  };
  if (!facts.isMerged) {
    await refuseUnlessGreen(standing, options);
    Object.assign(merged, waivers(standing, options));
    if (hosting && pull && queue) {
      if (!options.dryRun) await joinQueue(project, hosting, standing, pull, options);
      return { ...merged, queued: true };
    }
    merged.method =
      hosting && pull ? await mergeOnGitHub(hosting, work, pull, options) : await mergeLocally(project, work, options);
  }
  if (options.dryRun) {
    const targets = (await isPartial(work)) ? [] : await targetsOf(project, branch);
    return { ...merged, closed: targets.map(({ pid }) => formatPid(pid)) };
  }

  if (merged.method) await orWarn(project, 'Its checklist stays as it is.', () => tickGreen(project, work));
  if (!hosting) merged.base_commit = await tipOf(project.root, facts.base);
  const closed = await catchUp(project, { branch, hosting, pull, isAsked: true }).catch((error) => {
    if (!(error instanceof Refusal)) throw error;
    throw new Refusal(`${branch} is merged into ${facts.base}. Only its issue is not up to date yet.`, {
      items: [String(error)],
      next: 'Finish with: pathways pr merge',
    });
  });
  // Last, because the worktree is where a run that failed is started again.
  const cleaning = await orWarn(project, 'It is merged, and `pathways clean` can remove its worktree later.', () =>
    clean(project, { dryRun: false, only: [branch], isCaughtUp: true }),
  );
  return { ...merged, closed, cleaning };
}

async function tickGreen(project: Project, work: CurrentWork): Promise<void> {
  if (work.target && (await progressOf(project, work))) await markProgress(project, work, 'green');
}

function waivers({ ci, remarks = [], awaited = [] }: Standing, { overrule = [] }: MergeOptions): Partial<Merged> {
  const people = remarks.filter(({ holds, seal }) => holds && overrule.includes(seal)).map(({ author }) => author);
  const overruled = [...new Set([...people, ...(overrule.includes(BOTS) ? awaited : [])])];
  return {
    without_ci: ci?.state === 'waived' || undefined,
    without_checks: ci?.optional.length ? ci.optional.map(shownName) : undefined,
    overruled: overruled.length > 0 ? overruled : undefined,
  };
}

async function refuseUnlessGreen(standing: Standing, options: MergeOptions): Promise<void> {
  const { next, work, verdict, uncommitted, facts, ci } = standing;
  if (next.action === 'merge' || next.action === 'left-queue' || next.action === 'wait-for-queue') return;
  const reason = next.action === 'ready' ? 'It has not been marked ready.' : next.reason;
  const isHeld = next.action === 'held' || next.action === 'answer-comments';
  const items =
    (isHeld && (await quoteHolds(standing))) ||
    (next.action === 'optional-checks' && ci?.optional.map(shownName)) ||
    (next.action === 'commit' ? uncommitted.slice(0, 20) : verdict?.blockers);
  // The command to copy keeps what the user has said already.
  const seals = [...(options.overrule ?? []), ...(next.action === 'held' ? (facts.remote?.holds ?? []) : [])];
  const again = [
    'pathways pr merge',
    (options.noCi || next.action === 'no-checks') && '--no-ci',
    (options.skipOptional || next.action === 'optional-checks') && '--skip-optional',
    seals.length > 0 && `--overrule ${seals.filter((seal) => /^\w+$/.test(seal)).join(',')}`,
  ];
  const isWaivable = next.action === 'no-checks' || next.command.startsWith('pathways pr merge --');
  throw new Refusal(`${work.branch} cannot be merged yet. ${reason}`, {
    items,
    next: isWaivable ? `Next, on the user's word: ${again.filter(Boolean).join(' ')}` : `Next: ${next.command}`,
  });
}

async function joinQueue(
  project: Project,
  { github }: Hosting,
  { work, queue }: Standing,
  pull: Pull,
  { method, overrule }: MergeOptions,
): Promise<void> {
  if (method) project.warn(`The merge queue of ${pull.base} chooses the method, so --method has no effect.`);
  if (!queue?.isIn) await enqueuePull(github, pull, work.head);
  if (overrule)
    await changeReviewLog(project, work.branch, ({ sighting }) =>
      Object.assign(sighting ?? {}, { overruled: overrule }),
    );
}

async function mergeOnGitHub(
  { github }: Hosting,
  work: CurrentWork,
  pull: Pull,
  options: MergeOptions,
): Promise<MergeMethod> {
  const allowed = await allowedMethods(github, pull.base);
  const method = options.method ?? allowed[0];
  if (!method || allowed.length === 0)
    throw new Refusal(`The settings of ${github.slug} and the rules of ${pull.base} have no merge method in common.`, {
      next: 'Ask an admin of the repository to allow one.',
    });
  if (!allowed.includes(method))
    throw new Refusal(`${github.slug} does not allow the merge method ${method} on ${pull.base}.`, {
      next: `Give --method as ${listWords(allowed, 'or')}.`,
    });
  if (options.dryRun) return method;
  const message = await mergeMessage(work, pull, method, await readMessageRules(github));
  await mergePull(github, pull, { expectedHeadOid: work.head, method, ...message });
  return method;
}
