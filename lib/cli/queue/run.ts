import { UsageError } from '../../base/errors.ts';
import { count, shellWord, shortHash } from '../../base/text.ts';
import type { Leftovers, PlannedItem } from '../../flows/execution/overview.ts';
import type { ItemResult } from '../../flows/execution/run.ts';
import { assuranceIn, caveatsOf, describeAcceptance, gradeLabel, legendFor } from '../../proof/wording.ts';
import { verb } from '../command.ts';
import { dryRun, integer, optionalWord, toggle, word } from '../params.ts';
import { currentProject } from '../project.ts';
import { fields, lines, table } from '../table.ts';
import { owner } from './execution.ts';
import { queueFlag } from './formation.ts';

const DEFAULT_PARALLEL = 3;

function describePlan(items: readonly PlannedItem[], parallel: number): string {
  const described = items.map(({ item_id, title, after, setup, executor, reviewer, commands }) =>
    lines(
      `\n${item_id} ${title}`,
      fields({
        starts: after.length > 0 ? `after ${after.join(', ')}` : 'at once',
        setup: setup.join(' · '),
        executor: executor.map(shellWord).join(' '),
        reviewer: reviewer?.map(shellWord).join(' '),
        'must pass': commands.join(' · ') || 'nothing, so it is unverified',
      }),
    ),
  );
  return lines(`Would work ${count(items.length, 'item')}, up to ${parallel} at a time.`, ...described);
}

function describeRun(results: readonly ItemResult[], { left, to_deliver }: Leftovers, wasStopped: boolean): string {
  const landed = results.filter(({ status }) => status === 'completed');
  const hasSeveralQueues = new Set([...results, ...left].map(({ queue_id }) => queue_id)).size > 1;
  const nameOf = (queue: string, item: string): string => (hasSeveralQueues ? `${queue}:${item}` : item);
  const rows = [
    ...landed.flatMap(({ queue_id, item_id, receipt, commit, title }) => [
      [nameOf(queue_id, item_id), `landed, ${gradeLabel(assuranceIn(receipt))}`, commit && shortHash(commit), title],
      ...caveatsOf(assuranceIn(receipt)).map((caveat) => ['', '', '', `↳ ${caveat}`]),
    ]),
    ...left.flatMap(({ queue_id, item_id, state, title, why }) => [
      [nameOf(queue_id, item_id), state, '', title],
      ...(why ? [['', '', '', `↳ ${why}`]] : []),
    ]),
  ];
  const hasFailed = left.some(({ state }) => state === 'failed');
  return lines(
    table(rows) || 'There was nothing to do.',
    ...legendFor(landed.map(({ receipt }) => assuranceIn(receipt))),
    ...results.map(({ rescue_ref }) => rescue_ref && `Work that did not land is kept at ${rescue_ref}.`),
    wasStopped && 'Stopped. To go on from here: pathways queue run',
    !wasStopped &&
      hasFailed &&
      'See why one failed with `pathways queue detail <item>`, and reset it with: pathways queue retry <item>',
    !wasStopped &&
      left.some(({ state }) => state === 'executing') &&
      'Other workers still hold items. If they leave any, run this again.',
    ...(left.length === 0 ? to_deliver.map((id) => `Deliver it with: pathways queue finish ${id}`) : []),
  );
}

export const run = verb({
  name: 'run',
  summary: 'Work the queue unattended',
  details:
    "Starts executors, and runs the project's `setup` and `checks` and each solution's commands. Ctrl-C stops it; running it again resumes.",
  flags: {
    parallel: integer(`How many items at a time. Default: ${DEFAULT_PARALLEL}`),
    executor: word('NAME', 'claude (the default), codex, gemini, auto, or one from the settings'),
    review: optionalWord('NAME', 'Have each item reviewed before it lands, by this executor or else the same one'),
    timeout: word('MINUTES', 'The time limit for one item. Default: limits.item_minutes'),
    queue: owner.queue,
    dryRun: toggle('Show the schedule and every command that would run'),
  },
  async run({ parallel = DEFAULT_PARALLEL, executor = 'claude', review, timeout, queue, dryRun }) {
    const project = currentProject();
    const minutes = Number(timeout ?? project.settings.limits.item_minutes);
    if (!(minutes > 0)) throw new UsageError(`--timeout should be a number of minutes, not "${timeout}".`);
    const options = {
      queue,
      parallel,
      executor,
      reviewer: review === '' ? executor : review,
      timeLimitMs: minutes * 60_000,
    };
    const { leftovers, planRun } = await import('../../flows/execution/overview.ts');
    if (dryRun) {
      const items = await project.store.read((tables) => planRun(project, tables, options));
      return { json: { dry_run: true, parallel, items }, text: () => describePlan(items, parallel) };
    }

    const [{ runQueue }, { progressDisplay }] = await Promise.all([
      import('../../flows/execution/run.ts'),
      import('./progress.ts'),
    ]);
    const [stop, display] = [new AbortController(), progressDisplay()];
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => stop.abort());
    const items = await runQueue(project, { ...options, signal: stop.signal, onProgress: display.show }).finally(
      display.close,
    );
    const rest = await project.store.read((tables) => leftovers(project, tables, queue));
    const failed =
      stop.signal.aborted ||
      items.some(({ status }) => status === 'failed') ||
      rest.left.some(({ state }) => state === 'failed' || state === 'blocked');
    return {
      json: { items, ...rest, stopped: stop.signal.aborted },
      text: () => describeRun(items, rest, stop.signal.aborted),
      failed,
    };
  },
});

export const finish = verb({
  name: 'finish',
  summary: 'Deliver what a queue has landed: as a pull request, or by a merge into the base branch',
  details: 'It first runs `setup`, `checks` and the commands of every delivered solution on the final tree.',
  args: { id: queueFlag },
  flags: {
    queue: queueFlag,
    merge: toggle('Merge here, even though there is a GitHub remote'),
    base: word('BRANCH', 'Default: the branch that you were on at the first claim'),
    partial: toggle('Deliver what has landed, although some items have not'),
    dryRun,
  },
  async run(input) {
    const delivery = await (await import('../../flows/landing/finish.ts')).finishQueue(currentProject(), {
      ...input,
      queue: input.id ?? input.queue,
    });
    const { queue_id, how, branch, base, items, pr, commit } = delivery;
    const graded = items.map(({ item_id, title, receipt }) => ({ item_id, title, ...assuranceIn(receipt) }));
    const unverified = graded.filter(({ grade }) => grade === 'unverified').map(({ item_id }) => item_id);
    const rows = graded.flatMap((item) => [
      [item.item_id, gradeLabel(item), item.title],
      ...caveatsOf(item).map((caveat) => ['', '', `↳ ${caveat}`]),
    ]);
    const outcomes = {
      already: `The work of ${queue_id} is on ${base} already.`,
      merge: input.dryRun
        ? `Would merge ${branch} into ${base}.`
        : `Merged ${count(items.length, 'item')} into ${base}, which is now at ${commit && shortHash(commit)}.`,
      'pull-request': input.dryRun
        ? `Would push ${branch}, and open a pull request for ${count(items.length, 'item')} against ${base}.`
        : `Delivered ${count(items.length, 'item')} in ${pr}`,
    };
    return {
      json: { ...delivery, dry_run: input.dryRun },
      text: () =>
        lines(
          outcomes[how],
          table(rows, '  '),
          ...legendFor(graded),
          delivery.accepted &&
            `The items' own commands are not run on the whole. ${describeAcceptance(delivery.accepted)}`,
          unverified.length > 0 && `Unverified, since they had no command to run: ${unverified.join(', ')}`,
        ),
    };
  },
});
