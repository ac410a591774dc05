import { create, list, status, update } from '../lib/cli/issue/backlog.ts';
import { ccwCommands, ccwFlags } from '../lib/cli/issue/ccw.ts';
import { executionCommands } from '../lib/cli/issue/execution.ts';
import { bind, solution } from '../lib/cli/issue/solutions.ts';
import { body, brief, comment, compact, edit } from '../lib/cli/issue/thread.ts';
import { close, label, pull, say } from '../lib/cli/issue/tracker.ts';
import { script } from '../lib/cli/script.ts';
import queue from './queue.ts';

export default script({
  name: 'issue',
  summary: 'Work with the backlog, and with the thread of a minted issue',
  tolerates: ccwFlags,
  commands: [
    create,
    list,
    status,
    update,
    solution,
    bind,
    body,
    brief,
    comment,
    edit,
    compact,
    say,
    label,
    close,
    pull,
    ...executionCommands,
    ...ccwCommands(queue.command),
  ],
});
