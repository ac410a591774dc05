import { verb } from '../lib/cli/command.ts';
import { dryRun, required, text } from '../lib/cli/params.ts';
import { currentProject } from '../lib/cli/project.ts';
import { script } from '../lib/cli/script.ts';
import { firstBody, workType } from '../lib/cli/shared-flags.ts';
import { lines } from '../lib/cli/table.ts';
import { formatPid } from '../lib/documents/names/pid.ts';
import { mint } from '../lib/flows/thread/mint.ts';
import { checkType } from '../lib/planning/work-type.ts';

export default script(
  verb({
    name: 'mint',
    summary: 'Open a tracked issue and give it a PID',
    args: { title: required(text('A title, or the id of an issue in the store')) },
    flags: { body: firstBody, type: workType, dryRun },
    async run(input) {
      const { thread, id, isNew } = await mint(currentProject(), input.title, {
        ...input,
        type: checkType(input.type),
      });
      const { title, url, body } = thread;
      const pid = formatPid(thread.pid);
      const outcome = !isNew ? 'Already open:' : input.dryRun ? 'Would mint' : 'Minted';
      return {
        json: {
          pid,
          url: url || null,
          id,
          title,
          created: isNew && !input.dryRun,
          ...(input.dryRun ? { dry_run: true, body } : {}),
        },
        text: () => lines(`${outcome} ${pid} ${title}`, url || `\n${body}`),
      };
    },
  }),
);
