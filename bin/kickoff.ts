import { verb } from '../lib/cli/command.ts';
import { dryRun, required, text, word } from '../lib/cli/params.ts';
import { currentProject } from '../lib/cli/project.ts';
import { script } from '../lib/cli/script.ts';
import { firstBody, workType } from '../lib/cli/shared-flags.ts';
import { fields, lines } from '../lib/cli/table.ts';
import { kickoff } from '../lib/flows/work/kickoff.ts';
import { checkType } from '../lib/planning/work-type.ts';

export default script(
  verb({
    name: 'kickoff',
    summary: 'Give an issue its branch, its worktree and a first ADR',
    details:
      'Runs the `setup` lines of the settings in the new worktree. Run again, it finishes what is left and repeats nothing.',
    args: { issue: required(text('A PID, the id of an issue in the store, or the title of a new one')) },
    flags: { feature: word('DIR', 'The feature folder that the ADR goes in'), body: firstBody, type: workType, dryRun },
    async run(input) {
      const { prTitle, ...result } = await kickoff(currentProject(), input.issue, {
        ...input,
        type: checkType(input.type),
      });
      const { pid, title, branch, base, worktree, adr } = result;
      return {
        json: { ...result, pr: null, pr_title: prTitle, dry_run: input.dryRun },
        text: () =>
          lines(
            `${input.dryRun ? 'Would kick off' : 'Kicked off'} ${pid} ${title}`,
            fields({ branch, base, worktree, adr }),
          ),
      };
    },
  }),
);
