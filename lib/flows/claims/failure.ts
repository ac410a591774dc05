import { Refusal } from '../../base/errors.ts';
import { asList, asObject, asObjects, asText, tryParseJson } from '../../base/json.ts';
import { firstLine, oneLine, truncate } from '../../base/text.ts';
import { tipOf } from '../../git/refs.ts';
import { anywhereMatcher } from '../../planning/footprint/overlap.ts';
import {
  claimOf,
  type Hold,
  integrationOf,
  type Workplace,
  withAttemptEnded,
  workplaceOf,
} from '../../planning/queue/claims.ts';
import { isLive } from '../../planning/queue/queue.ts';
import { filesTouched } from '../../planning/solution.ts';
import type { Tables } from '../../store/store.ts';
import type { Project } from '../project.ts';
import { issuesInQueues } from '../queue/manage.ts';
import { schedule } from '../queue/view.ts';
import type { Kept } from '../worktrees/retire.ts';
import { type Address, changeIssue, changeItem, type Found, findItem, hasLapsed, refuseOthers } from './items.ts';
import { isLanding } from './landing-note.ts';
import { closeWorkplace, type Spared } from './workplace.ts';

/** `force` is for a person who steps in for a worker that is gone. */
function takeHold(tables: Tables, address: Address & { force?: boolean }): Found {
  const found = findItem(tables, address);
  const { item } = found;
  if (item.status === 'completed')
    throw new Refusal(`${item.id} has landed already, so nothing was changed.`, {
      next: 'To undo it, revert its commits.',
    });
  if (isLanding(tables, found))
    throw new Refusal(`${item.id} is landing at this moment.`, {
      next: `See how it ended with: pathways queue detail ${item.id}`,
    });
  if (!address.force && !hasLapsed(claimOf(item), tables.now)) refuseOthers(found, address.worker);
  return found;
}

interface Failed extends Found {
  /** The items that need it. */
  blocks: string[];
}

/** `reason` is text, or CCW's JSON. The item's worktree stays as it is. */
export function failItem(
  project: Project,
  tables: Tables,
  address: Address & { force?: boolean },
  reason: string,
  errorType = 'execution_error',
): Failed {
  const found = takeHold(tables, address);
  const { queue, item } = found;
  const { now } = tables;
  const given = asObject(tryParseJson(reason));
  const message = asText(given.message) ?? reason.trim();
  if (!message) throw new Refusal('The reason is empty.', { next: 'Say what went wrong: the next planner reads it.' });
  const failure = {
    task_id: asText(given.task_id),
    error_type: asText(given.error_type) ?? errorType,
    message,
    stack_trace: asText(given.stack_trace),
  };

  const isRepeat = item.status === 'failed' && asObject(item.record.failure_details).message === message;
  const history = [...asObjects(item.record.failure_history), ...asObjects(item.record.failure_details)];
  const changes = {
    status: 'failed',
    claim: undefined,
    submission: undefined,
    hold: undefined,
    attempts: withAttemptEnded(item, 'failed', now),
    failure_reason: truncate(oneLine(firstLine(message)), 300),
    failure_details: { ...failure, timestamp: now },
    failure_history: history,
  };
  const failed = isRepeat ? found : changeItem(tables, found, changes);
  const content = JSON.stringify({ solution_id: item.solutionId, ...failure, queue_id: queue.id, item_id: item.id });
  const feedback = [
    ...asList(tables.issues.byId(item.issueId)?.record.feedback),
    { type: 'failure', stage: 'execute', content, created_at: now },
  ];
  if (!isRepeat) changeIssue(tables, item, { status: 'failed', feedback });
  const isBlockedIn = (state: Found): string[] =>
    schedule(project, tables, state.queue)
      .slots.filter((slot) => slot.state === 'blocked')
      .map((slot) => slot.item.id);
  const before = new Set(isRepeat ? [] : isBlockedIn(found));
  return { ...failed, blocks: isBlockedIn(failed).filter((id) => !before.has(id)) };
}

/** The next worker to ask takes the item over, with the work so far. With `hold`, nobody does until that is lifted. */
export function releaseItem(tables: Tables, address: Address & { force?: boolean }, hold?: Hold): Found {
  const found = takeHold(tables, address);
  if (found.item.status !== 'executing')
    throw new Refusal(`${found.item.id} is ${found.item.status}, so there is no claim to release.`, {
      next: 'See the queue with: pathways queue dag',
    });
  changeIssue(tables, found.item, { status: 'queued' });
  return changeItem(tables, found, {
    status: hold ? 'blocked' : 'pending',
    claim: undefined,
    submission: undefined,
    hold,
    attempts: withAttemptEnded(found.item, hold?.assurance ? 'held' : 'released', tables.now),
  });
}

interface RetryOptions {
  item?: string;
  issue?: string;
  queue?: string;
  /** Start from the integration tip, rather than from the work so far. */
  fresh?: boolean;
  dryRun?: boolean;
}

interface Retried {
  retried: { queue_id: string; item_id: string; issue_id: string }[];
  rescue_refs: string[];
  kept: Kept[];
}

export async function retryItems(project: Project, options: RetryOptions): Promise<Retried> {
  if (!options.dryRun) await noteFinishedWork(project, options);
  // An old worktree goes first: once its item is pending, another worker may be in it.
  const stale = await project.store.read((tables) =>
    toRetry(project, tables, options).filter((found) => options.fresh || isReplanned(tables, found)),
  );
  const spared: Spared[] = [];
  for (const { queue, item } of options.dryRun ? [] : stale.filter((found) => workplaceOf(found.item))) {
    const integration = integrationOf(queue);
    spared.push(
      await closeWorkplace(project, workplaceOf(item) as Workplace, integration?.tip ?? integration?.base_commit),
    );
  }
  const retried = await project.store.write(
    (tables) => toRetry(project, tables, options).map((found) => reset(project, tables, found, options.fresh)),
    options,
  );
  return {
    retried,
    rescue_refs: spared.flatMap(({ rescue_ref }) => rescue_ref ?? []),
    kept: spared.flatMap(({ kept }) => kept ?? []),
  };
}

/** An item that failed before finished work was noted says so only by how it failed. */
async function noteFinishedWork(project: Project, options: RetryOptions): Promise<void> {
  const { root, store } = project;
  for (const found of await store.read((tables) => toRetry({ ...project, warn() {} }, tables, options))) {
    const workplace = workplaceOf(found.item);
    const wasSubmitted = asObject(found.item.record.failure_details).error_type === 'not_landed';
    if (!wasSubmitted || !workplace || workplace.here || workplace.finished) continue;
    const finished = await tipOf(root, workplace.branch);
    await store.write((tables) => changeItem(tables, found, { workplace: { ...workplace, finished } }));
  }
}

const isReplanned = ({ issues }: Tables, { item }: Found): boolean =>
  !item.taskId && (issues.byId(item.issueId)?.boundSolutionId ?? item.solutionId) !== item.solutionId;

function toRetry({ warn }: Project, tables: Tables, { item: name, issue, queue: queueId }: RetryOptions): Found[] {
  const { queues, issues } = tables;
  const isStuck = ({ item }: Found): boolean => item.status === 'failed' || item.status === 'blocked';
  const named = name === undefined ? undefined : findItem(tables, { item: name, queue: queueId });
  const isReset = named?.item.status === 'pending' && workplaceOf(named.item)?.finished;
  if (named && !isStuck(named) && !isReset)
    throw new Refusal(`${named.item.id} is ${named.item.status}, so there is nothing to retry.`, {
      next: 'See the queue with: pathways queue dag',
    });
  const issueId = issue && issues.require(issue).id;
  const searched = queueId ? [queues.require(queueId)] : queues.all().filter(isLive);
  const stuck = named
    ? [named]
    : searched
        .flatMap((queue) => queue.items.map((item) => ({ queue, item })))
        .filter((found) => isStuck(found) && (!issueId || found.item.issueId === issueId));
  const queued = issuesInQueues(tables);
  const seen = new Set<string>();
  return stuck.filter(({ item }) => {
    const isTaken = !item.taskId && (seen.has(item.issueId) || (item.status === 'failed' && queued.has(item.issueId)));
    seen.add(item.issueId);
    const obstacle =
      issues.byId(item.issueId)?.stage === 'completed' ? 'is completed' : isTaken && 'is queued again already';
    if (obstacle) warn(`${item.id} is not retried, because ${item.issueId} ${obstacle}.`);
    return !obstacle;
  });
}

function reset(
  { root, settings }: Project,
  tables: Tables,
  found: Found,
  isFresh?: boolean,
): Retried['retried'][number] {
  const { queue, item } = found;
  const issue = tables.issues.byId(item.issueId);
  const solution = issue && isReplanned(tables, found) ? tables.solutions.boundTo(issue) : undefined;
  changeItem(
    tables,
    found,
    {
      status: 'pending',
      hold: undefined,
      failure_reason: undefined,
      failure_details: undefined,
      failure_history: [...asObjects(item.record.failure_history), ...asObjects(item.record.failure_details)],
      ...(solution || isFresh || workplaceOf(item)?.here ? { workplace: undefined, carry: undefined } : {}),
      ...(solution
        ? {
            solution_id: solution.id,
            task_count: solution.tasks.length,
            files_touched: filesTouched(solution, root),
            shared_files: filesTouched(solution, root).filter(anywhereMatcher(settings.shared)),
          }
        : {}),
    },
    solution
      ? { _metadata: { ...asObject(tables.queues.require(queue.id).record._metadata), footprints_changed: true } }
      : {},
  );
  changeIssue(tables, item, { status: 'queued' });
  if (!tables.queues.activeIds().includes(queue.id)) tables.queues.activate([...tables.queues.activeIds(), queue.id]);
  return { queue_id: queue.id, item_id: item.id, issue_id: item.issueId };
}
