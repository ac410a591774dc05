import { verb } from '../lib/cli/command.ts';
import { dryRun, required, text, toggle } from '../lib/cli/params.ts';
import { currentProject } from '../lib/cli/project.ts';
import { script } from '../lib/cli/script.ts';
import { lines } from '../lib/cli/table.ts';
import { currentWork } from '../lib/flows/work/current.ts';
import { addDecision, hiddenDecision, journalOf } from '../lib/flows/work/journal.ts';

const add = verb({
  name: 'add',
  summary: 'Record a decision under .decisions/, and commit that file alone',
  args: { title: required(text('What was decided')) },
  flags: {
    why: required(text('The reason, and what was ruled out')),
    internal: toggle('Commit only a placeholder. The text stays in this clone'),
    dryRun,
  },
  async run({ title, why, internal, dryRun }) {
    const project = currentProject();
    const { path, isNew } = await addDecision(
      project,
      await currentWork(project),
      { title, why },
      { internal, dryRun },
    );
    const outcome = !isNew ? 'Already recorded in' : dryRun ? 'Would commit' : 'Committed';
    return {
      json: { path, internal, committed: isNew && !dryRun, dry_run: dryRun },
      text: () => `${outcome} ${path}${internal ? ', a placeholder. The text stays in this clone.' : ''}`,
    };
  },
});

const list = verb({
  name: 'list',
  summary: "Show the current branch's decisions",
  flags: { internal: toggle('Show the text of internal decisions too') },
  async run({ internal }) {
    const project = currentProject();
    const work = await currentWork(project);
    const decisions = (await journalOf(work)).map((entry) => {
      const { title, why } = (internal && hiddenDecision(project, entry)) || entry;
      return { path: entry.path, title, why, internal: entry.internalId !== undefined };
    });
    return {
      json: { branch: work.branch, decisions },
      text: () =>
        lines(...decisions.map(({ path, title, why }) => `${title}\n${`${why}\n${path}`.replace(/^(?=.)/gm, '  ')}`)) ||
        `${work.branch} has no decisions yet. Record one with: pathways journal add`,
    };
  },
});

export default script({ name: 'journal', summary: 'Record the decisions made on a branch', commands: [add, list] });
