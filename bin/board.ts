import path from 'node:path';
import { UsageError } from '../lib/base/errors.ts';
import { verb } from '../lib/cli/command.ts';
import { noOpen, port } from '../lib/cli/common-flags.ts';
import { word } from '../lib/cli/params.ts';
import { currentProject } from '../lib/cli/project.ts';
import { script } from '../lib/cli/script.ts';
import { serveBoard, writeBoard } from '../lib/flows/board/show.ts';
import { shownPath } from '../lib/flows/project.ts';
import { openInBrowser } from '../lib/system/browser.ts';

export default script(
  verb({
    name: 'board',
    summary: 'Show the queue, its workers, receipts, issues and ADRs as a page that follows the work',
    details: 'It is served read-only on loopback, until stopped.',
    flags: {
      out: word('FILE', 'Write the page as one file that works offline, and serve nothing'),
      queue: word('QID', 'The queue to show first. Default: the current one'),
      port,
      noOpen,
    },
    async run(input) {
      if (input.out !== undefined && input.port !== undefined)
        throw new UsageError('--out serves nothing, so it takes no --port.');
      const project = currentProject();
      if (input.out !== undefined) {
        const file = path.resolve(project.cwd, input.out);
        await writeBoard(project, file, input.queue);
        return { json: { file }, text: () => `Wrote the board to ${shownPath(project, file)}` };
      }
      const url = await serveBoard(project, input.queue, input.port);
      if (!input.noOpen) await openInBrowser(url);
      return { json: { url }, text: () => url };
    },
  }),
);
