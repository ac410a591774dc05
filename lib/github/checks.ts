import { unique } from '../base/collections.ts';
import { normalise } from '../base/text.ts';
import type { GitHub } from './client/connect.ts';
import { GitHubRefusal, unless } from './client/failures.ts';
import { collect, listOf, PAGE_INFO, PAGE_SIZE, type Page } from './client/pages.ts';
import { queryRepository } from './client/requests.ts';
import { currentChecks, readWorkflowRuns } from './workflow-runs.ts';

export interface Check {
  name: string;
  state: 'passed' | 'failed' | 'pending' | 'cancelled';
  /** GitHub counts it as passed, though it tested nothing. */
  isSkipped?: boolean;
  /** It is pending until a maintainer lets it run. */
  needsApproval?: boolean;
  /** It stands for a run of a workflow whose jobs do not tell how that is doing. */
  isWholeRun?: boolean;
  /** The run of a workflow that it belongs to. */
  run?: { id?: number; workflow: string; event: string; createdAt?: string };
  url?: string;
  summary: string;
  /** A commit status has none, and so has no annotations. */
  runId?: string;
  /** Only a job of GitHub Actions has one, and a log. */
  jobId?: number;
}

/** Just after a push, `none` looks the same as a repository without CI, and `some` may not be all. */
export type Checks = { kind: 'none' } | { kind: 'unreadable' } | { kind: 'some'; checks: Check[] };

interface RunNode {
  __typename: 'CheckRun';
  id: string;
  databaseId: number | null;
  name: string;
  status: string;
  conclusion: string | null;
  detailsUrl: string | null;
  title: string | null;
  summary: string | null;
  checkSuite: {
    app: { slug: string } | null;
    workflowRun: { databaseId: number | null; event: string; workflow: { name: string } } | null;
  };
}

interface StatusNode {
  __typename: 'StatusContext';
  context: string;
  state: string;
  targetUrl: string | null;
  description: string | null;
  createdAt: string;
}

type ContextNode = RunNode | StatusNode;

const CONTEXTS = `object(oid: $oid) { ... on Commit { statusCheckRollup { contexts(first: ${PAGE_SIZE}, after: $after) {
  ${PAGE_INFO}
  nodes {
    __typename
    ... on StatusContext { context state targetUrl description createdAt }
    ... on CheckRun {
      id databaseId name status conclusion detailsUrl title summary
      checkSuite { app { slug } workflowRun { databaseId event workflow { name } } }
    }
  }
} } } }`;

export async function readChecks(github: GitHub, oid: string): Promise<Checks> {
  type Reply = { object: { statusCheckRollup?: { contexts: Page<ContextNode> } | null } | null };
  const signature = 'ReadChecks($oid: GitObjectID!, $after: String)';
  const readPage = async (after: string | null): Promise<Page<ContextNode> | undefined> => {
    const { object } = await queryRepository<Reply>(github, signature, CONTEXTS, { oid, after }, /^(workflowRun|app)$/);
    return object?.statusCheckRollup?.contexts;
  };
  const nodes = await unless(['forbidden'], collect(readPage));
  if (!nodes) return { kind: 'unreadable' };
  const latest = new Map(nodes.toSorted((a, b) => ageRank(a) - ageRank(b)).map((node) => [identityOf(node), node]));
  const checks = currentChecks([...latest.values()].map(toCheck), await readWorkflowRuns(github, oid));
  return checks.length > 0 ? { kind: 'some', checks } : { kind: 'none' };
}

/** A run that is still queued has no start time, but ids only grow. */
const ageRank = (node: ContextNode): number =>
  node.__typename === 'CheckRun' ? (node.databaseId ?? 0) : Date.parse(node.createdAt);

/** Two workflows may each have a job of one name, and a pass in one must not hide a failure in the other. */
function identityOf(node: ContextNode): string {
  if (node.__typename === 'StatusContext') return node.context;
  const { app, workflowRun } = node.checkSuite;
  return JSON.stringify([
    app?.slug,
    workflowRun?.workflow.name,
    workflowRun?.event,
    workflowRun?.databaseId,
    node.name,
  ]);
}

/** Any other conclusion is a failure. */
const STATES: Record<string, Check['state']> = {
  SUCCESS: 'passed',
  NEUTRAL: 'passed',
  SKIPPED: 'passed',
  CANCELLED: 'cancelled',
  STALE: 'pending',
};

function toCheck(node: ContextNode): Check {
  if (node.__typename === 'StatusContext') {
    const ended = node.state === 'SUCCESS' ? 'passed' : 'failed';
    const state = ['PENDING', 'EXPECTED'].includes(node.state) ? 'pending' : ended;
    return { name: node.context, state, url: node.targetUrl ?? undefined, summary: node.description ?? '' };
  }
  const ended = STATES[node.conclusion ?? ''] ?? 'failed';
  const run = node.checkSuite.workflowRun;
  // The address names the job for certain; that the run's id is the job's is not documented.
  const job = /\/job\/(\d+)/.exec(node.detailsUrl ?? '')?.[1] ?? node.databaseId;
  return {
    name: node.name,
    state: node.status === 'COMPLETED' ? ended : 'pending',
    isSkipped: node.conclusion === 'SKIPPED',
    needsApproval: node.status === 'WAITING',
    run: run ? { id: run.databaseId ?? undefined, workflow: run.workflow.name, event: run.event } : undefined,
    url: node.detailsUrl ?? undefined,
    summary: normalise([node.title, node.summary].filter(Boolean).join('\n')),
    runId: node.id,
    jobId: node.checkSuite.app?.slug === 'github-actions' && job ? Number(job) : undefined,
  };
}

type RuleNode = { parameters: { requiredStatusChecks?: { context: string }[] } | null };
const RULES = listOf<RuleNode>(
  ['Ref'],
  'rules',
  'parameters { ... on RequiredStatusChecksParameters { requiredStatusChecks { context } } }',
);

/** The checks that branch protection and rulesets require on a branch, or `undefined` where they cannot be read. */
export async function requiredChecks(github: GitHub, branch: string): Promise<string[] | undefined> {
  type Ref = { id: string; refUpdateRule: { names: string[] | null } | null; rules: Page<RuleNode> | null };
  const fields = `ref(qualifiedName: $ref) { id refUpdateRule { names: requiredStatusCheckContexts } ${RULES.firstPage} }`;
  const request = queryRepository<{ ref: Ref | null }>(github, 'RequiredChecks($ref: String!)', fields, {
    ref: `refs/heads/${branch}`,
  });
  const ref = (await unless(['forbidden', 'unknown-field'], request))?.ref;
  if (!ref) return undefined;
  const rules = await RULES.all(github, ref.id, ref.rules);
  const ruled = rules.flatMap(({ parameters }) => parameters?.requiredStatusChecks ?? []).map(({ context }) => context);
  return unique([...(ref.refUpdateRule?.names ?? []), ...ruled]);
}

interface Annotation {
  path: string;
  line: number;
  level: 'failure' | 'warning' | 'notice';
  message: string;
}

type AnnotationNode = { path: string; message: string; level: string | null; location: { start: { line: number } } };
const ANNOTATIONS = listOf<AnnotationNode>(
  ['CheckRun'],
  'annotations',
  'path message level: annotationLevel location { start { line } }',
);

export async function readAnnotations(github: GitHub, { runId }: Pick<Check, 'runId'>): Promise<Annotation[]> {
  const nodes = runId ? await ANNOTATIONS.all(github, runId) : [];
  return nodes.map(({ path, message, level, location }) => ({
    path,
    line: location.start.line,
    level: (level?.toLowerCase() ?? 'notice') as Annotation['level'],
    message: normalise(message),
  }));
}

const withoutLogs = new WeakSet<GitHub>();

/**
 * Gives `undefined` for a log that has expired, is not written yet, is closed to the token or cannot be reached.
 * Logs are on a storage host that many networks block, so it gets one try in a command.
 */
export async function readJobLog(github: GitHub, jobId: number): Promise<string | undefined> {
  if (withoutLogs.has(github)) return undefined;
  try {
    // The token is dropped when the redirect leaves the origin.
    const log = await (await github.transport()).get(`/repos/${github.slug}/actions/jobs/${jobId}/logs`);
    return normalise(log instanceof ArrayBuffer ? Buffer.from(log).toString() : String(log));
  } catch (error) {
    if (!(error instanceof GitHubRefusal)) throw error;
    if (error.failure !== 'not-found') withoutLogs.add(github);
    return undefined;
  }
}
