import { asRefusal, UsageError } from '../../base/errors.ts';
import { count, shellWord } from '../../base/text.ts';
import { writeText } from '../../files/write.ts';
import type { PlannedItem } from '../../flows/execution/overview.ts';
import { logFile, type Project } from '../../flows/project.ts';
import { totalOf } from '../../planning/queue/spend.ts';
import { type Result, verb } from '../command.ts';
import { dryRun, integer, optionalWord, toggle, word } from '../params.ts';
import { currentProject } from '../project.ts';
import { fields, lines } from '../table.ts';
import { owner } from './execution.ts';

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

function amountOf(flag: string, unit: string, typed: string | number): number {
  const amount = Number(String(typed).replace(/^\$/, ''));
  if (amount > 0 && Number.isFinite(amount)) return amount;
  throw new UsageError(`${flag} should be a number of ${unit}, not "${typed}".`);
}

async function detach(
  project: Project,
  { executor, reviewer, queue }: { executor: string; reviewer?: string; queue?: string },
): Promise<Result> {
  const [{ chooseExecutor }, { startDetached }, { lastingFolder }] = await Promise.all([
    import('../../flows/execution/executors.ts'),
    import('../../system/detach.ts'),
    import('../../flows/execution/home.ts'),
  ]);
  for (const name of [executor, reviewer ?? executor])
    chooseExecutor(project, name, { role: 'execute', taskCount: 1, commands: [] });
  const log = logFile(project, `run-${new Date().toISOString().replace(/\D/g, '').slice(0, 14)}`);
  const args = process.argv.slice(2).filter((arg) => arg !== '--detach' && arg !== '--json');
  const pid = await startDetached(args, await lastingFolder(project, queue), log);
  return {
    json: { detached: true, pid, log },
    text: () =>
      lines(
        `The run goes on by itself, as process ${pid}. Its progress, and at the end its report, are in ${log}`,
        'Watch it with `pathways queue logs --follow` or `pathways board`.',
        `To stop it, keeping all work: kill ${pid}`,
      ),
  };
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
    model: word('NAME', "The executor's model. Default: its own"),
    budget: word('USD', 'The most that executors may cost in this run'),
    timeout: word('MINUTES', 'The time limit for one item. Default: limits.item_minutes'),
    queue: owner.queue,
    detach: toggle('Return at once, and let the run outlive this terminal or conversation'),
    dryRun: toggle('Show the schedule and every command that would run'),
  },
  async run({
    parallel = DEFAULT_PARALLEL,
    executor = 'claude',
    review,
    model,
    budget,
    timeout,
    queue,
    dryRun,
    ...flags
  }) {
    const project = currentProject();
    const options = {
      ...{ queue, parallel, executor, model },
      reviewer: review === '' ? executor : review,
      budgetUsd: budget === undefined ? undefined : amountOf('--budget', 'dollars', budget),
      timeLimitMs: amountOf('--timeout', 'minutes', timeout ?? project.settings.limits.item_minutes) * 60_000,
    };
    const { leftovers, planRun } = await import('../../flows/execution/overview.ts');
    if (dryRun) {
      const items = await project.store.read((tables) => planRun(project, tables, options));
      return { json: { dry_run: true, parallel, items }, text: () => describePlan(items, parallel) };
    }
    if (flags.detach) {
      // A run that would end at once says so here, and not in a log that is read the next morning.
      const { left } = await project.store.read((tables) => leftovers(project, tables, queue));
      if (left.length > 0) return detach(project, options);
    }

    const [{ runQueue }, { notify }, { progressDisplay }, { describeRun }] = await Promise.all([
      import('../../flows/execution/run.ts'),
      import('../../flows/execution/notify.ts'),
      import('./progress.ts'),
      import('./report.ts'),
    ]);
    const [stop, display] = [new AbortController(), progressDisplay()];
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => stop.abort());
    const result = await runQueue(project, {
      ...options,
      signal: stop.signal,
      onProgress: display.show,
      onNews: display.announce,
    })
      .finally(display.close)
      .catch(async (error) => {
        if (!stop.signal.aborted) await notify(project, 'needs-person', `The run could not go on. ${asRefusal(error)}`);
        throw error;
      });
    const { items, halt, news, isIncomplete } = result;
    const stopped = stop.signal.aborted;
    const rest = await project.store.read((tables) => leftovers(project, tables, queue));
    const report = describeRun(result, rest, stopped);
    if (items.length > 0) writeText(logFile(project, 'last-run'), `${report}\n`);
    if (!stopped) await notify(project, 'ended', report);
    const isStuck =
      items.some(({ status }) => status === 'failed') ||
      rest.left.some(({ state }) => state === 'failed' || state === 'blocked');
    return {
      json: { items, ...rest, stopped, halt, news, ...totalOf(items) },
      text: () => report,
      failed: stopped || isStuck || isIncomplete || (halt !== undefined && rest.left.length > 0),
    };
  },
});

export const land = verb({
  name: 'land',
  summary: 'Work the train until nothing is submitted',
  details:
    "`done` and `run` do this by themselves. It runs the project's `setup` and `checks`, and the solutions' commands.",
  flags: { dryRun },
  async run({ dryRun }) {
    const project = currentProject();
    const [{ submittedItems }, { landAllSubmitted }] = await Promise.all([
      import('../../flows/landing/cars.ts'),
      import('../../flows/landing/lander.ts'),
    ]);
    const submitted = await project.store.read((tables) =>
      submittedItems(tables).map(({ queue, item }) => `${queue.id}:${item.id}`),
    );
    if (!dryRun && submitted.length > 0) await landAllSubmitted(project);
    const done = `${dryRun ? 'Would take' : 'Took'} ${submitted.join(', ')} through the train. See the outcome with: pathways queue dag`;
    return {
      json: { submitted, dry_run: dryRun },
      text: () => (submitted.length > 0 ? done : 'Nothing is submitted.'),
    };
  },
});
