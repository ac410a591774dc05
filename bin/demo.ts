import { verb } from '../lib/cli/command.ts';
import { toggle } from '../lib/cli/params.ts';
import { script } from '../lib/cli/script.ts';
import { runTour } from '../lib/flows/demo/tour.ts';
import { print } from '../lib/system/output.ts';

export default script(
  verb({
    name: 'demo',
    summary: 'Take the example project through Pathways, in a scratch repository',
    flags: { keep: toggle('Keep the scratch repository afterwards') },
    async run({ keep, json }) {
      const tour = await runTour({ keep, show: json ? () => {} : print });
      const ending = keep
        ? `The repository is at ${tour.folder}`
        : 'Add --keep to look around in the repository afterwards.';
      return { json: tour, text: () => `\nThat was the tour. ${ending}` };
    },
  }),
);
