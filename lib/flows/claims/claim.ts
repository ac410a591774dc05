import { unique } from '../../base/collections.ts';
import { Refusal } from '../../base/errors.ts';
import { asObject, asText } from '../../base/json.ts';
import { count } from '../../base/text.ts';
import { hasEnded } from '../../files/process-tag.ts';
import { kindOf } from '../../files/read.ts';
import {
  type Claim,
  carryOf,
  claimOf,
  clashOf,
  DEFAULT_WORKER,
  hasUndeliveredWork,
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
import { integrationFor, refuseOtherClonesQueue, type Standpoint, standpointOf } from './integration.ts';
import { changeIssue, changeItem, type Found, findItem, hasLapsed, leaseFrom, refuseOthers } from './items.ts';
import { isLanding } from './landing-note.ts';
import { hasUnmadeWorkplace } from './unmade.ts';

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
  /** Its issue on GitHub. */
  issueUrl?: string;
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
  const pulses = new Map<string, boolean>();
  for (;;) {
    const outcome = await project.store.write((tables): Claimed | NothingToClaim | string => {
      const isFree: IsFree = (found) => isUpForTakeover(tables, found, request, pulses);
      const { item: name } = request;
      const found = name
        ? named(project, tables, { ...request, item: name }, isFree)
        : best(project, tables, request, isFree);
      if (!found) return nothingIn(queuesFor(tables, request));
      const holder = claimOf(found.item)?.process;
      if (holder && !pulses.has(holder) && !hasEnded(holder) && isFree(found)) return holder;
      return take(project, tables, found, request, standpoint, nameWorkplace);
    }, request);
    if (typeof outcome !== 'string') return outcome;
    // The lease of that run has run out, but it may only have slept.
    pulses.set(outcome, await (await import('./lease.ts')).hasPulse(project, outcome));
  }
}

type IsFree = (found: Found) => boolean;

const queuesFor = ({ queues }: Tables, { queue }: ClaimRequest): Queue[] =>
  queue ? [queues.require(queue)] : queues.active();

const runningIn = (project: Project, tables: Tables, queues: readonly Queue[]): Item[] =>
  unique([...queues, ...tables.queues.active()]).flatMap(
    (queue) =>
      withTrueFootprints(project, tables, {
        ...queue,
        items: queue.items.filter(({ status }) => status === 'executing'),
      }).items,
  );

function isUpForTakeover(
  tables: Tables,
  found: Found,
  request: ClaimRequest,
  pulses: ReadonlyMap<string, boolean>,
): boolean {
  const claim = claimOf(found.item);
  const isAlive =
    claim?.process !== undefined && (claim.process === request.process || pulses.get(claim.process) === true);
  return hasLapsed(claim, tables.now) && !isAlive && !isLanding(tables, found);
}

const handsOutWork = (queue: Queue): boolean => isLive(queue) && queue.status !== 'paused';

function best(project: Project, tables: Tables, request: ClaimRequest, isFree: IsFree): Found | undefined {
  const { worker = DEFAULT_WORKER } = request;
  const open = queuesFor(tables, request).filter(handsOutWork);
  // A run's worker goes on to a new item while its last one waits for the train.
  const isOwn = (item: Item): boolean => !request.process && ownerOf(item) === worker;
  const own = open.flatMap((queue) => queue.items.filter(isOwn).map((item) => ({ queue, item })));
  if (own[0]) return own[0];
  const [running, kinds] = [runningIn(project, tables, open), kindsIn(project)];
  for (const queue of open) {
    const obstacle = queue.items.find((item) => blocksNeedlessly(tables, { queue, item }));
    if (obstacle) {
      passOver(project, tables, { queue, item: obstacle });
      return best(project, tables, request, isFree);
    }
    const candidates = inClaimOrder(schedule(project, tables, queue), (item) => isFree({ queue, item }));
    const item = candidates.find(
      (candidate) =>
        isFinishedElsewhere(tables, candidate) ||
        ((candidate.status === 'executing' || !clashOf(candidate, running, kinds)) &&
          hasSolution(project, tables, candidate)),
    );
    if (item && !isFinishedElsewhere(tables, item)) return { queue, item };
    if (!item) continue;
    passOver(project, tables, { queue, item });
    return best(project, tables, request, isFree);
  }
  return undefined;
}

const isFinishedElsewhere = ({ issues }: Tables, { issueId }: Item): boolean =>
  issues.byId(issueId)?.stage === 'completed';

/** `retry` refuses an item whose issue is completed, so those that need it would wait for ever. */
function blocksNeedlessly(tables: Tables, { queue, item }: Found): boolean {
  if ((item.status !== 'failed' && item.status !== 'blocked') || !isFinishedElsewhere(tables, item)) return false;
  const landedIn = asText(asObject(tables.issues.byId(item.issueId)?.record.landed).queue_id);
  const other = landedIn && landedIn !== queue.id ? tables.queues.find(landedIn) : undefined;
  // Until that queue is delivered, they would start without what they need.
  if (other && hasUndeliveredWork(integrationOf(other))) return false;
  return queue.items.some(({ status, needs }) => status === 'pending' && needs.includes(item.id));
}

/** It counts as completed, with no receipt, so that what needs it goes on. */
export function passOver({ warn }: Project, tables: Tables, found: Found): void {
  const { id, issueId } = found.item;
  const folder = workplaceOf(found.item)?.worktree;
  const worktree = folder && !workplaceOf(found.item)?.here && kindOf(folder) ? folder : undefined;
  warn(
    `${id} is not handed out, because ${issueId} was finished another way.${worktree ? ` Any work on it is still in ${worktree}.` : ''}`,
  );
  changeItem(tables, found, {
    status: 'completed',
    completed_at: tables.now,
    claim: undefined,
    submission: undefined,
    hold: undefined,
    finished_elsewhere: true,
  });
}

/** One item whose solution is lost must not hold up all the others. */
function hasSolution({ warn }: Project, { solutions }: Tables, { id, issueId, solutionId }: Item): boolean {
  const isThere = solutions.find(issueId, solutionId) !== undefined;
  if (!isThere) warn(`${id} is passed over, because its solution ${solutionId} is missing. See: pathways doctor`);
  return isThere;
}

function named(project: Project, tables: Tables, address: ClaimRequest & { item: string }, isFree: IsFree): Found {
  const found = findItem(tables, address);
  if (found.item.status === 'pending' && isFinishedElsewhere(tables, found.item))
    throw new Refusal(`${found.item.id} is not handed out, because ${found.item.issueId} was finished another way.`, {
      next: 'Get another with: pathways queue next',
    });
  if (found.item.status !== 'executing') refuseUnlessReady(project, tables, found);
  else if (!isFree(found)) refuseOthers(found, address.worker);
  return found;
}

export function refuseUnlessReady(project: Project, tables: Tables, { queue, item }: Found): void {
  const refuse = (why: string, next = 'Get one that is ready with: pathways queue next'): never => {
    throw new Refusal(`${item.id} is not ready: ${why}.`, { next });
  };
  if (!handsOutWork(queue)) refuse(`${queue.id} is ${queue.status}`, 'See the queues with: pathways queue list');
  const slot = schedule(project, tables, queue).slots.find((candidate) => candidate.item.id === item.id);
  if (slot?.state === 'failed') refuse('it has failed', `Reset it with: pathways queue retry ${item.id}`);
  if (slot?.state !== 'ready')
    refuse(`it is ${slot?.state}${slot?.waits.length || slot?.state === 'blocked' ? ` (${explain(slot)})` : ''}`);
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
  const isUnmade = request.here && hasUnmadeWorkplace(project, found);
  const [owner, earlier] = [ownerOf(item), isUnmade ? undefined : workplaceOf(item)];
  const asItStands = isUnmade ? { ...queue, items: queue.items.filter(({ id }) => id !== item.id) } : queue;
  if (earlier) refuseOtherClonesQueue(queue, standpoint.layout);
  // Work goes on where it is. Only a checkout that was let go of is not the next worker's to use.
  const kept =
    earlier && (!earlier.here || owner === worker || earlier.worktree === standpoint.checkout) ? earlier : undefined;
  const workplace = kept && (!kept.here || request.here || owner === worker) ? kept : nameWorkplace(tables, found);
  const integration =
    (workplace === kept && integrationOf(queue)?.merged === undefined && integrationOf(queue)) ||
    integrationFor(asItStands, standpoint, workplace.here === true);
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
    ...(takenFrom ? { attempts: withAttemptEnded(item, 'lapsed', now), submission: undefined } : {}),
  };
  if (tables.issues.byId(item.issueId)?.stage !== 'executing') changeIssue(tables, item, { status: 'executing' });
  const taken = changeItem(tables, found, changes, { integration });
  return {
    ...taken,
    detail: detailOf(project, tables, taken),
    worker,
    workplace,
    isResumed: owner !== undefined || earlier !== undefined || carryOf(item) !== undefined,
    takenFrom,
    issueUrl: tables.issues.byId(item.issueId)?.url,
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
