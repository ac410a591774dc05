import fs from 'node:fs';
import { UsageError } from '../lib/base/errors.ts';
import { verb } from '../lib/cli/command.ts';
import { toggle, word } from '../lib/cli/params.ts';
import { currentProject } from '../lib/cli/project.ts';
import { describeProof, proofMarkdown } from '../lib/cli/proof.ts';
import { script } from '../lib/cli/script.ts';
import { prove } from '../lib/flows/proof/prove.ts';

const DEEP_MINUTES = 10;

export default script(
  verb({
    name: 'prove',
    summary: 'Check this branch in a clean checkout, and find out whether its tests show its change',
    details:
      'Runs `setup` and `checks` from the settings or, where there are none, what `init` would propose. Exits with 1 if a check fails or a test was weakened.',
    flags: {
      base: word(
        'B',
        'The branch or commit to compare with. Default: the one that the branch was started from, or the default branch',
      ),
      deep: toggle('Also undo each changed source file in turn, and list those that no test misses'),
      minutes: word('M', `The time that --deep may take. Default: ${DEEP_MINUTES}`),
      fresh: toggle('Use no result that is cached for the same tree'),
      summary: word('FILE', 'Also add the verdict to this file as Markdown, such as $GITHUB_STEP_SUMMARY'),
    },
    async run({ base, deep, minutes, fresh, summary }) {
      const budget = Number(minutes ?? DEEP_MINUTES);
      if (!(budget > 0)) throw new UsageError(`--minutes should be a number above 0, not "${minutes}".`);
      if (minutes !== undefined && !deep) throw new UsageError('--minutes goes with --deep.');
      const proof = await prove(currentProject(), { base, fresh, deepMs: deep ? budget * 60_000 : undefined });
      if (summary) fs.appendFileSync(summary, `${proofMarkdown(proof)}\n`);
      const failed = proof.grade === 'failed' || (proof.grade === 'weakened' && !proof.accepted);
      return { json: proof, text: () => describeProof(proof), failed };
    },
  }),
);
