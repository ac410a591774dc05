import { listWords, shortHash } from '../../base/text.ts';
import { merge as mergeWork } from '../../flows/pull/merge.ts';
import { ready as makeReady } from '../../flows/pull/ready.ts';
import { describeCleaning } from '../../flows/work/clean.ts';
import { currentWork } from '../../flows/work/current.ts';
import { verb } from '../command.ts';
import { choice, dryRun } from '../params.ts';
import { currentProject } from '../project.ts';
import { lines } from '../table.ts';
import { noCi } from './standing.ts';

export const ready = verb({
  name: 'ready',
  summary: "Accept the branch's ADRs, gate the result, push it and mark the pull request ready",
  details: 'It runs the shell lines in `checks` when accepting an ADR changes the tree.',
  flags: { dryRun },
  async run({ dryRun }) {
    const project = currentProject();
    const work = await currentWork(project);
    const readied = await makeReady(project, work, dryRun);
    return {
      json: { ...readied, dry_run: dryRun },
      text: () =>
        lines(
          readied.accepted.length > 0 && `${dryRun ? 'Would accept' : 'Accepted'} ${listWords(readied.accepted)}.`,
          `${dryRun ? 'Would mark' : 'Marked'} ${readied.pr ?? work.branch} ready.`,
          !dryRun && `Next: pathways pr ${readied.pr ? 'watch' : 'merge'}`,
        ),
    };
  },
});

export const merge = verb({
  name: 'merge',
  summary: 'Merge the commit that was checked, close its issue and clean up',
  details:
    'With no GitHub remote it merges into the local base, and runs `setup` and `checks` on the merge if the base has moved.',
  flags: {
    method: choice(
      ['squash', 'merge', 'rebase'],
      'How GitHub merges. Default: the first of these that the repository allows',
    ),
    noCi,
    dryRun,
  },
  async run(input) {
    const project = currentProject();
    const merged = await mergeWork(project, await currentWork(project), input);
    const { commit, base, method, closed, cleaning, without_ci } = merged;
    const outcome = !method ? 'Already merged:' : input.dryRun ? 'Would merge' : 'Merged';
    return {
      json: { ...merged, dry_run: input.dryRun },
      text: () =>
        lines(
          `${outcome} ${shortHash(commit)} into ${base}${method ? ` (${method})` : ''}.`,
          without_ci && 'No CI has checked it, since this repository is said to have none.',
          closed.length > 0 && `${input.dryRun ? 'Would close' : 'Closed'} ${listWords(closed)}.`,
          cleaning && describeCleaning(cleaning),
        ),
    };
  },
});
