import { verb } from '../lib/cli/command.ts';
import { dryRun, toggle, word } from '../lib/cli/params.ts';
import { currentProject } from '../lib/cli/project.ts';
import { script } from '../lib/cli/script.ts';
import { fields, lines } from '../lib/cli/table.ts';
import { init } from '../lib/flows/init.ts';
import { shownPath } from '../lib/flows/project.ts';
import { describeAdvice } from '../lib/planning/proposals/tools.ts';

export default script(
  verb({
    name: 'init',
    summary: 'Set up this repository',
    details: 'Writes .claude/pathways.yml, and keeps the store and the worktrees out of git. It is safe to run again.',
    flags: {
      prefix: word('P', "The prefix of this project's PIDs, such as TRAY. Default: from the folder's name"),
      local: toggle('Use the local tracker, even though there is a GitHub remote'),
      recommended: toggle(
        'Also write the settings that we recommend, such as `proof: enforce`, into a new or an existing set-up',
      ),
      dryRun,
    },
    async run(input) {
      const project = currentProject();
      const result = await init(project, input);
      const { tracker, prefix, checks, setup, copy, shared, proof, history, changed } = result;
      const file = shownPath(project, result.settings);
      return {
        json: result,
        text: () =>
          lines(
            changed ? `${input.dryRun ? 'Would write' : 'Wrote'} ${file}.` : `${file} is set up already.`,
            fields({
              tracker,
              prefix,
              checks: checks.join(' · ') || 'none found: add them under `checks`',
              setup: setup.join(' · '),
              copy: copy.join(' · '),
              shared: shared.join(' · '),
              proof,
              history,
              worktrees: result.worktree,
            }),
            ...result.tools.map((advice) => `${advice.file}: ${describeAdvice(advice)}`),
            !input.recommended &&
              proof !== 'enforce' &&
              'Work that weakens a test will land, marked as unverified. To refuse it, run: pathways init --recommended',
            checks.length > 0 && 'Try the checks in a clean checkout with: pathways doctor --checks',
            tracker === 'local' &&
              'The local tracker serves this clone alone. A later move to GitHub takes a new prefix.',
            changed && !input.dryRun && `Commit ${file} to share it. Then open an issue with: pathways mint "A title"`,
          ),
      };
    },
  }),
);
