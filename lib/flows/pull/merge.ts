import { Refusal } from '../../base/errors.ts';
import { listWords } from '../../base/text.ts';
import { formatPid } from '../../documents/names/pid.ts';
import { defused } from '../../documents/pull/keywords.ts';
import { git, tryGit } from '../../git/git.ts';
import { forkPoint } from '../../git/history.ts';
import { listOpenPulls, mergePull, type Pull, updatePull } from '../../github/pulls.ts';
import { type MergeMethod, readRepository } from '../../github/repository.ts';
import type { Hosting } from '../hosting.ts';
import type { Project } from '../project.ts';
import { closeWork, labelPull } from '../thread/status.ts';
import { type Cleaning, clean } from '../work/clean.ts';
import type { CurrentWork } from '../work/current.ts';
import { targetsOf } from '../work/issue-notes.ts';
import { mergeLocally } from './merge-locally.ts';
import { readStanding, type Standing, type StandingOptions } from './standing.ts';
import { isPartial } from './sync.ts';

interface MergeOptions extends StandingOptions {
  method?: MergeMethod;
  dryRun: boolean;
}

export interface Merged {
  commit: string;
  base: string;
  pr?: string;
  /** Not set where it was merged before. */
  method?: MergeMethod;
  /** Set where there were no checks on GitHub, and the user said that there are none. */
  without_ci?: boolean;
  /** Its issues, then each epic that they completed. Partial work closes none. */
  closed: string[];
  cleaning?: Cleaning;
}

const MAX_LISTED_COMMITS = 100;

export async function merge(project: Project, work: CurrentWork, options: MergeOptions): Promise<Merged> {
  const standing = await readStanding(project, work, options);
  const { pull, facts, ci } = standing;
  const { hosting, branch } = work;
  let method: MergeMethod | undefined;
  if (!facts.isMerged) {
    refuseUnlessGreen(standing);
    method =
      hosting && pull ? await mergeOnGitHub(hosting, work, pull, options) : await mergeLocally(project, work, options);
  }
  const targets = (await isPartial(work)) ? [] : await targetsOf(project, branch);
  const merged = {
    commit: pull?.headOid ?? work.head,
    base: facts.base,
    pr: pull?.url,
    method,
    without_ci: ci?.state === 'waived' || undefined,
    closed: targets.map(({ pid }) => formatPid(pid)),
  };
  if (options.dryRun) return merged;

  if (hosting && pull) await settlePull(project, hosting, pull);
  for (const target of targets) merged.closed.push(...(await closeWork(project, target, 'done')));
  // Last, because the worktree is where a run that failed is started again.
  return { ...merged, cleaning: await clean(project, { dryRun: false, only: [branch] }) };
}

function refuseUnlessGreen({ next, work, verdict, uncommitted }: Standing): void {
  if (next.action === 'merge') return;
  const reason = next.action === 'ready' ? 'It has not been marked ready.' : next.reason;
  throw new Refusal(`${work.branch} cannot be merged yet. ${reason}`, {
    items: next.action === 'commit' ? uncommitted.slice(0, 20) : verdict?.blockers,
    next: `Next: ${next.action === 'no-checks' ? 'pathways pr merge --no-ci' : next.command}`,
  });
}

async function mergeOnGitHub(
  { github }: Hosting,
  work: CurrentWork,
  pull: Pull,
  options: MergeOptions,
): Promise<MergeMethod> {
  const { mergeMethods } = await readRepository(github);
  const method = options.method ?? mergeMethods[0] ?? 'merge';
  if (!mergeMethods.includes(method))
    throw new Refusal(`${github.slug} does not allow the merge method ${method}.`, {
      next: `Give --method as ${listWords(mergeMethods, 'or')}.`,
    });
  if (options.dryRun) return method;
  // Left to itself GitHub would copy the commit messages in, and close every issue that they say they fix.
  const message =
    method === 'rebase'
      ? {}
      : { headline: defused(`${pull.title} (#${pull.number})`), body: defused(await subjectsOf(work)) };
  await mergePull(github, pull, { expectedHeadOid: work.head, method, ...message });
  return method;
}

/** The branch's commits as a list, and then their co-authors, whom a squash would otherwise drop. */
async function subjectsOf({ checkout, baseTip, head }: CurrentWork): Promise<string> {
  const range = `${await forkPoint(checkout, baseTip, head)}..${head}`;
  const log = (format: string): Promise<string> =>
    git(checkout, [
      'log',
      '--reverse',
      '--no-merges',
      '--no-show-signature',
      `-${MAX_LISTED_COMMITS}`,
      `--format=${format}`,
      range,
    ]);
  const coAuthors = new Set((await log('%(trailers:key=Co-authored-by)')).split('\n').filter(Boolean));
  return `${await log('* %s')}\n\n${[...coAuthors].join('\n')}`.trim();
}

async function settlePull(project: Project, hosting: Hosting, pull: Pull): Promise<void> {
  const { github, base, push } = hosting;
  await labelPull(project, hosting, pull, 'done');
  // Those stacked on it would otherwise merge into a branch that leads nowhere. A fork's branch is nobody's base.
  const stacked =
    base.remote === push.remote ? (await listOpenPulls(github)).filter((other) => other.base === pull.head) : [];
  for (const other of stacked) await updatePull(github, other.id, { base: pull.base });
  const fetched = await tryGit(project.root, ['fetch', '--quiet', '--no-tags', '--', base.remote]);
  if (fetched.code !== 0)
    project.warn(`${base.remote} could not be fetched, so this clone does not have the merge yet.`);
}
