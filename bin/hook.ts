import { verb } from '../lib/cli/command.ts';
import { script } from '../lib/cli/script.ts';
import { answerHook } from '../lib/hooks/dispatch.ts';

export default script(
  verb({
    name: 'hook',
    summary: 'Answer one Claude Code hook event, read from standard input',
    async run() {
      const reply = await answerHook();
      return { json: JSON.parse(reply || '{}'), text: () => reply };
    },
  }),
);
