import { count, shellWord, shortHash } from '../../base/text.ts';
import type { Detail } from '../../flows/claims/detail.ts';
import type { Outcome } from '../../flows/landing/land.ts';
import type { LandOptions } from '../../flows/landing/landing.ts';
import { describeGuidance } from '../../planning/context/guidelines.ts';
import { DEFAULT_WORKER } from '../../planning/queue/claims.ts';
import { describeSpend } from '../../planning/queue/spend.ts';
import { assuranceIn, assuranceLines, concernLines, gradeLabel, someOf } from '../../proof/wording.ts';
import { type Result, verb } from '../command.ts';
import { describeDecisions } from '../decisions.ts';
import { brief, dryRun, integer, json, required, text, toggle, word } from '../params.ts';
import { currentProject } from '../project.ts';
import { fields, lines } from '../table.ts';

// `queue dag` shares this script and is called far more often, so each flow loads when it is needed.
const failures = () => import('../../flows/claims/failure.ts');

export const item = required(word('ITEM', 'An item such as S-1, or QUEUE:S-1'));
export const owner = {
  worker: word('W', 'Your name, the same in every call about an item'),
  queue: word('QID', 'The queue. Default: the active ones'),
};
const force = toggle("Do it even though it is another worker's item");
const RUNS_COMMANDS = "Runs the project's `setup` and `checks`, and the solution's test and regression commands.";

function describeDetail(detail: Detail, ...closing: (string | false | undefined)[]): string {
  const {
    item_id,
    queue_id,
    issue_id,
    solution_id,
    title,
    status,
    worker,
    worktree,
    integration_branch,
    commands,
    adrs,
    more_adrs,
    receipt,
    earlier_failures,
  } = detail;
  const state = receipt ? `${status} as ${shortHash(receipt.commit)}, ${gradeLabel(assuranceIn(receipt))}` : status;
  return lines(
    `${item_id} ${title}`,
    fields({
      queue: queue_id,
      issue: issue_id,
      solution: solution_id,
      status: state,
      worker,
      worktree,
      held: detail.held,
      cost: describeSpend(detail),
      conversation: detail.conversation_id,
      denied: detail.denied?.join(' · '),
      'lands on': integration_branch,
      'must pass': commands.join(' · ') || 'nothing, so it is unverified',
    }),
    ...(receipt ? assuranceLines(assuranceIn(receipt)) : concernLines(detail.concerns ?? [])),
    `\n${JSON.stringify(detail.solution, null, 2)}`,
    adrs.length > 0 && `\nDecisions that govern these files:\n${describeDecisions(adrs, { omitted: more_adrs })}`,
    describeGuidance(detail).replace(/^(?=.)/, '\n'),
    earlier_failures.length > 0 && `\nEarlier failures:\n${JSON.stringify(earlier_failures.slice(-3), null, 2)}`,
    ...closing,
  );
}

export const next = verb({
  name: 'next',
  summary: 'Claim the best ready item, or resume your own, and get its solution and worktree',
  details: 'Runs the `setup` lines of the settings in a new worktree.',
  args: { item: word('ITEM', 'A particular item') },
  flags: { ...owner, here: toggle('Work in this checkout, and land on its branch'), brief, dryRun },
  async run(input) {
    const next = await (await import('../../flows/claims/next.ts')).nextItem(currentProject(), input);
    if (!('item_id' in next)) return { json: { status: 'empty', ...next }, text: () => next.message };
    const { queue_id, item_id, issue_id, worker, worktree, resumed } = next;
    if (input.brief) return { json: { queue_id, item_id, issue_id, worker, worktree, resumed } };
    const done = `pathways queue done ${next.item_id}${next.worker === DEFAULT_WORKER ? '' : ` --worker ${shellWord(next.worker)}`}`;
    return {
      json: next,
      text: () =>
        describeDetail(
          next,
          next.resume_note && `\n${next.resume_note}`,
          `\nCommit the work in ${next.worktree}, then run: ${done}`,
        ),
    };
  },
});

export const detail = verb({
  name: 'detail',
  summary: "Show an item's solution, state and receipt, changing nothing",
  args: { item },
  flags: owner,
  async run(input) {
    const project = currentProject();
    const [{ detailOf, withAdrs }, { findItem }] = await Promise.all([
      import('../../flows/claims/detail.ts'),
      import('../../flows/claims/items.ts'),
    ]);
    const found = await withAdrs(
      project,
      await project.store.read((tables) => detailOf(project, tables, findItem(tables, input))),
    );
    return { json: found, text: () => describeDetail(found) };
  },
});

async function describeOutcome({ item_id, status, commands, receipt, ...spared }: Outcome): Promise<string> {
  if (status === 'dry-run')
    return lines(
      `Would merge ${item_id} and run ${count(commands.length, 'command')} on the result:`,
      ...commands.map((command) => `  ${command}`),
    );
  if (!receipt) return `${item_id} is completed already, with no receipt, so it is unverified.`;
  const evidence =
    commands.length > 0
      ? `${count(commands.length, 'command')} passed on tree ${shortHash(receipt.tree)}${receipt.verified ? '' : ', but it is unverified'}`
      : 'unverified, since there was no command to run';
  return lines(
    status === 'passed'
      ? `${item_id} would land: ${evidence}.`
      : `${item_id} landed on ${receipt.branch} as ${shortHash(receipt.commit)}: ${evidence}.`,
    ...assuranceLines(assuranceIn(receipt)).slice(commands.length > 0 ? 0 : 1),
    !!receipt.shared_with?.length && `It shared that run of the checks with ${someOf(receipt.shared_with)}.`,
    receipt.undeclared_files.length > 0 && `Touched, but not in its solution: ${receipt.undeclared_files.join(', ')}`,
    ...(await import('../../flows/claims/workplace.ts')).describeSpared(spared),
  );
}

export async function landAndDescribe(options: LandOptions): Promise<Result> {
  const outcome = await (await import('../../flows/landing/land.ts')).land(currentProject(), options);
  const described = await describeOutcome(outcome);
  return { json: outcome, text: () => described };
}

export const allowEmpty = toggle('Accept commits that change no file');

export const verify = verb({
  name: 'verify',
  summary: 'Merge and check an item as `done` does, without landing it',
  details: RUNS_COMMANDS,
  args: { item },
  flags: { ...owner, allowEmpty, dryRun },
  run: (input) => landAndDescribe({ ...input, verifyOnly: true }),
});

export const done = verb({
  name: 'done',
  summary: 'Land an item, if its checks pass on the merged tree and its tasks are done',
  details: RUNS_COMMANDS,
  args: { item },
  flags: {
    ...owner,
    result: json("The executor's own account, kept beside the receipt"),
    allowEmpty,
    wait: integer(
      'Leave the checks to a process of their own, and stop waiting after this many seconds. Running it again waits on',
      0,
    ),
    dryRun,
  },
  run: ({ wait, ...input }) => landAndDescribe({ ...input, waitMs: wait === undefined ? undefined : wait * 1000 }),
});

export async function failAndDescribe(
  input: { item: string; queue?: string; worker?: string; force?: boolean; dryRun: boolean },
  reason: string,
): Promise<Result> {
  const [project, { failItem }] = [currentProject(), await failures()];
  const { queue, item, blocks } = await project.store.write(
    (tables) => failItem(project, tables, input, reason),
    input,
  );
  return {
    json: { queue_id: queue.id, item_id: item.id, issue_id: item.issueId, status: 'failed', blocks },
    text: () =>
      lines(
        `${item.id} ${input.dryRun ? 'would fail' : 'failed'}, with the reason in the feedback of ${item.issueId}.`,
        blocks.length > 0 && `That blocks ${blocks.join(', ')}.`,
        `Its work is kept. To try again, as it is or after a new plan: pathways queue retry ${item.id}`,
      ),
  };
}

export const fail = verb({
  name: 'fail',
  summary: 'Give up on an item, and tell the next planner why',
  args: { item },
  flags: {
    reason: required(text('What went wrong: text, or JSON with task_id, error_type and message')),
    ...owner,
    force,
    dryRun,
  },
  run: (input) => failAndDescribe(input, input.reason),
});

export const release = verb({
  name: 'release',
  summary: 'Let go of a claim, so that another worker goes on from the work so far',
  args: { item },
  flags: { ...owner, force, dryRun },
  async run(input) {
    const { releaseItem } = await failures();
    const { queue, item } = await currentProject().store.write((tables) => releaseItem(tables, input), input);
    return {
      json: { queue_id: queue.id, item_id: item.id, status: 'pending' },
      text: () => `${input.dryRun ? 'Would release' : 'Released'} ${item.id}.`,
    };
  },
});

export const fresh = toggle('Start over from the integration branch. The work so far is kept under a rescue ref');

export async function retryAndDescribe(options: {
  item?: string;
  issue?: string;
  queue?: string;
  fresh: boolean;
  dryRun: boolean;
}): Promise<Result> {
  const result = await (await failures()).retryItems(currentProject(), options);
  const { describeSpared } = await import('../../flows/claims/workplace.ts');
  const ids = result.retried.map(({ item_id }) => item_id).join(', ');
  return {
    json: result,
    text: () =>
      lines(
        ids ? `${options.dryRun ? 'Would reset' : 'Reset'} ${ids}.` : 'No item has failed.',
        ...[
          ...result.rescue_refs.map((rescue_ref) => ({ rescue_ref })),
          ...result.kept.map((kept) => ({ kept })),
        ].flatMap(describeSpared),
      ),
  };
}

export const retry = verb({
  name: 'retry',
  summary: 'Reset failed items, keeping their history',
  args: { item: word('ITEM', 'Only this one') },
  flags: { ...owner, fresh, dryRun },
  run: retryAndDescribe,
});
