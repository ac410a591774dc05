import { UsageError } from '../lib/base/errors.ts';
import { count } from '../lib/base/text.ts';
import { verb } from '../lib/cli/command.ts';
import { dryRun, integer, required, text, toggle, word, words } from '../lib/cli/params.ts';
import { currentProject } from '../lib/cli/project.ts';
import { script } from '../lib/cli/script.ts';
import { lines, table } from '../lib/cli/table.ts';
import { planBatches } from '../lib/flows/planning/batches.ts';
import { exportPlan } from '../lib/flows/planning/export.ts';
import { importPlan } from '../lib/flows/planning/import.ts';
import { type Located, sourceAt } from '../lib/flows/planning/source.ts';
import { shownPath } from '../lib/flows/project.ts';
import { DEFAULT_BATCH_SIZE } from '../lib/planning/batches.ts';
import { readStdin } from '../lib/system/stdin.ts';

async function namedSource(path: string | undefined, typed: string | undefined): Promise<Located> {
  if (typed !== undefined && path === undefined) return { name: 'The text', text: typed };
  if (typed !== undefined || !path) throw new UsageError("Give either a plan's path or --text.");
  return path === '-' ? { name: 'Standard input', text: await readStdin() } : sourceAt(currentProject(), path);
}

const importVerb = verb({
  name: 'import',
  summary: 'Turn a plan into issues, with bound solutions where it has tasks',
  details: lines(
    'Reads Markdown, JSON or YAML with tasks, a lite plan, a workflow folder, a brainstorm or an execution plan.',
    'Importing again makes no duplicates. It carries edits over to the issues that are not under way.',
  ),
  args: { path: word('PATH', "The plan's file or folder, or - for standard input") },
  flags: {
    text: text('The plan itself'),
    issue: word('ID', 'Bind its tasks to this issue, and make no new one'),
    supplement: toggle("With --issue: add its tasks to those of the issue's solution"),
    idea: integer("A brainstorm's idea, counted from 0. Default: the best scored", 0),
    dryRun,
  },
  async run(input) {
    const result = await importPlan(currentProject(), await namedSource(input.path, input.text), input);
    const unplanned = result.issues.filter(({ status }) => status === 'registered').length;
    return {
      json: result,
      text: () =>
        lines(
          table(result.issues.map(({ id, outcome, status, title }) => [id, outcome, status, title])),
          input.dryRun
            ? 'That was a dry run: nothing was changed.'
            : unplanned > 0 && `${count(unplanned, 'issue')} to plan. In Claude Code, run: /pathways:plan`,
        ),
    };
  },
});

const exportVerb = verb({
  name: 'export',
  summary: "Write an issue's bound solution as plan.json and one file for each task",
  args: { issue: required(word('ISSUE', "An issue's id or PID")) },
  flags: { force: toggle('Overwrite task files that were edited since the last export'), dryRun },
  async run(input) {
    const project = currentProject();
    const result = await exportPlan(project, input.issue, input);
    const files = [result.plan, ...result.tasks].map((file) => `  ${shownPath(project, file)}`);
    return {
      json: result,
      text: () => lines(`${input.dryRun ? 'Would export' : 'Exported'} ${result.solution_id}:`, ...files),
    };
  },
});

const batches = verb({
  name: 'batches',
  summary: 'Group related issues, one batch for each planner',
  args: { issues: words('ISSUE', 'Ids, PIDs, numbers or URLs. Default: all that wait for a plan') },
  flags: { batchSize: integer(`The most issues in a batch. Default: ${DEFAULT_BATCH_SIZE}`) },
  async run({ issues, batchSize = DEFAULT_BATCH_SIZE }) {
    const names = issues?.flatMap((name) => name.split(',')).filter(Boolean);
    const result = await planBatches(currentProject(), names, batchSize);
    const described = result.batches.map(({ batch, round, issues: members }) =>
      lines(
        `Batch ${batch}, round ${round}`,
        table(
          members.map(({ id, title }) => [id, title]),
          '  ',
        ),
      ),
    );
    return { json: result, text: () => lines(...described) || 'No issue waits for a plan.' };
  },
});

export default script({
  name: 'plan',
  summary: 'Bring plans in, send them out, and share issues among planners',
  commands: [importVerb, exportVerb, batches],
});
