import { verb } from '../lib/cli/command.ts';
import { toggle } from '../lib/cli/params.ts';
import { script } from '../lib/cli/script.ts';
import { answerHook } from '../lib/hooks/dispatch.ts';

export default script(
  verb({
    name: 'hook',
    summary: 'Answer one Claude Code hook event, read from standard input',
    flags: { quiet: toggle('Print nothing, even on a failure. For the hook that runs after every turn') },
    async run({ quiet }) {
      const answer = await answerHook();
      const reply = quiet ? '' : answer;
      return { json: JSON.parse(reply || '{}'), text: () => reply };
    },
  }),
);
