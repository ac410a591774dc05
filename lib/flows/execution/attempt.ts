import { asRefusal } from '../../base/errors.ts';
import { firstLine } from '../../base/text.ts';
import { remove } from '../../files/write.ts';
import { commitOf } from '../../git/refs.ts';
import type { Receipt } from '../../planning/receipt.ts';
import { endOfLog } from '../../system/logs.ts';
import { supervise } from '../../system/supervise.ts';
import type { Assignment } from '../claims/next.ts';
import { land } from '../landing/land.ts';
import { Objection, Rejection } from '../landing/landing.ts';
import { logFile, type Project } from '../project.ts';
import { environmentFor } from '../worktrees/environment.ts';
import { briefFor } from './brief.ts';
import { chooseExecutor, type Needs } from './executors.ts';

interface AttemptOptions {
  executor: string;
  /** The executor that reviews, if there is to be a review. */
  reviewer?: string;
  /** For the executor's tries together. */
  timeLimitMs: number;
  report(phase: string): void;
}

export type Ending = { receipt?: Receipt; rescue?: string } | Setback;

interface Setback {
  errorType: 'timeout' | 'blocked' | 'executor_failed' | 'review_rejected' | 'not_landed' | 'execution_error';
  reason: string;
}

const REVIEW_LINES = 60;

/** The brief asks for a last line that starts with `BLOCKED:`. */
const blockedIn = (lines: readonly string[]): string | undefined =>
  /^\W*BLOCKED\W*?(?::\W*|$)([\s\S]*)/m.exec(lines.slice(-10).join('\n'))?.[1]?.trim();

/** Has an item carried out and lands it, giving its executor one more try with what went wrong. */
export async function workOn(project: Project, assignment: Assignment, options: AttemptOptions): Promise<Ending> {
  const clock = { leftMs: options.timeLimitMs };
  const first = await attempt(project, assignment, options, clock);
  if (!('reason' in first) || ['timeout', 'blocked', 'execution_error'].includes(first.errorType)) return first;
  options.report(`trying again: ${firstLine(first.reason)}`);
  return attempt(project, assignment, options, clock, first.reason);
}

async function attempt(
  project: Project,
  assignment: Assignment,
  options: AttemptOptions,
  clock: { leftMs: number },
  setback?: string,
): Promise<Ending> {
  const { queue_id: queue, item_id: item, worker, worktree } = assignment;
  const executed = await runAgent(project, assignment, 'execute', options, clock.leftMs, setback);
  clock.leftMs -= executed.durationMs;
  const lastWords = ['Its last output:', ...executed.lines.slice(-20)].join('\n');
  if (executed.timedOut)
    return {
      errorType: 'timeout',
      reason: `The executor was stopped at the time limit of ${options.timeLimitMs / 60_000} minutes.\n${lastWords}`,
    };
  if (executed.exitCode !== 0)
    return { errorType: 'executor_failed', reason: `The executor exited with ${executed.exitCode}.\n${lastWords}` };

  const blocked = blockedIn(executed.lines);
  if (blocked !== undefined && project.settings.proof !== 'off')
    return {
      errorType: 'blocked',
      reason: `The executor is blocked: ${blocked || 'it gave no reason.'}\n${lastWords}`,
    };

  const approved = options.reviewer ? await commitOf(worktree, 'HEAD') : undefined;
  const objection = options.reviewer && (await review(project, assignment, options));
  if (objection) return { errorType: 'review_rejected', reason: objection };
  options.report('landing');
  try {
    const { receipt, rescue_ref } = await land(project, { queue, item, worker, approved, byRun: true });
    return { receipt, rescue: rescue_ref };
  } catch (error) {
    const { message, advice } = asRefusal(error);
    // The executor is told how to mend it, but not to land it: that is done for it.
    const reason = [
      message,
      ...(advice.items ?? []),
      advice.next?.replace(/,? then run: pathways .*/, '.'),
      (error instanceof Objection || /no commit/.test(message)) && lastWords,
    ]
      .filter(Boolean)
      .join('\n');
    return { errorType: error instanceof Rejection ? 'not_landed' : 'execution_error', reason };
  }
}

/** Gives the reviewer's objection, if it has one. A vendor's agent exits with 0 whatever it thinks, so it must say that it approves. */
async function review(project: Project, assignment: Assignment, options: AttemptOptions): Promise<string | undefined> {
  const { exitCode, lines, isVendor } = await runAgent(project, assignment, 'review', options, options.timeLimitMs);
  const verdict =
    lines.map((line) => /^\W*VERDICT:\W*(approve|reject)\W*$/i.exec(line)?.[1]?.toLowerCase()).findLast(Boolean) ??
    (isVendor ? undefined : 'approve');
  if (exitCode === 0 && verdict === 'approve') return undefined;
  return [`The review ${exitCode === 0 && !verdict ? 'gave no verdict' : 'rejected the work'}.`, ...lines].join('\n');
}

async function runAgent(
  project: Project,
  assignment: Assignment,
  role: Needs['role'],
  options: AttemptOptions,
  timeoutMs: number,
  setback?: string,
) {
  const { queue_id, item_id, issue_id, solution_id, worktree, commands, execution_hints } = assignment;
  const { name, argv, isVendor } = chooseExecutor(
    project,
    (role === 'review' && options.reviewer) || options.executor,
    { role, commands, taskCount: execution_hints.task_count },
  );
  const log = logFile(project, queue_id, `${item_id}.${role}${setback ? '-2' : ''}`);
  remove(log);
  options.report(role === 'review' ? `review by ${name}` : `running ${name}`);
  const env = {
    ...(await environmentFor(project, worktree)),
    PATHWAYS_ITEM: item_id,
    PATHWAYS_ISSUE: issue_id,
    PATHWAYS_SOLUTION: solution_id,
    PATHWAYS_QUEUE: queue_id,
    PATHWAYS_ROLE: role,
    PATHWAYS_ATTEMPT: setback ? '2' : '1',
  };
  const input = briefFor(role === 'review' ? 'reviewer' : 'executor', assignment, setback);
  const ending = await supervise({ command: argv, cwd: worktree, log, timeoutMs, input, env });
  return {
    ...ending,
    isVendor,
    lines: endOfLog(log, REVIEW_LINES).filter((line, index) => index > 0 || !line.startsWith('$ ')),
  };
}
