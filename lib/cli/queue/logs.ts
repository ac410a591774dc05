import type { Passage } from '../../flows/execution/logs.ts';
import { print } from '../../system/output.ts';
import { verb } from '../command.ts';
import { toggle, word } from '../params.ts';
import { currentProject } from '../project.ts';
import { owner } from './execution.ts';

const NOTHING = 'No executor has run yet. Start them with: pathways queue run';

function headingOf({ queue_id, item_id, role, attempt, executor }: Passage): string {
  const who = `${role === 'review' ? 'review by ' : ''}${executor ?? 'its executor'}`;
  return `${queue_id}:${item_id}, ${who}, try ${attempt}`;
}

function describe(passage: Passage): string {
  const { running, exit_code, lines } = passage;
  const state = running ? ', running' : exit_code ? `, exit ${exit_code}` : '';
  return [headingOf(passage) + state, ...lines.map((line) => `  ${line}`)].join('\n');
}

/** Names the start whenever another one speaks, as `tail -f` does with files. */
function printer(): (passage: Passage) => void {
  let last: string | undefined;
  return (passage) => {
    const speaker = `${passage.log} ${passage.started_at}`;
    const heading = speaker === last ? [] : [`${last ? '\n' : ''}${headingOf(passage)}`];
    last = speaker;
    print([...heading, ...passage.lines.map((line) => `  ${line}`)].join('\n'));
  };
}

export const logs = verb({
  name: 'logs',
  summary: 'Show what each executor did, or is doing',
  details: 'With --follow and --json, it prints one JSON object a line as they come, and {"running":false} at the end.',
  args: { item: word('ITEM', 'An item such as S-1, to show in full. Default: the last lines of each') },
  flags: { queue: owner.queue, follow: toggle('Go on showing new lines until nothing is running', 'f') },
  async run({ item, queue, follow, json }) {
    const { followLogs, readLogs } = await import('../../flows/execution/logs.ts');
    const project = currentProject();
    if (follow) {
      await followLogs(project, { item, queue }, json ? (passage) => print(JSON.stringify(passage)) : printer());
      return { json: { running: false }, text: () => (item ? `No run is at work on ${item}.` : 'Nothing is running.') };
    }
    const passages = await readLogs(project, { item, queue });
    return { json: { logs: passages }, text: () => passages.map(describe).join('\n\n') || NOTHING };
  },
});
