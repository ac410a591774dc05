import { verb } from '../lib/cli/command.ts';
import { choice, dryRun, text } from '../lib/cli/params.ts';
import { describeProgress, progressJson } from '../lib/cli/progress.ts';
import { currentProject } from '../lib/cli/project.ts';
import { script } from '../lib/cli/script.ts';
import { formatPid } from '../lib/documents/names/pid.ts';
import { STEPS } from '../lib/documents/thread/progress.ts';
import { inferredSteps } from '../lib/flows/pull/steps.ts';
import { currentWork } from '../lib/flows/work/current.ts';
import { refuseLeaks } from '../lib/flows/work/journal.ts';
import { advanced, progressOf, updateProgress } from '../lib/flows/work/progress.ts';

export default script(
  verb({
    name: 'progress',
    summary: "Show or update the checklist of the current branch's work",
    details:
      'Steps are inferred from the branch, so none needs ticking. It is one comment on the issue. Work that has no issue keeps it in the store.',
    flags: {
      done: choice(STEPS, 'Tick this step'),
      note: text('Where the work stands, for whoever resumes it. It replaces the last note'),
      dryRun,
    },
    async run({ done, note, dryRun }) {
      const project = currentProject();
      const work = await currentWork(project);
      if (note) await refuseLeaks(project, work, { '--note': note });
      const ticked = await progressOf(project, work);
      const inferred = await inferredSteps(project, work, ticked?.done ?? []);
      const change = { done: done ? [...inferred, done] : inferred, note };
      const isReading = dryRun || (!done && note === undefined);
      const progress = isReading ? advanced(ticked, change) : await updateProgress(project, work, change);
      const pid = work.target ? formatPid(work.target.pid) : null;
      return {
        json: { pid, branch: work.branch, ...progressJson(progress), dry_run: dryRun },
        text: () => `${pid ?? work.branch}${dryRun ? ' would read' : ''}\n${describeProgress(progress)}`,
      };
    },
  }),
);
