import { UsageError } from '../lib/base/errors.ts';
import { verb } from '../lib/cli/command.ts';
import { text, word } from '../lib/cli/params.ts';
import { projectFor, repo } from '../lib/cli/repo.ts';
import { script } from '../lib/cli/script.ts';
import { firstBody, kickoffFlags, presentKickoff } from '../lib/cli/work.ts';
import { findOrMint } from '../lib/flows/thread/mint.ts';
import { kickoff, retrofit } from '../lib/flows/work/kickoff.ts';

export default script(
  verb({
    name: 'kickoff',
    summary: 'Give an issue its branch, worktree and first ADR, and on GitHub a draft pull request',
    details:
      'Runs the `setup` lines of the settings in the new worktree. Run again, it finishes what is left and repeats nothing.',
    args: { issue: text('A PID, the id of an issue in the store, or the title of a new one') },
    flags: {
      retrofit: word('DIR', 'Start an ADR that documents the code in this folder as it is'),
      body: firstBody,
      repo,
      ...kickoffFlags,
    },
    async run({ issue, retrofit: folder, ...options }) {
      const project = await projectFor(options, issue);
      if (folder !== undefined) return presentKickoff(await retrofit(project, folder, issue, options), options.dryRun);
      if (issue === undefined) throw new UsageError('Name an issue or give a title, or a folder with --retrofit.');
      return presentKickoff(await kickoff(project, () => findOrMint(project, issue, options), options), options.dryRun);
    },
  }),
);
