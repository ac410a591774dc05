import { verb } from '../lib/cli/command.ts';
import { describeContext } from '../lib/cli/context.ts';
import { required, toggle, word } from '../lib/cli/params.ts';
import { currentProject } from '../lib/cli/project.ts';
import { script } from '../lib/cli/script.ts';
import { contextOf } from '../lib/flows/planning/context.ts';

export default script(
  verb({
    name: 'context',
    summary: 'Show all that a planner needs to know of an issue',
    details:
      "The issue and its latest comments, how earlier attempts failed, the project's stack and guidelines, and the ADRs that govern its files.",
    args: { issue: required(word('ISSUE', "An issue's id, PID, number or URL")) },
    flags: { full: toggle('Cut nothing for length') },
    async run({ issue, full }) {
      const context = await contextOf(currentProject(), issue, full);
      return { json: context, text: () => describeContext(context) };
    },
  }),
);
