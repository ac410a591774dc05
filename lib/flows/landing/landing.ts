// What landing from a worktree and landing in the user's checkout have in common.

import { type Advice, Refusal } from '../../base/errors.ts';
import { shellWord } from '../../base/text.ts';
import { overlap } from '../../planning/footprint/overlap.ts';
import { DEFAULT_WORKER, type Integration, type Workplace } from '../../planning/queue/claims.ts';
import type { Blame } from '../../planning/queue/submission.ts';
import type { Receipt } from '../../planning/receipt.ts';
import type { Assurance } from '../../proof/proof.ts';
import type { Tables } from '../../store/store.ts';
import type { Detail } from '../claims/detail.ts';
import { type Address, type Found, findItem, refuseOthers } from '../claims/items.ts';
import type { Spared } from '../claims/workplace.ts';
import type { Checked } from '../proof/judge.ts';

export interface LandOptions extends Address {
  /** Check, and land nothing. */
  verifyOnly?: boolean;
  /** Accept commits that change no file. */
  allowEmpty?: boolean;
  /** The executor's own account, kept beside the receipt and believed only if it says that it is blocked. */
  result?: unknown;
  /** The commit that a reviewer approved. */
  approved?: string;
  /** The caller is the `queue run` that holds the claim. */
  byRun?: boolean;
  /** Leave the checks to another process, and stop waiting for them after this long. */
  waitMs?: number;
  dryRun?: boolean;
}

export interface Landing extends Found {
  options: LandOptions;
  worker: string;
  detail: Detail;
  workplace: Workplace;
  integration: Integration;
  startedAt: string;
  log: string;
}

export interface Landed {
  receipt: Receipt;
  spared?: Spared;
}

/** The work does not land as it is. */
export class Rejection extends Refusal {
  readonly blame: Blame;
  /** For an objection, what proof found. */
  readonly assurance?: Assurance;

  constructor(fact: string, advice: Advice, blame: Blame = 'fault', assurance?: Assurance) {
    super(fact, advice);
    this.blame = blame;
    this.assurance = assurance;
  }
}

/** A command about this item, as its worker would type it. */
export function commandFor({ queue, item, worker, options }: Landing, verb: string): string {
  const name = options.queue || options.item.includes(':') ? `${queue.id}:${item.id}` : item.id;
  return `pathways queue ${verb} ${name}${worker === DEFAULT_WORKER ? '' : ` --worker ${shellWord(worker)}`}`;
}

export const retryCommand = (landing: Landing): string =>
  commandFor(landing, landing.options.verifyOnly ? 'verify' : 'done');

export const rejection = (
  landing: Landing,
  why: string,
  items: readonly string[],
  remedy: string,
  blame?: Blame,
): Rejection =>
  new Rejection(
    `${landing.item.id} cannot land: ${why}.`,
    { items, next: `${remedy}, then run: ${retryCommand(landing)}` },
    blame,
  );

export function refuseEmpty(
  landing: Landing,
  commits: readonly string[],
  files: readonly string[],
  clues: readonly string[] = [],
): void {
  const remedy = `Commit the work in ${landing.workplace.worktree}`;
  const { here, start } = landing.workplace;
  const unclaimed = `With no claim, a commit must touch a file of the solution, or end with "Issue-ID: ${landing.item.issueId}".`;
  if (commits.length === 0) throw rejection(landing, 'it has no commit', here && !start ? [unclaimed] : clues, remedy);
  if (files.length === 0 && !landing.options.allowEmpty)
    throw rejection(
      landing,
      'its commits change no file',
      ['If there really is nothing to change, add --allow-empty.'],
      remedy,
    );
}

export function failureRejection(
  landing: Landing,
  { failure, explanation }: Checked,
  where: string,
  { remedy = `Fix it in ${landing.workplace.worktree}, commit`, isBaseRed = false } = {},
): Rejection {
  const why = `${failure?.stage === 'setup' ? '`setup`' : 'a check'} failed on ${where}`;
  if (!isBaseRed) return rejection(landing, why, explanation, remedy);
  const note = `The checks fail on ${landing.integration.branch} without it too, so this may not be its fault.`;
  return rejection(
    landing,
    why,
    [...explanation, note],
    `If it is meant to cure that: ${remedy}. Otherwise tell the user, and wait until the base is mended`,
    'red-base',
  );
}

export function receiptFor(
  landing: Landing,
  facts: Pick<Receipt, 'tree' | 'commit' | 'base' | 'commits' | 'files' | 'commands'> & Assurance,
): Receipt {
  const { worker, integration, detail, startedAt, log } = landing;
  return {
    ...facts,
    branch: integration.branch,
    worker,
    undeclared_files: facts.files.filter(
      (file) =>
        !detail.files.some((declared) => overlap(declared, file, (path) => (path === file ? 'file' : undefined))),
    ),
    started_at: startedAt,
    finished_at: new Date().toISOString(),
    log: facts.commands.length > 0 ? log : undefined,
  };
}

/** Checks take long, and the store is not locked meanwhile, so the claim is looked at again before anything lands. */
export function stillHeld(tables: Tables, { queue, item, worker }: Landing): Found {
  const found = findItem(tables, { queue: queue.id, item: item.id });
  refuseOthers(found, worker);
  if (found.item.status === item.status) return found;
  throw new Refusal(`${item.id} became ${found.item.status} while its checks ran, so this call landed nothing.`, {
    next: `See it with: pathways queue detail ${item.id}`,
  });
}
