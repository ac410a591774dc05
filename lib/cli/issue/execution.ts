// CCW's execution verbs. They work in the current checkout, and two of them report in JSON whatever happens.
import { Refusal, UsageError } from '../../base/errors.ts';
import { asObject, tryParseJson } from '../../base/json.ts';
import { type Verb, verb } from '../command.ts';
import { dryRun, text, toggle, word } from '../params.ts';
import { currentProject, warn } from '../project.ts';
import {
  allowEmpty,
  detail,
  failAndDescribe,
  fresh,
  item,
  landAndDescribe,
  next,
  owner,
  retryAndDescribe,
} from '../queue/execution.ts';

/** CCW's prompts read `status: "error"` from standard output, and stop at any exit code but 0. */
function reportingInJson(original: Verb, adapt: (input: Record<string, unknown>) => Promise<unknown>): Verb {
  return {
    ...original,
    async run(input) {
      try {
        return { json: await adapt(input) };
      } catch (error) {
        if (!(error instanceof Refusal) || /^The solution .* is missing/.test(error.message)) throw error;
        return { json: { status: 'error', message: error.toString() } };
      }
    },
  };
}

const nextHere = reportingInJson(
  {
    ...next,
    summary: 'Claim the best ready item, to work on in this checkout',
    details: undefined,
    flags: { ...owner, dryRun },
  },
  async (input) => {
    const { status, ...rest } = asObject((await next.run({ ...input, here: true, brief: false })).json);
    if (status !== 'empty') return rest;
    const { queue: named } = input;
    const ended =
      typeof named === 'string' && (await currentProject().store.read(({ queues }) => queues.require(named).status));
    return { status: ended === 'completed' || ended === 'failed' ? ended : status, ...rest };
  },
);

const reason = text('What went wrong: text, or JSON with task_id, error_type and message');
const NO_REASON = 'No reason was given.';

const done = verb({
  name: 'done',
  aliases: ['complete'],
  summary: 'Complete an item, if its checks pass; with --fail, give up on it',
  details: "Runs the project's `checks`, and the solution's test and regression commands.",
  args: { item },
  flags: {
    ...owner,
    result: text("The executor's own account, kept beside the receipt", 'JSON'),
    fail: toggle('Give up on it instead'),
    reason,
    allowEmpty,
    dryRun,
  },
  run(input) {
    if (input.fail) return failAndDescribe(input, input.reason ?? NO_REASON);
    if (input.reason !== undefined) throw new UsageError('--reason goes with --fail.');
    const parsed = tryParseJson(input.result ?? '');
    if (input.result !== undefined && parsed === undefined) warn('--result is not valid JSON, so it is kept as text.');
    return landAndDescribe({ ...input, result: parsed ?? input.result });
  },
});

const fail = verb({
  name: 'fail',
  summary: 'Give up on an item, and tell the next planner why',
  args: { item },
  flags: { reason, ...owner, dryRun },
  run: (input) => failAndDescribe(input, input.reason ?? NO_REASON),
});

const retry = verb({
  name: 'retry',
  summary: 'Reset the failed items of an issue, or of all',
  args: { issue: word('ID', 'Only the items of this issue') },
  flags: { queue: owner.queue, fresh, dryRun },
  run: retryAndDescribe,
});

export const executionCommands: Verb[] = [
  nextHere,
  reportingInJson(detail, async (input) => (await detail.run(input)).json),
  done,
  fail,
  retry,
];
