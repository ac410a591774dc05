import { count } from '../lib/base/text.ts';
import { verb } from '../lib/cli/command.ts';
import { dryRun, toggle } from '../lib/cli/params.ts';
import { currentProject } from '../lib/cli/project.ts';
import { script } from '../lib/cli/script.ts';
import { lines } from '../lib/cli/table.ts';
import { type Diagnosis, doctor, type Reported } from '../lib/flows/doctor/doctor.ts';

const describe = (label: string, { file, line, kind, problem, remedy, fixable }: Reported): string =>
  lines(
    `${file}${line ? `:${line}` : ''} ${label} ${kind}: ${problem}`,
    remedy && `  ${fixable ? '--fix: ' : ''}${remedy}`,
  );

function summarise({ problems, mended, backup }: Diagnosis, isDryRun: boolean): string {
  const fixable = problems.filter((problem) => problem.fixable).length;
  return lines(
    mended.length > 0 && `${isDryRun ? 'Would mend' : 'Mended'} ${count(mended.length, 'problem')}.`,
    backup && `The store as it was is in ${backup}.`,
    `${count(problems.length, 'problem')} ${mended.length > 0 ? 'left' : 'found'}.`,
    fixable > 0 && `Mend ${fixable} of them with: pathways doctor --fix`,
  );
}

export default script(
  verb({
    name: 'doctor',
    summary: 'Find damage and inconsistencies in the store and the settings',
    details: 'Exits with 1 while a problem is left. Notes are harmless, and do not count.',
    flags: {
      fix: toggle('Mend what has one right answer, after keeping a copy of the store'),
      checks: toggle('Also run `setup` and `checks`: they should pass in a room, and fail when the source is emptied'),
      dryRun,
    },
    async run(input) {
      const diagnosis = await doctor(currentProject(), input);
      const { problems, mended, notes } = diagnosis;
      return {
        json: diagnosis,
        text: () =>
          lines(
            ...notes.map((note) => describe('note', note)),
            ...mended.map((finding) => describe(input.dryRun ? 'mendable' : 'mended', finding)),
            ...problems.map((problem) => describe('problem', problem)),
            summarise(diagnosis, input.dryRun),
          ),
        failed: problems.length > 0 || (input.dryRun && mended.length > 0),
      };
    },
  }),
);
