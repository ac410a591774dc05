import path from 'node:path';
import { Refusal } from '../../base/errors.ts';
import { kindOf } from '../../files/read.ts';
import { removeTree } from '../../files/write.ts';
import { findLayout } from '../../git/layout.ts';
import { addSubmodules } from '../../git/worktrees.ts';
import type { CommandRun } from '../../planning/receipt.ts';
import { type Settings, setupLines } from '../../settings/settings.ts';
import type { Project } from '../project.ts';
import { copyInto, filesToCopy } from './copy.ts';
import { lendEnvironment } from './environment.ts';
import { isFurnished, noteFurnishings } from './furnishings.ts';
import { hooksPathOf, reclaimPointers } from './pointers.ts';
import { type Ran, runLine, SETUP_MINUTES } from './shell-line.ts';
import { VENV_NAMES, venvIn } from './virtualenv.ts';

export class SetupFailure extends Refusal {
  readonly run: CommandRun;

  constructor(worktree: string, { run, output }: Ran) {
    super(`The setup line \`${run.command}\` failed in ${worktree} (exit ${run.exit_code}).`, {
      items: output.slice(-20),
      next: 'Mend it, or `setup` in .claude/pathways.yml, then run the command again. Finished steps are not repeated.',
    });
    this.run = run;
  }
}

/** Gives a new worktree its submodules, `copy` and `setup`. Once that has succeeded, it does nothing. */
export async function furnish(
  project: Project,
  worktree: string,
  settings: Pick<Settings, 'copy' | 'setup'> = project.settings,
): Promise<void> {
  const gitDir = findLayout(worktree)?.gitDir;
  if (!gitDir || worktree === project.root || isFurnished(worktree)) return;
  await addSubmodules(worktree);
  copyInto(project, worktree, await filesToCopy(project, settings.copy));
  await lendEnvironment(project, worktree, settings.copy);
  const log = path.join(gitDir, 'pathways-setup.log');
  for (const line of setupLines(settings)) {
    const earlier = { value: await hooksPathOf(project) };
    const hadVenv = VENV_NAMES.some((name) => kindOf(path.join(worktree, name)));
    const ran = await runLine(project, line, { folder: worktree, log, minutes: SETUP_MINUTES });
    await reclaimPointers(project, worktree, earlier);
    if (ran.run.exit_code === 0) continue;
    // The next attempt would take a half-made virtualenv for a finished one.
    const halfMade = !hadVenv && venvIn(worktree);
    if (halfMade) await removeTree(halfMade);
    throw new SetupFailure(worktree, ran);
  }
  await noteFurnishings(worktree, settings.copy.length + settings.setup.length > 0);
}
