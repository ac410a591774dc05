import { shortHash } from '../lib/base/text.ts';
import { verb } from '../lib/cli/command.ts';
import { dryRun, required, text, word } from '../lib/cli/params.ts';
import { currentProject } from '../lib/cli/project.ts';
import { script } from '../lib/cli/script.ts';
import { accept } from '../lib/flows/landing/accept.ts';

export default script(
  verb({
    name: 'accept',
    summary: 'Overrule a refusal by proof, for the work as it stands',
    details:
      'For people only. It never overrules a failed check, and any further change to the files needs a new word.',
    args: { work: word('WORK', 'An item such as S-1, or a queue. Default: the item or the branch of this checkout') },
    flags: { why: required(text('Why it is right. This is shown wherever its grade is')), dryRun },
    async run(input) {
      const accepted = await accept(currentProject(), input);
      const { work, commit, next } = accepted;
      return {
        json: { ...accepted, dry_run: input.dryRun },
        text: () =>
          input.dryRun
            ? `Would accept ${work} as it stands at ${shortHash(commit)}.`
            : `Accepted ${work} as it stands at ${shortHash(commit)}. Next: ${next}`,
      };
    },
  }),
);
