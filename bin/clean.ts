import { UsageError } from '../lib/base/errors.ts';
import { type Result, verb } from '../lib/cli/command.ts';
import { dryRun, toggle, words } from '../lib/cli/params.ts';
import { currentProject } from '../lib/cli/project.ts';
import { script } from '../lib/cli/script.ts';
import { clean, describeCleaning } from '../lib/flows/work/clean.ts';
import { startOver } from '../lib/flows/work/start-over.ts';

function describeStartOver(keptIn: string | undefined, isDryRun: boolean): Result {
  const done = keptIn
    ? `The store is empty now, and local PIDs start again at 1. The old one is kept in ${keptIn}`
    : 'There is no store.';
  return {
    json: { kept_in: keptIn ?? null, dry_run: isDryRun },
    text: () => (isDryRun ? 'Would set the store aside.' : done),
  };
}

export default script(
  verb({
    name: 'clean',
    summary: 'Remove the worktrees that Pathways made and whose work is merged, and say why the others stay',
    details: 'Files that exist only in such a worktree, ignored ones too, are first moved into .git/pathways/kept/.',
    args: { branches: words('BRANCH', 'Look only at these branches, whoever made their worktrees') },
    flags: {
      store: toggle('Start over instead: set the whole store aside, with its issues, threads and queues'),
      dryRun,
    },
    async run({ branches, store, dryRun }) {
      if (store && branches) throw new UsageError('Give branches or --store, not both.');
      if (store) return describeStartOver(await startOver(currentProject(), dryRun), dryRun);
      const cleaning = await clean(currentProject(), { dryRun, only: branches, isNamed: branches !== undefined });
      return { json: cleaning, text: () => describeCleaning(cleaning) };
    },
  }),
);
