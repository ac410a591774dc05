import { verb } from '../lib/cli/command.ts';
import { dryRun, words } from '../lib/cli/params.ts';
import { currentProject } from '../lib/cli/project.ts';
import { script } from '../lib/cli/script.ts';
import { clean, describeCleaning } from '../lib/flows/work/clean.ts';

export default script(
  verb({
    name: 'clean',
    summary: 'Remove the worktrees whose work is merged, and say why the others stay',
    args: { branches: words('BRANCH', 'Look only at these branches') },
    flags: { dryRun },
    async run({ branches, dryRun }) {
      const cleaning = await clean(currentProject(), { dryRun, only: branches });
      return { json: cleaning, text: () => describeCleaning(cleaning) };
    },
  }),
);
