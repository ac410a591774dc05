import { gate, open, report, sync } from '../lib/cli/pr/describe.ts';
import { close, merge, ready } from '../lib/cli/pr/land.ts';
import { review } from '../lib/cli/pr/review.ts';
import { nudge, reply } from '../lib/cli/pr/reviewers.ts';
import { status, watch } from '../lib/cli/pr/standing.ts';
import { script } from '../lib/cli/script.ts';

export default script({
  name: 'pr',
  summary: 'Take the current branch from its gate to a merge',
  commands: [gate, report, open, sync, status, watch, reply, review, nudge, ready, merge, close],
});
