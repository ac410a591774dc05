import { listWords, shortHash } from '../../base/text.ts';
import { close as closeWork } from '../../flows/pull/close.ts';
import { merge as mergeWork } from '../../flows/pull/merge.ts';
import { ready as makeReady } from '../../flows/pull/ready.ts';
import { describeCleaning } from '../../flows/work/clean.ts';
import { currentWork } from '../../flows/work/current.ts';
import { verb } from '../command.ts';
import { choice, dryRun, text, toggle, words } from '../params.ts';
import { currentProject } from '../project.ts';
import { lines } from '../table.ts';
import { noCi, skipOptional } from './standing.ts';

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
    'Where the base has a merge queue it joins that. With no GitHub remote it merges into the local base, and runs `setup` and `checks` on the merge if the base has moved.',
  flags: {
    method: choice(
      ['squash', 'merge', 'rebase'],
      'How GitHub merges. Default: the first of these that the repository allows',
    ),
    noCi,
    skipOptional,
    overrule: words(
      'SEAL',
      "On the user's word, merge in spite of the comments that pr status names so, or of silent `bots`",
    ),
    dryRun,
  },
  async run(input) {
    const project = currentProject();
    const merged = await mergeWork(project, await currentWork(project), input);
    const { commit, base, number, method, queued, closed, cleaning, without_ci, without_checks, overruled } = merged;
    const outcome = !method ? 'Already merged:' : input.dryRun ? 'Would merge' : 'Merged';
    const hasCi = project.settings.review.ci && !input.noCi;
    return {
      json: { ...merged, dry_run: input.dryRun },
      text: () =>
        lines(
          queued
            ? `${shortHash(commit)} ${input.dryRun ? 'would join' : 'is in'} the merge queue of ${base}.`
            : `${outcome} ${shortHash(commit)} into ${base}${method ? ` (${method})` : ''}.`,
          merged.base_commit && `${base} is now at ${shortHash(merged.base_commit)}.`,
          without_ci && 'No CI has checked it, since this repository is said to have none.',
          without_checks &&
            `Optional checks that have not passed: ${without_checks.map((name) => JSON.stringify(name)).join(', ')}.`,
          overruled && `Overruled: ${listWords(overruled)}.`,
          closed.length > 0 && `${input.dryRun ? 'Would close' : 'Closed'} ${listWords(closed)}.`,
          cleaning && describeCleaning(cleaning),
          !input.dryRun && queued && 'It is not merged yet. Next: pathways pr watch',
          !input.dryRun &&
            !queued &&
            number !== undefined &&
            hasCi &&
            `To follow CI on ${base}: pathways pr watch --merged ${number}`,
        ),
    };
  },
});

export const close = verb({
  name: 'close',
  summary: 'Abandon the pull request, and give its issue back',
  details: 'The branch and its worktree stay.',
  flags: {
    comment: text('Why, as a comment on the pull request'),
    issue: toggle('Close its issue too, as not planned'),
    dryRun,
  },
  async run(input) {
    const project = currentProject();
    const outcome = await closeWork(project, await currentWork(project), input);
    const { branch, pr, closed, open } = outcome;
    return {
      json: { ...outcome, dry_run: input.dryRun },
      text: () =>
        lines(
          `${input.dryRun ? 'Would abandon' : 'Abandoned'} ${pr ?? branch}.`,
          closed.length > 0 && `${input.dryRun ? 'Would close' : 'Closed'} ${listWords(closed)} as not planned.`,
          open.length > 0 && `Still open: ${listWords(open)}.`,
          `${branch} and its worktree are kept. To take the work up again: pathways pr open`,
        ),
    };
  },
});
