import { verb } from '../lib/cli/command.ts';
import { choice, dryRun, required, text, word } from '../lib/cli/params.ts';
import { currentProject } from '../lib/cli/project.ts';
import { script } from '../lib/cli/script.ts';
import { learn } from '../lib/flows/planning/knowledge.ts';
import { shownPath } from '../lib/flows/project.ts';
import { KINDS } from '../lib/planning/context/guidelines.ts';

export default script(
  verb({
    name: 'learn',
    summary: 'Add a convention, constraint or lesson to the guidelines that planners read',
    args: { text: required(text('One rule or lesson, in a sentence or two')) },
    flags: {
      kind: choice(KINDS, 'Default: lesson'),
      category: word('C', 'Such as coding_style, naming_patterns, architecture or security'),
      dryRun,
    },
    async run({ text, kind = 'lesson', category, dryRun }) {
      const project = currentProject();
      const result = await learn(project, { kind, category, text }, dryRun);
      const file = shownPath(project, result.file);
      return {
        json: result,
        text: () =>
          result.added
            ? `${dryRun ? 'Would add' : 'Added'} the ${kind} to ${file}.`
            : `${file} has that ${kind} already.`,
      };
    },
  }),
);
