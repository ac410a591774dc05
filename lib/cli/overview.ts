import { groupBy } from '../base/collections.ts';
import { paragraphs, truncate } from '../base/text.ts';
import type { BranchRow, Overview, PullRow } from '../flows/status/overview.ts';
import type { QueueProgress } from '../flows/status/queues.ts';
import { meaningOf } from '../proof/wording.ts';
import { lines, table } from './table.ts';

const MAX_ROWS = 25;

const pullText = (pull?: PullRow): string | undefined => pull && `#${pull.number} ${pull.state}`;

export function overviewText({ issues, branches, other_pulls, queues, next }: Overview, all: boolean): string {
  const section = (title: string, rows: (string | undefined)[][]): string | false =>
    rows.length > 0 &&
    lines(
      title,
      table(all ? rows : rows.slice(0, MAX_ROWS), '  '),
      !all && rows.length > MAX_ROWS && `  and ${rows.length - MAX_ROWS} more, shown by --all`,
    );
  const queueText = ({ id, items }: QueueProgress): string => {
    const counts = [...groupBy(items, ({ state }) => state)].map(([state, group]) => `${group.length} ${state}`);
    const proved = items.filter(({ grade }) => grade === 'proved').length;
    const title = `Queue ${id}: ${counts.join(', ') || 'empty'}${proved > 0 ? `; ${proved} proved by a test that fails without the change` : ''}`;
    const notable = items.filter(({ state, why }) => all || (state === 'completed' ? why : state !== 'waiting'));
    return (
      section(
        title,
        notable.map((item) => [item.id, item.state, item.issue_id, item.why ?? (item.grade && meaningOf(item.grade))]),
      ) || title
    );
  };
  const branchOf = (pid?: string): BranchRow | undefined => branches.find((row) => pid && row.pid === pid);
  const busyFirst = issues.toSorted((a, b) => Number(!branchOf(a.pid)) - Number(!branchOf(b.pid)));
  return paragraphs(
    section(
      'Open issues',
      busyFirst.map(({ id, pid, state, title }) => [pid ?? id, state.replaceAll('_', ' '), truncate(title, 100)]),
    ),
    section(
      'Branches',
      branches.map(({ branch, pid, pull, worktree }) => [branch, pid, pullText(pull), worktree]),
    ),
    section(
      'Other pull requests',
      other_pulls.map((pull) => [pullText(pull), truncate(pull.title, 100)]),
    ),
    ...queues.map(queueText),
    `${next.reason} Next: ${next.command}`,
  );
}
