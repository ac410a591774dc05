import { unique } from '../../base/collections.ts';
import { Refusal } from '../../base/errors.ts';
import { count } from '../../base/text.ts';
import {
  type Claim,
  claimOf,
  clashOf,
  DEFAULT_WORKER,
  inClaimOrder,
  integrationOf,
  ownerOf,
  type Workplace,
  withAttemptEnded,
  workplaceOf,
} from '../../planning/queue/claims.ts';
import { type Item, isLive, isUnfinished, type Queue } from '../../planning/queue/queue.ts';
import { explain } from '../../planning/queue/schedule.ts';
import type { Tables } from '../../store/store.ts';
import type { Project } from '../project.ts';
import { kindsIn } from '../queue/candidates.ts';
import { schedule, withTrueFootprints } from '../queue/view.ts';
import { type Detail, detailOf } from './detail.ts';
import { integrationFor, type Standpoint, standpointOf } from './integration.ts';
import { changeIssue, changeItem, type Found, findItem, hasLapsed, leaseFrom, refuseOthers } from './items.ts';
import { isLanding } from './landing-note.ts';

export interface ClaimRequest {
  item?: string;
  queue?: string;
  worker?: string;
  here?: boolean;
  /** The tag of a process that the claim should end with. */
  process?: string;
  dryRun?: boolean;
}

export interface Claimed extends Found {
  worker: string;
  workplace: Workplace;
  detail: Detail;
  /** There is earlier work on it, this worker's own or another's. */
  isResumed: boolean;
  takenFrom?: string;
}

export interface NothingToClaim {
  message: string;
  /** Items that are still to be done: running, waiting for those, or blocked. */
  remaining: number;
  running: number;
}

type NameWorkplace = (tables: Tables, found: Found) => Workplace;

/** Takes an item in one transaction, so no two workers get the same one. It does not make the item's worktree. */
export async function claimItem(project: Project, request: ClaimRequest): Promise<Claimed | NothingToClaim> {
  const standpoint = await standpointOf(project);
  const here: NameWorkplace = () => ({
    worktree: standpoint.checkout,
    branch: standpoint.branch ?? '',
    here: true,
    start: standpoint.head,
  });
  const nameWorkplace = request.here ? here : (await import('./workplace.ts')).workplaceNamer(project);
  return project.store.write((tables) => {
    const queues = request.queue ? [tables.queues.require(request.queue)] : tables.queues.active();
    const found = request.item
      ? named(project, tables, { ...request, item: request.item })
      : best(project, tables, queues, request.worker);
    return found ? take(project, tables, found, request, standpoint, nameWorkplace) : nothingIn(queues);
  }, request);
}

const runningIn = (project: Project, tables: Tables, queues: readonly Queue[]): Item[] =>
  unique([...queues, ...tables.queues.active()]).flatMap(
    (queue) =>
      withTrueFootprints(project, tables, {
        ...queue,
        items: queue.items.filter(({ status }) => status === 'executing'),
      }).items,
  );

const isUpForTakeover = (tables: Tables, found: Found): boolean =>
  hasLapsed(claimOf(found.item), tables.now) && !isLanding(tables, found);

const handsOutWork = (queue: Queue): boolean => isLive(queue) && queue.status !== 'paused';

function best(project: Project, tables: Tables, queues: readonly Queue[], worker = DEFAULT_WORKER): Found | undefined {
  const open = queues.filter(handsOutWork);
  const own = open.flatMap((queue) =>
    queue.items.filter((item) => ownerOf(item) === worker).map((item) => ({ queue, item })),
  );
  if (own[0]) return own[0];
  const [running, kindOf] = [runningIn(project, tables, open), kindsIn(project)];
  for (const queue of open) {
    const candidates = inClaimOrder(schedule(project, tables, queue), (item) =>
      isUpForTakeover(tables, { queue, item }),
    );
    const item = candidates.find(
      (candidate) =>
        (candidate.status === 'executing' || !clashOf(candidate, running, kindOf)) &&
        hasSolution(project, tables, candidate),
    );
    if (item) return { queue, item };
  }
  return undefined;
}

/** One item whose solution is lost must not hold up all the others. */
function hasSolution({ warn }: Project, { solutions }: Tables, { id, issueId, solutionId }: Item): boolean {
  const isThere = solutions.find(issueId, solutionId) !== undefined;
  if (!isThere) warn(`${id} is passed over, because its solution ${solutionId} is missing. See: pathways doctor`);
  return isThere;
}

function named(project: Project, tables: Tables, address: ClaimRequest & { item: string }): Found {
  const found = findItem(tables, address);
  if (found.item.status !== 'executing') refuseUnlessReady(project, tables, found);
  else if (!isUpForTakeover(tables, found)) refuseOthers(found, address.worker);
  return found;
}

export function refuseUnlessReady(project: Project, tables: Tables, { queue, item }: Found): void {
  const refuse = (why: string, next = 'Get one that is ready with: pathways queue next'): never => {
    throw new Refusal(`${item.id} is not ready: ${why}.`, { next });
  };
  if (!handsOutWork(queue)) refuse(`${queue.id} is ${queue.status}`, 'See the queues with: pathways queue list');
  const slot = schedule(project, tables, queue).slots.find((candidate) => candidate.item.id === item.id);
  if (slot?.state === 'failed') refuse('it has failed', `Reset it with: pathways queue retry ${item.id}`);
  if (slot?.state !== 'ready') refuse(`it is ${slot?.state}${slot?.waits.length ? ` (${explain(slot)})` : ''}`);
  const clash = slot && clashOf(slot.item, runningIn(project, tables, [queue]), kindsIn(project));
  if (clash) refuse(`${clash.with.id} (${clash.with.issueId}) is running, and also touches ${clash.file}`);
}

function take(
  project: Project,
  tables: Tables,
  found: Found,
  request: ClaimRequest,
  standpoint: Standpoint,
  nameWorkplace: NameWorkplace,
): Claimed {
  const { queue, item } = found;
  const { now } = tables;
  const { worker = DEFAULT_WORKER, process } = request;
  const [owner, earlier] = [ownerOf(item), workplaceOf(item)];
  // Work goes on where it is. Only a checkout that was let go of is not the next worker's to use.
  const kept =
    earlier && (!earlier.here || owner === worker || earlier.worktree === standpoint.checkout) ? earlier : undefined;
  const workplace = kept && (!kept.here || request.here || owner === worker) ? kept : nameWorkplace(tables, found);
  const integration =
    (workplace === kept && integrationOf(queue)?.merged === undefined && integrationOf(queue)) ||
    integrationFor(queue, standpoint, workplace.here === true);
  const takenFrom = owner === worker ? undefined : owner;
  const claim: Claim = {
    worker,
    claimed_at: (owner === worker && claimOf(item)?.claimed_at) || now,
    lease_until: leaseFrom(project, now),
    process,
  };
  const changes = {
    status: 'executing',
    started_at: item.record.started_at ?? now,
    claim,
    workplace,
    ...(takenFrom ? { attempts: withAttemptEnded(item, 'lapsed', now) } : {}),
  };
  if (tables.issues.byId(item.issueId)?.stage !== 'executing') changeIssue(tables, item, { status: 'executing' });
  const taken = changeItem(tables, found, changes, { integration });
  return {
    ...taken,
    detail: detailOf(project, tables, taken),
    worker,
    workplace,
    isResumed: owner !== undefined || earlier !== undefined,
    takenFrom,
  };
}

function nothingIn(queues: readonly Queue[]): NothingToClaim {
  const items = queues.filter(handsOutWork).flatMap((queue) => queue.items);
  const having = (wanted: Item['status']): number => items.filter(({ status }) => status === wanted).length;
  const [remaining, running] = [items.filter(isUnfinished).length, having('executing')];
  const reasons: [unknown, string][] = [
    [items.length === 0, 'There is no active queue. Form one with: pathways queue form'],
    [running, `Nothing is ready while ${count(running, 'item')} ${running === 1 ? 'is' : 'are'} being worked on.`],
    [having('completed') < items.length, 'All that is left has failed or is blocked. See why with: pathways queue dag'],
  ];
  return { message: reasons.find(([applies]) => applies)?.[1] ?? 'Every item is completed.', remaining, running };
}
