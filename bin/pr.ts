import { gate, open, report, sync } from '../lib/cli/pr/describe.ts';
import { script } from '../lib/cli/script.ts';

export default script({
  name: 'pr',
  summary: "Take the current branch's pull request from the gate to a merge",
  commands: [gate, report, open, sync],
});
