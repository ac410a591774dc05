import { verb } from '../lib/cli/command.ts';
import { required, text } from '../lib/cli/params.ts';
import { projectFor, repo } from '../lib/cli/repo.ts';
import { script } from '../lib/cli/script.ts';
import { firstBody, mintFlags, presentMinted } from '../lib/cli/work.ts';
import { mint } from '../lib/flows/thread/mint.ts';

export default script(
  verb({
    name: 'mint',
    summary: 'Open a tracked issue and give it a PID',
    args: { title: required(text('A title, or the id of an issue in the store')) },
    flags: { body: firstBody, repo, ...mintFlags },
    run: async (input) => presentMinted(await mint(await projectFor(input), input.title, input), input.dryRun),
  }),
);
