import { firstLine, shortHash } from '../../base/text.ts';
import { processTag } from '../../files/process-tag.ts';
import { type Integration, integrationOf } from '../../planning/queue/claims.ts';
import { type Load, mayClaim } from '../../planning/queue/patience.ts';
import { isLive, isUnfinished } from '../../planning/queue/queue.ts';
import type { Spend } from '../../planning/queue/spend.ts';
import type { Receipt } from '../../planning/receipt.ts';
import type { Assurance } from '../../proof/proof.ts';
import { assuranceIn, gradeLabel } from '../../proof/wording.ts';
import { stopAllJobs } from '../../system/supervise.ts';
import type { Claimed } from '../claims/claim.ts';
import { keepingLease, withPulse } from '../claims/lease.ts';
import { claimOpenItem } from '../claims/next.ts';
import type { Spared } from '../claims/workplace.ts';
import { publishingOf } from '../hosting.ts';
import { takeInBase } from '../landing/base.ts';
import { asLander, tipToLandOn } from '../landing/lander.ts';
import { platformOf } from '../landing/ride.ts';
import { logFile, type Project } from '../project.ts';
import { healthOf } from '../proof/base-health.ts';
import { flakeConcern } from '../proof/judge.ts';
import { inProject } from '../proof/unsealed.ts';
import { Attempt } from './attempt.ts';
import { chooseExecutor } from './executors.ts';
import { bringBackAbandoned, type Fate, Reckoning } from './reckoning.ts';
import { type Halt, type RunOptions, Shift } from './shift.ts';

export interface ItemResult extends Partial<Assurance>, Spend, Spared {
  queue_id: string;
  item_id: string;
  issue_id: string;
  title: string;
  /** An item that is `held` waits for `pathways accept`. One that is `released` keeps its work, and is ready again. */
  status: 'completed' | Fate;
  commit?: string;
  receipt?: Receipt;
  reason?: string;
}

export interface RunResult {
  items: ItemResult[];
  halt?: Halt;
  news: string[];
  /** Some item could not land, through no fault of its own. */
  isIncomplete: boolean;
}

/** How often to look for items that someone else added or freed, while a worker is idle. */
const LOOK_AGAIN_MS = 1000;

/** Works the queue until nothing is left that can start. An item starts as soon as it is ready and a worker is free. */
export async function runQueue(project: Project, options: RunOptions): Promise<RunResult> {
  for (const name of [options.executor, options.reviewer ?? options.executor])
    chooseExecutor(project, name, { role: 'execute', taskCount: 1, commands: [] });
  options.signal.addEventListener('abort', stopAllJobs);
  const process = processTag();
  return withPulse(project, process, async () => {
    const queues = await project.store.write((tables) => {
      bringBackAbandoned(tables);
      return options.queue ? [tables.queues.require(options.queue)] : tables.queues.active();
    });
    for (const queue of queues.filter((each) => isLive(each) && integrationOf(each) && each.items.some(isUnfinished)))
      await takeInBase(project, queue.id, await publishingOf(project));
    return new Run(new Shift(project, options), process).toTheEnd();
  });
}

class Run {
  readonly #shift: Shift;
  readonly #process: string;
  readonly #reckoning: Reckoning;
  /** In the order that they ended. */
  readonly #results = new Map<string, ItemResult>();
  readonly #inFlight = new Set<Promise<void>>();
  /** By queue. */
  readonly #baseChecks = new Map<string, Promise<void>>();
  readonly #workers = new Set<string>();
  #unanswered = 0;
  #claimedSoFar = 0;
  #ended = 0;

  constructor(shift: Shift, process: string) {
    this.#shift = shift;
    this.#process = process;
    this.#reckoning = new Reckoning(shift, process, ({ queue, item }, { reason }) => {
      const result = this.#results.get(`${queue}:${item}`) as ItemResult;
      this.#conclude({ ...result, status: 'failed', reason });
    });
  }

  async toTheEnd(): Promise<RunResult> {
    const shift = this.#shift;
    let isIncomplete = false;
    try {
      await this.#dispatch();
    } finally {
      await Promise.all([...this.#inFlight, ...this.#baseChecks.values()]);
      await platformOf(shift.project).close();
      isIncomplete = await this.#reckoning.close();
    }
    return { items: [...this.#results.values()], halt: shift.halt, news: shift.news, isIncomplete };
  }

  get #load(): Load {
    const { busy, options } = this.#shift;
    const base = this.#unanswered > 0 ? 'unknown' : this.#reckoning.isBaseRed ? 'red' : 'green';
    return { parallel: options.parallel, busy, inFlight: this.#inFlight.size, claimedSoFar: this.#claimedSoFar, base };
  }

  async #dispatch(): Promise<void> {
    const shift = this.#shift;
    for (;;) {
      const endedBefore = this.#ended;
      const isAsking = !shift.isEnding && !shift.isPaused && mayClaim(this.#load);
      if (isAsking && (await this.#claimOne())) continue;
      const isIdle = this.#inFlight.size === 0 && this.#ended === endedBefore && (isAsking || shift.isEnding);
      if ((await this.#reckoning.failQuickExits({ isIdle })) || this.#ended !== endedBefore) continue;
      if (isIdle) return;
      await shift.change(LOOK_AGAIN_MS);
    }
  }

  async #claimOne(): Promise<boolean> {
    const { project, options } = this.#shift;
    // Two containers can have one process id, so the name has the random part of the tag too.
    const stem = `run-${this.#process
      .split('-')
      .slice(1)
      .join('-')
      .replace(/(?<=-\w{4})\w+$/, '')}`;
    let number = 1;
    while (this.#workers.has(`${stem}-${number}`)) number++;
    const claimed = await claimOpenItem(project, {
      queue: options.queue,
      worker: `${stem}-${number}`,
      process: this.#process,
    });
    if (!('item' in claimed)) return false;
    this.#claimedSoFar++;
    this.#workers.add(claimed.worker);
    if (!this.#baseChecks.has(claimed.queue.id)) this.#baseChecks.set(claimed.queue.id, this.#checkBase(claimed));
    const work: Promise<void> = this.#carryOut(claimed).finally(() => {
      this.#inFlight.delete(work);
      this.#ended++;
      this.#shift.changed();
    });
    this.#inFlight.add(work);
    return true;
  }

  /** It runs as the lander, so that the first batch holds all that was submitted meanwhile. */
  async #checkBase({ queue }: Claimed): Promise<void> {
    const shift = this.#shift;
    const { project } = shift;
    const { settings } = project;
    if (settings.checks.length === 0) return;
    const integration = integrationOf(queue) as Integration;
    this.#unanswered++;
    try {
      const { state, failure, explanation } = await asLander(project, async () => {
        const question = {
          commit: await tipToLandOn(project, integration),
          commands: settings.checks,
          fallback: inProject(),
        };
        return healthOf({ project, settings, log: logFile(project, queue.id, 'start') }, question);
      });
      if (state === 'green' && failure) shift.tell(flakeConcern(`${failure.run.command}, on the base,`).message);
      if (state !== 'red') return;
      this.#reckoning.isBaseRed = true;
      const fact = `The base is red already: the checks fail on ${integration.tip ? integration.branch : (integration.base ?? integration.branch)} before this run has changed anything. Items go one at a time, since one may be the cure.`;
      shift.tell([fact, ...explanation.map((line) => `  ${line}`)].join('\n'));
    } catch {
      // Whatever kept the checks from running will meet the first landing too, which reports it.
    } finally {
      this.#unanswered--;
      shift.changed();
    }
  }

  async #carryOut(claimed: Claimed): Promise<void> {
    const { project, options } = this.#shift;
    const { queue_id, item_id, issue_id, title } = claimed.detail;
    const address = { queue: queue_id, item: item_id, worker: claimed.worker };
    let hasWorker = true;
    const freeName = (): void => {
      if (hasWorker) this.#workers.delete(claimed.worker);
      hasWorker = false;
    };
    const attempt = new Attempt(this.#shift, claimed, {
      report(phase) {
        if (phase === 'submitted') freeName();
        options.onProgress({ item: item_id, title, phase, hasEnded: false });
      },
      onExit: (how, startedAt) => this.#reckoning.noteExit(address, how, startedAt),
    });
    const ending = await keepingLease(project, address, () => attempt.run());
    freeName();
    const facts = { queue_id, item_id, issue_id, title, ...attempt.spend };
    if ('kind' in ending) {
      const status = await this.#reckoning.settle(address, ending);
      return this.#conclude({
        ...facts,
        status,
        ...ending.assurance,
        reason: options.signal.aborted ? undefined : ending.reason,
      });
    }
    const { receipt, spared } = ending;
    this.#conclude({
      ...facts,
      status: 'completed',
      ...assuranceIn(receipt),
      commit: receipt?.commit,
      receipt,
      ...spared,
    });
    await this.#reckoning.noteLanding();
  }

  #conclude(result: ItemResult): void {
    const { queue_id, item_id, title, status, commit = '', reason = '' } = result;
    this.#results.delete(`${queue_id}:${item_id}`);
    this.#results.set(`${queue_id}:${item_id}`, result);
    const phases = {
      completed: `landed as ${shortHash(commit)}, ${gradeLabel(assuranceIn(result))}`,
      failed: `failed: ${firstLine(reason)}`,
      held: `waits for a person: ${firstLine(reason)}`,
      released: 'stopped, with its work kept',
    };
    this.#shift.options.onProgress({ item: item_id, title, phase: phases[status], hasEnded: true });
  }
}
