// A commit's rollup lists the jobs of every run, the superseded ones too, and nothing of a run that has no job yet.
import type { Check } from './checks.ts';
import type { GitHub } from './client/connect.ts';
import { unless } from './client/failures.ts';
import { collect, PAGE_INFO, PAGE_SIZE, type Page } from './client/pages.ts';
import { queryRepository } from './client/requests.ts';

export interface WorkflowRun {
  id: number;
  workflowId: string;
  workflow: string;
  event: string;
  url: string;
  createdAt: string;
  status: string;
  conclusion: string | null;
}

interface SuiteNode extends Pick<WorkflowRun, 'status' | 'conclusion'> {
  workflowRun:
    | (Pick<WorkflowRun, 'id' | 'event' | 'url' | 'createdAt'> & { workflow: { id: string; name: string } })
    | null;
}

const SUITES = `object(oid: $oid) { ... on Commit { checkSuites(first: ${PAGE_SIZE}, after: $after) {
  ${PAGE_INFO}
  nodes { status conclusion workflowRun { id: databaseId event url createdAt workflow { id name } } }
} } }`;

/** Oldest first. Every installed app has a suite too, which may stay queued for ever, so those are left out. */
export async function readWorkflowRuns(github: GitHub, oid: string): Promise<WorkflowRun[]> {
  type Reply = { object: { checkSuites?: Page<SuiteNode> | null } | null };
  const signature = 'ReadWorkflowRuns($oid: GitObjectID!, $after: String)';
  const readPage = async (after: string | null): Promise<Page<SuiteNode> | null | undefined> =>
    (await queryRepository<Reply>(github, signature, SUITES, { oid, after }, /^workflowRun$/)).object?.checkSuites;
  const suites = (await unless(['forbidden'], collect(readPage))) ?? [];
  return suites
    .flatMap(({ workflowRun: run, ...suite }) =>
      run ? { ...suite, ...run, workflow: run.workflow.name, workflowId: run.workflow.id } : [],
    )
    .sort((a, b) => a.id - b.id);
}

/** A matrix job that never started keeps its unexpanded name. */
const stemOf = ({ name }: Check): string => name.replace(/\s*(\(|\$\{\{| \/ ).*/s, '');

const hasResult = ({ state, isSkipped }: Check): boolean => !isSkipped && state !== 'cancelled';

/** What a run says that its jobs do not. */
function checkOfRun(run: WorkflowRun, jobs: readonly Check[]): Check[] {
  const { id, workflow, event, url, createdAt, status, conclusion } = run;
  const as = (state: Check['state'], summary: string, more?: Partial<Check>): Check[] => [
    { name: workflow, state, url, summary, isWholeRun: true, run: { id, workflow, event, createdAt }, ...more },
  ];
  if (status !== 'COMPLETED' && jobs.some(({ state }) => state === 'pending')) return [];
  if (status === 'WAITING' || (conclusion === 'ACTION_REQUIRED' && jobs.length === 0))
    return as('pending', '', { needsApproval: true });
  if (status !== 'COMPLETED') return as('pending', '');
  if (jobs.length > 0 && conclusion !== 'STARTUP_FAILURE') return [];
  if (conclusion === 'CANCELLED') return as('cancelled', '');
  if (conclusion === 'STALE') return as('pending', '');
  if (conclusion === 'SKIPPED') return as('passed', '', { isSkipped: true });
  if (conclusion === 'SUCCESS' || conclusion === 'NEUTRAL') return [];
  return as('failed', 'The workflow could not start. Its file may be invalid, or use an action that is not allowed.');
}

/**
 * The jobs of the newest run of each workflow. An event such as a label can start a run that skips jobs, and there the
 * earlier result stands, so that skipping never hides a failure.
 */
export function currentChecks(jobs: readonly Check[], runs: readonly WorkflowRun[]): Check[] {
  const byRun = new Map(runs.map((run) => [run.id, run]));
  const checksOf = (run: WorkflowRun): Check[] => {
    const own = jobs
      .filter((job) => job.run?.id === run.id)
      .map((job) => ({ ...job, run: job.run && { ...job.run, createdAt: run.createdAt } }));
    return [...own, ...checkOfRun(run, own)];
  };
  const isReal = (run: WorkflowRun): boolean => checksOf(run).some(({ isSkipped }) => !isSkipped);
  const standing = new Map<string, Check[]>();
  for (const run of runs) {
    // Runs for a push and for its pull request may share a concurrency group.
    const replaces = (other: WorkflowRun): boolean =>
      other.workflowId === run.workflowId && other.id > run.id && isReal(other);
    if (run.conclusion === 'CANCELLED' && runs.some(replaces)) continue;
    const key = `${run.workflowId} ${run.event}`;
    const [earlier, now] = [standing.get(key) ?? [], checksOf(run)];
    if (!isReal(run) && earlier.some(({ isSkipped }) => !isSkipped)) continue;
    const skipped = now.filter(({ isSkipped }) => isSkipped);
    const kept = earlier.filter(
      (job) =>
        hasResult(job) &&
        skipped.some((other) => stemOf(other) === stemOf(job)) &&
        !now.some((other) => other.name === job.name && !other.isSkipped),
    );
    const isReplaced = (job: Check): boolean =>
      Boolean(job.isSkipped) && kept.some((old) => stemOf(old) === stemOf(job));
    standing.set(key, [...kept, ...now.filter((job) => !isReplaced(job))]);
  }
  const others = jobs.filter(({ run }) => !run?.id || !byRun.has(run.id));
  const places = new Map(jobs.map(({ runId, name }, index) => [runId ?? name, index]));
  const placeOf = ({ runId, name }: Check): number => places.get(runId ?? name) ?? jobs.length;
  return [...[...standing.values()].flat(), ...others].sort((a, b) => placeOf(a) - placeOf(b));
}
