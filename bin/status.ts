import { verb } from '../lib/cli/command.ts';
import { overviewText } from '../lib/cli/overview.ts';
import { toggle } from '../lib/cli/params.ts';
import { currentProject } from '../lib/cli/project.ts';
import { script } from '../lib/cli/script.ts';
import { readOverview } from '../lib/flows/status/overview.ts';

export default script(
  verb({
    name: 'status',
    summary: 'Show the open issues, branches, worktrees, pull requests and queues, and what to do next',
    flags: { all: toggle('Show every row of a long list') },
    async run({ all }) {
      const overview = await readOverview(currentProject());
      return { json: overview, text: () => overviewText(overview, all) };
    },
  }),
);
