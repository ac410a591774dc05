import { count, shortHash } from '../../base/text.ts';
import type { Delivery } from '../../flows/landing/finish.ts';
import { assuranceIn, caveatsOf, describeAcceptance, gradeLabel, legendFor } from '../../proof/wording.ts';
import { verb } from '../command.ts';
import { dryRun, toggle, word } from '../params.ts';
import { currentProject } from '../project.ts';
import { lines, table } from '../table.ts';
import { queueFlag } from './formation.ts';

function outcomeOf(
  { queue_id, how, branch, base, items, pr, pulls, commit = '' }: Delivery,
  isDryRun: boolean,
): string {
  const all = count(items.length, 'item');
  if (how === 'already' || pulls?.length === 0) return `The work of ${queue_id} is on ${base} already.`;
  if (how === 'merge')
    return isDryRun
      ? `Would merge ${branch} into ${base}.`
      : `Merged ${all} into ${base}, which is now at ${shortHash(commit)}.`;
  if (!pulls)
    return isDryRun
      ? `Would push ${branch}, and open a pull request for ${all} against ${base}.`
      : `Delivered ${all} in ${pr}`;
  return lines(
    `${isDryRun ? 'Would open' : 'Delivered in'} ${count(pulls.length, 'pull request')}:`,
    table(
      pulls.map((pull) => [pull.item_id, pull.pr ?? pull.branch, `onto ${pull.base}`]),
      '  ',
    ),
  );
}

function describeDelivery(delivery: Delivery, isDryRun: boolean): string {
  const graded = delivery.items.map(({ item_id, title, receipt }) => ({ item_id, title, ...assuranceIn(receipt) }));
  const unverified = graded.filter(({ grade }) => grade === 'unverified').map(({ item_id }) => item_id);
  const rows = graded.flatMap((item) => [
    [item.item_id, gradeLabel(item), item.title],
    ...caveatsOf(item).map((caveat) => ['', '', `↳ ${caveat}`]),
  ]);
  return lines(
    outcomeOf(delivery, isDryRun),
    table(rows, '  '),
    ...legendFor(graded),
    delivery.accepted && `The items' own commands are not run on the whole. ${describeAcceptance(delivery.accepted)}`,
    unverified.length > 0 && `Unverified, since they had no command to run: ${unverified.join(', ')}`,
  );
}

export const finish = verb({
  name: 'finish',
  summary: 'Deliver what a queue has landed: as a pull request, or by a merge into the base branch',
  details:
    'It first takes in the base, and runs `setup`, `checks` and the commands of every delivered solution on the final tree.',
  args: { id: queueFlag },
  flags: {
    queue: queueFlag,
    merge: toggle('Merge here, even though there is a GitHub remote'),
    base: word('BRANCH', 'Default: the branch that you were on at the first claim'),
    partial: toggle('Deliver what has landed, although some items have not'),
    each: toggle('Open one pull request for each item, stacked where one needs another'),
    dryRun,
  },
  async run(input) {
    const { finishQueue } = await import('../../flows/landing/finish.ts');
    const delivery = await finishQueue(currentProject(), { ...input, queue: input.id ?? input.queue });
    return { json: { ...delivery, dry_run: input.dryRun }, text: () => describeDelivery(delivery, input.dryRun) };
  },
});
