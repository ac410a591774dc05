// One claimed item of an unattended run, from its executor's first try to its end.

import { asRefusal } from '../../base/errors.ts';
import { firstLine } from '../../base/text.ts';
import { commitOf } from '../../git/refs.ts';
import { type Workplace, workplaceOf } from '../../planning/queue/claims.ts';
import { QUICK_EXIT_MS } from '../../planning/queue/patience.ts';
import { isUnfinished } from '../../planning/queue/queue.ts';
import { dollars, type Spend, spendOf, withMore } from '../../planning/queue/spend.ts';
import type { Blame } from '../../planning/queue/submission.ts';
import type { Receipt } from '../../planning/receipt.ts';
import type { Assurance } from '../../proof/proof.ts';
import type { Claimed } from '../claims/claim.ts';
import { changeItem, findItem } from '../claims/items.ts';
import { type Assignment, assignmentFor } from '../claims/next.ts';
import { reflogMarkOf, strayCommits } from '../claims/strays.ts';
import type { Spared } from '../claims/workplace.ts';
import { land } from '../landing/land.ts';
import { Rejection } from '../landing/landing.ts';
import { SetupFailure } from '../worktrees/furnish.ts';
import { slotVariables } from '../worktrees/slots.ts';
import { type AgentResult, runAgent } from './agent.ts';
import { briefFor } from './brief.ts';
import type { Shift } from './shift.ts';

export interface Setback {
  /** The words that a failure is stored under, or else whose trouble it is. */
  kind:
    | 'timeout'
    | 'over_budget'
    | 'blocked'
    | 'executor_failed'
    | 'review_rejected'
    | 'quick-exit'
    | 'interrupted'
    | Blame;
  reason: string;
  assurance?: Assurance;
}

export type Ending = { receipt?: Receipt; spared: Spared } | Setback;

interface Observer {
  report(phase: string): void;
  /** An executor has ended, at once and with an error, or properly. */
  onExit(how: 'quick' | 'proper', startedAt: number): void;
}

const MOST_TRIES = 2;
/** A conflict is no fault of the item's, so resolving one uses up no try, up to a point. */
const MOST_CONFLICTS = 5;
const MENDABLE: Setback['kind'][] = [
  'executor_failed',
  'quick-exit',
  'review_rejected',
  'fault',
  'objection',
  'conflict',
];
const INTERRUPTED: Setback = { kind: 'interrupted', reason: 'The run ended first.' };

const lastWordsOf = ({ lines }: AgentResult): string => ['Its last output:', ...lines.slice(-20)].join('\n');

export class Attempt {
  spend: Spend;
  readonly #shift: Shift;
  readonly #claimed: Claimed;
  readonly #observer: Observer;
  #assignment?: Assignment;
  #workplace: Workplace;
  #leftMs: number;
  #starts = 0;
  #spentUsd = 0;
  #executed?: AgentResult;
  /** Every start so far has ended at once, with an error and no commit. */
  #wasQuick = true;

  constructor(shift: Shift, claimed: Claimed, observer: Observer) {
    this.#shift = shift;
    this.#claimed = claimed;
    this.#observer = observer;
    this.#workplace = claimed.workplace;
    this.#leftMs = shift.options.timeLimitMs;
    this.spend = spendOf(claimed.item);
  }

  async run(): Promise<Ending> {
    const conflicted = new Set<string | undefined>();
    let setback: Setback | undefined;
    for (;;) {
      const earlier = setback;
      const ending = await (earlier?.kind === 'conflict'
        ? this.#shift.inTurn(() => this.#try(earlier))
        : this.#try(earlier));
      if (!('kind' in ending)) return ending;
      const isNewConflict =
        ending.kind === 'conflict' && conflicted.size < MOST_CONFLICTS && !conflicted.has(this.#workplace.finished);
      if (isNewConflict) conflicted.add(this.#workplace.finished);
      // Where `setup` fails there is no assignment, so no executor can start, and no try would ever be used up.
      const mayBeTheCure =
        ending.kind === 'red-base' && this.#assignment && this.#claimed.queue.items.filter(isUnfinished).length === 1;
      const hasTryLeft =
        isNewConflict ||
        this.#starts - conflicted.size < (conflicted.size > 0 && ending.kind === 'conflict' ? 1 : MOST_TRIES);
      if (!hasTryLeft || !(MENDABLE.includes(ending.kind) || mayBeTheCure)) return ending;
      this.#observer.report(`trying again: ${firstLine(ending.reason)}`);
      setback = ending;
    }
  }

  /** The worker is free again as soon as the work is submitted. */
  async #try(setback?: Setback): Promise<Ending> {
    try {
      return (await this.#shift.asWorker(() => this.#work(setback))) ?? (await this.#land());
    } catch (error) {
      return { kind: error instanceof SetupFailure ? 'red-base' : 'error', reason: asRefusal(error).toString() };
    }
  }

  async #work(setback?: Setback): Promise<Setback | undefined> {
    this.#assignment ??= await assignmentFor(this.#shift.project, this.#claimed);
    const { finished } = this.#workplace;
    const isFinished = !setback && finished !== undefined && finished === (await this.#head());
    const failure = isFinished ? undefined : await this.#execute(setback?.reason);
    if (failure) return failure;
    const head = await this.#head();
    await this.#note({ finished: head });
    return this.#shift.options.reviewer && this.#workplace.approved !== head ? this.#review(head) : undefined;
  }

  #head(): Promise<string | undefined> {
    return commitOf(this.#workplace.worktree, 'HEAD');
  }

  async #execute(setback?: string): Promise<Setback | undefined> {
    const [before, startedAt] = [await this.#head(), performance.now()];
    const result = await this.#start('execute', setback);
    if ('kind' in result) return result;
    this.#starts++;
    this.#executed = result;
    for (const { message } of await strayCommits(this.#shift.project, this.#claimed)) this.#shift.tell(message);
    const { options, project } = this.#shift;
    if (result.timedOut)
      return {
        kind: 'timeout',
        reason: `The executor was stopped at the time limit of ${options.timeLimitMs / 60_000} minutes.\n${lastWordsOf(result)}`,
      };
    const isQuick =
      result.exitCode !== 0 &&
      result.blocked === undefined &&
      result.durationMs < QUICK_EXIT_MS &&
      before === (await this.#head());
    this.#wasQuick &&= isQuick;
    this.#observer.onExit(this.#wasQuick ? 'quick' : 'proper', startedAt);
    if (result.blocked !== undefined && project.settings.proof !== 'off')
      return {
        kind: 'blocked',
        reason: `The executor is blocked: ${result.blocked}\n${lastWordsOf(result)}`,
      };
    if (result.exitCode === 0) return undefined;
    return {
      kind: this.#wasQuick ? 'quick-exit' : 'executor_failed',
      reason: `The executor exited with ${result.exitCode}.\n${lastWordsOf(result)}`,
    };
  }

  /** A vendor's agent exits with 0 whatever it thinks, so it must say that it approves. */
  async #review(head?: string): Promise<Setback | undefined> {
    const result = await this.#start('review');
    if ('kind' in result) return result;
    const { exitCode, lines, isVendor } = result;
    const verdict =
      lines.map((line) => /^\W*VERDICT:\W*(approve|reject)\W*$/i.exec(line)?.[1]?.toLowerCase()).findLast(Boolean) ??
      (isVendor ? undefined : 'approve');
    if (exitCode !== 0 || verdict !== 'approve')
      return {
        kind: 'review_rejected',
        reason: [`The review ${exitCode === 0 && !verdict ? 'gave no verdict' : 'rejected the work'}.`, ...lines].join(
          '\n',
        ),
      };
    await this.#note({ approved: head });
    return undefined;
  }

  /** Starts an agent, and again for as long as what stops it is the account's trouble or its share of the run's budget. */
  async #start(role: 'execute' | 'review', setback?: string): Promise<AgentResult | Setback> {
    const shift = this.#shift;
    const { project, options } = shift;
    const assignment = this.#assignment as Assignment;
    const executor = (role === 'review' && options.reviewer) || options.executor;
    const brief = await briefFor(project, role === 'review' ? 'reviewer' : 'executor', assignment, setback);
    const itemCap = project.settings.limits.item_usd || undefined;
    const others = this.#claimed.queue.items.filter(({ status }) => status === 'pending').length;
    let resume = role === 'execute' ? this.#executed?.conversation : undefined;
    while (await shift.mayStart()) {
      const allowance = itemCap && itemCap - this.#spentUsd;
      if (itemCap && (allowance ?? 0) <= 0)
        return {
          kind: 'over_budget',
          reason: `It has cost ${dollars(this.#spentUsd)} without landing, and limits.item_usd is ${itemCap}.`,
        };
      const result = await shift.spending(others, (share) => {
        this.#observer.report(role === 'review' ? `review by ${executor}` : `running ${executor}`);
        return runAgent(project, assignment, {
          ...{
            role,
            executor,
            brief,
            resume,
            env: { ...slotVariables(), GIT_REFLOG_ACTION: reflogMarkOf(this.#claimed) },
          },
          model: executor === options.executor ? options.model : undefined,
          attempt: this.#starts > (role === 'review' ? 1 : 0) ? 2 : 1,
          timeoutMs: role === 'review' ? options.timeLimitMs : this.#leftMs,
          budgetUsd: share && allowance ? Math.min(share, allowance) : (share ?? allowance),
        });
      });
      if (!result) break;
      await this.#account(role, result);
      if (options.signal.aborted) break;
      resume = result.conversation ?? resume;
      if (result.trouble) await shift.meet(result.name, result.trouble);
      else if (!result.isOverBudget || !result.costUsd) {
        shift.gotThrough();
        return result;
      }
      this.#observer.report(result.trouble ? 'waiting, with its work kept' : 'has used its share of the budget');
    }
    return INTERRUPTED;
  }

  async #account(
    role: 'execute' | 'review',
    { name, costUsd, tokens, conversation, denied, durationMs, trouble, exitCode }: AgentResult,
  ): Promise<void> {
    const { options, project } = this.#shift;
    if (role === 'execute' && !trouble) this.#leftMs -= durationMs;
    this.#spentUsd += costUsd ?? 0;
    if (costUsd === undefined && exitCode === 0 && (options.budgetUsd || project.settings.limits.item_usd))
      this.#shift.tell(`The executor ${name} reports no cost, so no budget can hold it.`);
    if (costUsd === undefined && tokens === undefined && !conversation && denied.length === 0) return;
    this.spend = withMore(this.spend, {
      cost_usd: costUsd,
      tokens,
      denied,
      conversation_id: role === 'execute' ? conversation : undefined,
    });
    await project.store.write((tables) => changeItem(tables, findItem(tables, this.#address), { spend: this.spend }));
  }

  get #address(): { queue: string; item: string; worker: string } {
    return { queue: this.#claimed.queue.id, item: this.#claimed.item.id, worker: this.#claimed.worker };
  }

  async #note(changes: Partial<Workplace>): Promise<void> {
    this.#workplace = await this.#shift.project.store.write((tables) => {
      const found = findItem(tables, this.#address);
      const workplace = { ...(workplaceOf(found.item) ?? this.#workplace), ...changes };
      changeItem(tables, found, { workplace });
      return workplace;
    });
  }

  async #land(): Promise<Ending> {
    const { project, options } = this.#shift;
    this.#observer.report('submitted');
    try {
      const approved = options.reviewer ? this.#workplace.approved : undefined;
      const { receipt, rescue_ref, kept } = await land(project, { ...this.#address, approved, byRun: true });
      return { receipt, spared: { rescue_ref, kept } };
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      const { message, advice, blame, assurance } = error;
      const needsItsWords = this.#executed && (blame === 'objection' || /no commit/.test(message));
      // The executor is told how to mend it, but not to land it: that is done for it.
      const reason = [
        message,
        ...(advice.items ?? []),
        advice.next?.replace(/,? then run: pathways .*/, '.'),
        needsItsWords && lastWordsOf(this.#executed as AgentResult),
      ];
      return { kind: blame, reason: reason.filter(Boolean).join('\n'), assurance };
    }
  }
}
