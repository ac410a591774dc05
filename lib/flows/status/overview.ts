// What is in flight in a project, as plain values for the terminal and for a page.
import { Refusal } from '../../base/errors.ts';
import { asText } from '../../base/json.ts';
import { formatPid } from '../../documents/names/pid.ts';
import { branchNote, listBranches } from '../../git/refs.ts';
import { listWorktrees } from '../../git/worktrees.ts';
import { type IssueSummary, listIssues } from '../../github/issues.ts';
import { findPull, listOpenPulls, type PullSummary } from '../../github/pulls.ts';
import { StatusLabels } from '../../tracker/labels.ts';
import { type Hosting, publishingOf, trackerKeyOf } from '../hosting.ts';
import type { Project } from '../project.ts';
import { namesAnIssue, pidOf, referenceIn } from '../thread/trackers.ts';
import { type QueueProgress, queueProgress } from './queues.ts';
import { suggest } from './suggest.ts';

interface IssueRow {
  /** The store's id. An issue that is only on GitHub has none. */
  id?: string;
  pid?: string;
  title: string;
  state: string;
  url?: string;
}

export interface PullRow {
  number: number;
  title: string;
  url: string;
  state: 'draft' | PullSummary['state'];
  branch: string;
}

export interface BranchRow {
  branch: string;
  pid?: string;
  worktree?: string;
  pull?: PullRow;
}

export interface Overview {
  issues: IssueRow[];
  branches: BranchRow[];
  /** The open pull requests that belong to no branch here. */
  other_pulls: PullRow[];
  queues: QueueProgress[];
  /** GitHub could not be read, so this is only what the clone knows. */
  offline: boolean;
  next: { reason: string; command: string };
}

type Work = Pick<Overview, 'issues' | 'branches' | 'other_pulls'>;

export async function readOverview(project: Project): Promise<Overview> {
  const local: Work = { issues: await storedIssues(project), branches: await workBranches(project), other_pulls: [] };
  const hosting = project.isRepository ? await publishingOf(project) : undefined;
  const online = hosting && (await withGitHub(project, hosting, local).catch((error) => warnOffline(project, error)));
  const found = { ...(online ?? local), queues: await queueProgress(project) };
  return { ...found, offline: Boolean(hosting && !online), next: suggest(project.checkout, found) };
}

function warnOffline({ warn }: Project, error: unknown): undefined {
  if (!(error instanceof Refusal)) throw error;
  warn(`${error.message} Only what this clone knows is shown.`);
  return undefined;
}

function storedIssues({ store }: Project): Promise<IssueRow[]> {
  return store.read(({ issues }) =>
    issues
      .open()
      .filter(({ stage }) => stage !== 'completed')
      .map(({ id, pid, title, url, status, stage, record }) => {
        const workStatus = asText(record.work_status);
        const hasBegun = workStatus && (workStatus !== 'planning' || stage === 'registered');
        return { id, pid, title, url, state: hasBegun ? workStatus : status };
      }),
  );
}

/** The local branches that have an issue, a worktree or a base that Pathways noted. */
async function workBranches(project: Project): Promise<BranchRow[]> {
  if (!project.isRepository) return [];
  const { root } = project;
  const [branches, worktrees] = await Promise.all([listBranches(root), listWorktrees(root)]);
  const rows: BranchRow[] = [];
  for (const { name: branch } of branches.filter(({ isLocal }) => isLocal)) {
    const worktree = worktrees.find((candidate) => candidate.branch === branch && !candidate.isMissing)?.path;
    const reference = namesAnIssue(project, branch) ? referenceIn(project, branch) : undefined;
    const named = reference && (await pidOf(project, reference).then(formatPid, () => undefined));
    const pid = (await branchNote(root, branch, 'pid')) ?? named;
    if (pid || (worktree && worktree !== root) || (await branchNote(root, branch, 'base')))
      rows.push({ branch, pid, worktree });
  }
  return rows;
}

const toRow = ({ number, title, url, state, isDraft, head }: PullSummary): PullRow => ({
  number,
  title,
  url,
  state: state === 'open' && isDraft ? 'draft' : state,
  branch: head,
});

async function withGitHub(project: Project, { github, push }: Hosting, local: Work): Promise<Work> {
  const open = await listOpenPulls(github, push);
  const branches: BranchRow[] = [];
  for (const row of local.branches) {
    const pull =
      open.find(({ head, isOwn }) => isOwn && head === row.branch) ?? (await findPull(github, row.branch, push));
    branches.push({ ...row, pull: pull && toRow(pull) });
  }
  const other_pulls = open.filter(({ number }) => !branches.some(({ pull }) => pull?.number === number)).map(toRow);
  const prefix = project.settings.prefixes[trackerKeyOf(project, github.slug) ?? ''];
  if (!prefix) return { issues: local.issues, branches, other_pulls };

  const labels = new StatusLabels(github, project.settings.labels, project.warn);
  const stored = new Map(local.issues.map((row) => [row.pid, row]));
  const toIssue = ({ number, title, url, labels: names }: IssueSummary): IssueRow => {
    const pid = formatPid({ prefix, number });
    return {
      id: stored.get(pid)?.id,
      pid,
      title,
      url,
      state: labels.statusOf(names) ?? stored.get(pid)?.state ?? 'open',
    };
  };
  // For its own issues GitHub has the last word, on whether they are still open too.
  const elsewhere = local.issues.filter(({ pid }) => !pid?.startsWith(`${prefix}-`));
  return { issues: [...(await listIssues(github)).map(toIssue), ...elsewhere], branches, other_pulls };
}
