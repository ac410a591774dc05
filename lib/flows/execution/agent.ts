import fs from 'node:fs';
import { unique } from '../../base/collections.ts';
import type { Trouble } from '../../executors/trouble.ts';
import { processTag } from '../../files/process-tag.ts';
import { withoutControls } from '../../system/output.ts';
import { headingFor, supervise } from '../../system/supervise.ts';
import type { Assignment } from '../claims/next.ts';
import type { Project } from '../project.ts';
import { environmentFor } from '../worktrees/environment.ts';
import { chooseExecutor, type Executor } from './executors.ts';
import { logOf, type Start, saveStarts, sizeOf, startsOf } from './starts.ts';
import { openTranscript, readable } from './transcript.ts';

export interface AgentJob {
  role: 'execute' | 'review';
  executor: string;
  model?: string;
  brief: string;
  attempt: number;
  timeoutMs: number;
  budgetUsd?: number;
  /** An earlier result's conversation. If that is gone, a fresh one gets the same brief. */
  resume?: string;
  /** Added last. */
  env?: NodeJS.ProcessEnv;
}

export interface AgentResult {
  name: string;
  isVendor: boolean;
  exitCode: number;
  timedOut: boolean;
  /** By the clock of its time limit, which stands still while the machine sleeps. */
  durationMs: number;
  /** Its last words, readable. */
  lines: string[];
  /** The reason, if it answered blocked. */
  blocked?: string;
  /** Of this start alone, as are the tokens. Missing where the program names none. */
  costUsd?: number;
  tokens?: number;
  conversation?: string;
  denied: string[];
  /** The budget stopped it. */
  isOverBudget?: boolean;
  trouble?: Trouble;
}

const LAST_LINES = 60;
/** An executor of the user's own says all that counts at its end, and may print without measure before. */
const OWN_LAST_BYTES = 1024 * 1024;

/** Starts an executor or a reviewer in an item's worktree, and waits for its end. */
export async function runAgent(project: Project, assignment: Assignment, job: AgentJob): Promise<AgentResult> {
  const { commands, worktree, execution_hints } = assignment;
  const executor = chooseExecutor(project, job.executor, {
    ...job,
    commands,
    worktree,
    taskCount: execution_hints.task_count,
  });
  if (job.budgetUsd !== undefined && job.budgetUsd <= 0) return unstarted(executor, job);
  const result = await runOnce(project, assignment, job, executor);
  if (!job.resume || !couldNotResume(result)) return result;
  const timeoutMs = job.timeoutMs - result.durationMs;
  const fresh = await runAgent(project, assignment, { ...job, resume: undefined, timeoutMs });
  return { ...fresh, durationMs: result.durationMs + fresh.durationMs };
}

/** Each vendor words this differently, but all of them fail before they name a conversation. */
const couldNotResume = ({ isVendor, exitCode, timedOut, conversation, trouble }: AgentResult): boolean =>
  isVendor && exitCode !== 0 && !timedOut && !conversation && !trouble;

const unstarted = ({ name, isVendor }: Executor, { resume }: AgentJob): AgentResult => ({
  name,
  isVendor,
  exitCode: 1,
  timedOut: false,
  durationMs: 0,
  lines: ['It was not started, because the budget is spent.'],
  conversation: resume,
  denied: [],
  isOverBudget: true,
});

async function variablesFor(project: Project, assignment: Assignment, job: AgentJob): Promise<NodeJS.ProcessEnv> {
  return {
    ...(await environmentFor(project, assignment.worktree)),
    PATHWAYS_ITEM: assignment.item_id,
    PATHWAYS_ISSUE: assignment.issue_id,
    PATHWAYS_SOLUTION: assignment.solution_id,
    PATHWAYS_QUEUE: assignment.queue_id,
    PATHWAYS_ROLE: job.role,
    PATHWAYS_ATTEMPT: String(job.attempt),
    PATHWAYS_MODEL: job.model,
    PATHWAYS_RESUME: job.resume,
    PATHWAYS_BUDGET_USD: job.budgetUsd?.toString(),
    ...job.env,
  };
}

async function runOnce(
  project: Project,
  assignment: Assignment,
  job: AgentJob,
  { name, argv, isVendor }: Executor,
): Promise<AgentResult> {
  const { role, attempt, timeoutMs, brief } = job;
  const env = await variablesFor(project, assignment, job);
  const log = logOf(project, assignment, job);
  // One that was killed with its run has no end on record.
  const earlier = startsOf(project, assignment).map((start) => ({
    ...start,
    to: start.to ?? sizeOf(logOf(project, assignment, start)),
  }));
  if (sizeOf(log) > 0) fs.appendFileSync(log, '\n');
  const start: Start = {
    role,
    attempt,
    executor: name,
    vendor: isVendor ? name : undefined,
    started_at: new Date().toISOString(),
    from: sizeOf(log) + Buffer.byteLength(headingFor(argv)),
    process: processTag(),
    deadline: Date.now() + timeoutMs,
  };
  saveStarts(project, assignment, [...earlier, start]);
  const startedAt = performance.now();
  const ending = await supervise({ command: argv, cwd: assignment.worktree, log, timeoutMs, input: brief, env });
  const durationMs = performance.now() - startedAt;

  const transcript = openTranscript(log, start, isVendor ? undefined : OWN_LAST_BYTES);
  const lines = transcript.more({ isOver: true }, LAST_LINES);
  const { said, blocked, tokens, tokensSoFar, denied, trouble, ...report } = transcript.report(ending.exitCode);
  const { conversation } = report;
  saveStarts(project, assignment, [
    ...earlier,
    { ...start, to: sizeOf(log), exit_code: ending.exitCode, conversation, tokens_so_far: tokensSoFar },
  ]);
  const before = earlier.findLast((other) => other.conversation === conversation && other.tokens_so_far)?.tokens_so_far;
  // A verdict counts only in a reviewer's last message.
  const isVerdict = isVendor && role === 'review' && ending.exitCode === 0;
  return {
    name,
    isVendor,
    ...ending,
    ...report,
    durationMs,
    lines: isVerdict ? said.slice(-LAST_LINES).map(readable) : lines,
    blocked: blocked && withoutControls(blocked),
    tokens: tokensSoFar === undefined ? tokens : Math.max(0, tokensSoFar - (before ?? 0)),
    denied: unique(denied.map(readable)),
    trouble: trouble && { ...trouble, message: readable(trouble.message.replaceAll('\n', ' ')) },
  };
}
