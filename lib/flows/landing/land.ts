import { Refusal } from '../../base/errors.ts';
import { claimOf, DEFAULT_WORKER, integrationOf, receiptOf, workplaceOf } from '../../planning/queue/claims.ts';
import { isLive } from '../../planning/queue/queue.ts';
import type { Receipt } from '../../planning/receipt.ts';
import type { Assurance } from '../../proof/proof.ts';
import { assuranceIn } from '../../proof/wording.ts';
import type { Tables } from '../../store/store.ts';
import { refuseUnlessReady } from '../claims/claim.ts';
import { detailOf } from '../claims/detail.ts';
import { integrationFor, type Standpoint, standpointOf } from '../claims/integration.ts';
import { changeItem, type Found, findItem, hasLapsed, leaseFrom, refuseOthers } from '../claims/items.ts';
import type { Spared } from '../claims/workplace.ts';
import { logFile, type Project } from '../project.ts';
import { refuseUncommitted } from '../worktrees/uncommitted.ts';
import { landHere } from './land-here.ts';
import { type Landing, type LandOptions, Rejection, retryCommand } from './landing.ts';
import { landFromWorktree } from './submit.ts';

export interface Outcome extends Partial<Assurance>, Spared {
  queue_id: string;
  item_id: string;
  issue_id: string;
  status: 'completed' | 'passed' | 'dry-run';
  verified: boolean;
  /** What was run, or in a dry run what would be. */
  commands: string[];
  receipt?: Receipt;
}

/** `queue done` and `queue verify`. An item counts as completed only through here, on Pathways' own evidence. */
export async function land(project: Project, options: LandOptions): Promise<Outcome> {
  const standpoint = await standpointOf(project);
  const held = await project.store.write((tables) => hold(project, tables, options, standpoint), options);
  const ids = { queue_id: held.queue.id, item_id: held.item.id, issue_id: held.item.issueId };
  if (!('detail' in held)) {
    const receipt = receiptOf(held.item);
    return {
      ...ids,
      status: 'completed',
      ...assuranceIn(receipt),
      commands: receipt?.commands.map(({ command }) => command) ?? [],
      receipt,
    };
  }
  const { commands } = held.detail;
  if (options.dryRun) return { ...ids, status: 'dry-run', verified: false, commands };
  const { receipt, spared } = await (held.workplace.here ? landHere : landFromWorktree)(project, held, () =>
    refuseLooseEnds(project, held),
  );
  return {
    ...ids,
    status: options.verifyOnly ? 'passed' : 'completed',
    ...assuranceIn(receipt),
    commands: receipt.commands.map(({ command }) => command),
    receipt,
    ...spared,
  };
}

async function refuseLooseEnds(project: Project, landing: Landing): Promise<void> {
  try {
    await refuseUncommitted(
      project,
      landing.workplace.worktree,
      `${landing.item.id} cannot land`,
      retryCommand(landing),
    );
  } catch (error) {
    throw error instanceof Refusal ? new Rejection(error.message, error.advice) : error;
  }
}

/** Checks that the asker may land the item, and keeps their lease alive while the commands run. A completed item comes back bare. */
function hold(project: Project, tables: Tables, options: LandOptions, standpoint: Standpoint): Landing | Found {
  const found = findItem(tables, options);
  const { queue, item } = found;
  const { worker = DEFAULT_WORKER } = options;
  const lander = receiptOf(item)?.worker ?? worker;
  if (item.status === 'completed' && lander === worker) return found;
  if (item.status === 'completed')
    throw new Refusal(`${item.id} was landed by ${lander} already, so nothing was changed.`, {
      next: `Get another item with: pathways queue next --worker ${worker}`,
    });
  if (!isLive(queue))
    throw new Refusal(`${queue.id} is ${queue.status}, so nothing lands in it.`, {
      next: `Queue the issue anew with: pathways queue add ${item.issueId}`,
    });
  const claim = claimOf(item);
  // Otherwise an executor could land its own work, ahead of the review and of its own exit code.
  if (claim?.process && !options.byRun && !options.verifyOnly && !hasLapsed(claim, tables.now))
    throw new Refusal(`${item.id} belongs to a \`queue run\`, which lands it when its executor exits.`, {
      next: 'If you are that executor, commit your work and exit with 0.',
    });
  refuseOthers(found, worker);

  const earlier = workplaceOf(item);
  if (item.status === 'pending' && earlier?.finished) {
    refuseUnlessReady(project, tables, found);
    const taken = { worker, claimed_at: tables.now, lease_until: leaseFrom(project, tables.now) };
    changeItem(tables, found, { status: 'executing', claim: taken });
    return hold(project, tables, { ...options, queue: queue.id }, standpoint);
  }
  if (item.status !== 'executing') {
    refuseUnlessReady(project, tables, found);
    if (earlier)
      throw new Refusal(`The claim on ${item.id} was released, so it cannot land.`, {
        next: `Claim it again with: pathways queue next ${item.id} --worker ${worker}${earlier.here ? ' --here' : ''}`,
      });
  }
  const integration = (earlier && integrationOf(queue)) ?? integrationFor(queue, standpoint, true);
  const detail = detailOf(project, tables, found);
  const lease_until = leaseFrom(project, tables.now, detail.commands.length * project.settings.limits.check_minutes);
  if (claim) changeItem(tables, found, { claim: { ...claim, lease_until } });
  const workplace = earlier ?? { worktree: standpoint.checkout, branch: integration.branch, here: true };
  return {
    ...found,
    options,
    worker,
    detail,
    workplace,
    integration,
    startedAt: tables.now,
    log: logFile(project, queue.id, item.id),
  };
}
