// What a run leaves to read in the morning: what landed and how well it is proved, what needs a person, what it cost.

import { count, paragraphs, shellWord, shortHash } from '../../base/text.ts';
import { describeSpared } from '../../flows/claims/workplace.ts';
import type { Leftovers } from '../../flows/execution/overview.ts';
import type { RunResult } from '../../flows/execution/run.ts';
import { describeSpend, totalOf } from '../../planning/queue/spend.ts';
import { assuranceIn, caveatsOf, gradeLabel, legendFor, someOf } from '../../proof/wording.ts';
import { lines, table } from '../table.ts';

export function describeRun(
  { items, halt, news }: RunResult,
  { left, to_deliver }: Leftovers,
  wasStopped: boolean,
): string {
  const landed = items.filter(({ status }) => status === 'completed');
  const hasSeveralQueues = new Set([...items, ...left].map(({ queue_id }) => queue_id)).size > 1;
  const nameOf = ({ queue_id, item_id }: { queue_id: string; item_id: string }): string =>
    hasSeveralQueues ? `${queue_id}:${item_id}` : item_id;
  const notesUnder = (notes: (string | false | undefined)[]): string[][] =>
    notes.filter(Boolean).map((note) => ['', '', '', `↳ ${note}`]);
  const spendNotes = (name: string): (string | undefined)[] => {
    const result = items.find((item) => nameOf(item) === name);
    return [result && describeSpend(result), result?.denied && `It was not allowed to run: ${someOf(result.denied)}`];
  };
  const rows = [
    ...landed.flatMap((item) => [
      [nameOf(item), `landed, ${gradeLabel(assuranceIn(item))}`, shortHash(item.commit ?? ''), item.title],
      ...notesUnder([...caveatsOf(assuranceIn(item)), ...spendNotes(nameOf(item))]),
    ]),
    ...left.flatMap((item) => [
      [nameOf(item), item.needs_accept ? 'needs you' : item.state, '', item.title],
      ...notesUnder([item.why, ...spendNotes(nameOf(item))]),
    ]),
  ];
  const toDo = [
    ...left
      .filter(({ needs_accept }) => needs_accept)
      .map(
        (item) =>
          `If ${nameOf(item)} is right as it stands: pathways accept ${shellWord(nameOf(item))} --why "…". If not: pathways queue retry ${shellWord(nameOf(item))}`,
      ),
    left.some(({ state }) => state === 'failed') &&
      'See why one failed with `pathways queue detail <item>`, and reset it with: pathways queue retry <item>',
    items.some(({ denied }) => denied) &&
      'To let executors run more, list the commands under `executor_allow` in .claude/pathways.yml.',
    left.some(({ state }) => state === 'executing') &&
      'Other workers still hold items. If they leave any, run this again.',
    ...to_deliver.map((id) =>
      left.length === 0
        ? `Deliver it with: pathways queue finish ${id}`
        : `Deliver what has landed with: pathways queue finish ${id} --partial`,
    ),
  ];
  const spent = describeSpend(totalOf(items));
  return paragraphs(
    lines(table(rows) || 'There was nothing to do.', ...legendFor(landed.map(assuranceIn))),
    rows.length > 0 &&
      `${count(landed.length, 'item')} landed, and ${left.length} ${left.length === 1 ? 'is' : 'are'} left.${spent && ` Their executors cost ${spent}.`}`,
    lines(...news, ...items.flatMap(describeSpared)),
    wasStopped
      ? 'Stopped. To go on from here: pathways queue run'
      : lines(halt && `The run stopped early. ${halt.reason}\n${halt.next}`, ...toDo),
  );
}
