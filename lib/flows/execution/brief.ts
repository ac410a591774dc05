import { fillTemplate, paragraphs } from '../../base/text.ts';
import { quoted } from '../../documents/quoting.ts';
import { recentSubjects } from '../../git/commits.ts';
import { describeGuidance } from '../../planning/context/guidelines.ts';
import { readTemplate } from '../../system/install.ts';
import type { Assignment } from '../claims/next.ts';
import type { Project } from '../project.ts';

const EXAMPLE_SUBJECTS = 8;

/** What a headless executor or reviewer gets on standard input. `setback` is why its last try did not land. */
export async function briefFor(
  { root }: Project,
  role: 'executor' | 'reviewer',
  assignment: Assignment,
  setback?: string,
): Promise<string> {
  const {
    item_id,
    issue_id,
    solution_id,
    title,
    solution,
    commands,
    adrs,
    earlier_failures,
    resume_note,
    integration_branch = '',
  } = assignment;
  const decisions = adrs.map(({ pid, title, decision, path }) => `- ${pid} ${title}. ${decision} (${path})`);
  if (assignment.more_adrs) decisions.push(`- ${assignment.more_adrs} more: pathways adr for <path>`);
  const subjects =
    role === 'executor' ? await recentSubjects(root, `refs/heads/${integration_branch}`, EXAMPLE_SUBJECTS) : [];
  const context = [
    quoted("The issue's title", title),
    `The solution:\n\n${JSON.stringify(solution, null, 2)}`,
    decisions.length > 0 && `Decisions that govern these files:\n\n${decisions.join('\n')}`,
    describeGuidance(assignment),
    earlier_failures.length > 0 &&
      quoted(
        'How earlier attempts failed',
        earlier_failures
          .slice(-3)
          .map(({ message }) => message)
          .join('\n\n'),
      ),
    subjects.length > 0 && quoted("The subjects of this repository's last commits", subjects.join('\n')),
    role === 'executor' && resume_note,
    setback &&
      `Your work did not land, and this may be your last try. All of it is in this folder. Mend what kept it from landing, and commit.\n\n${quoted('What went wrong', setback)}`,
  ];
  return fillTemplate(readTemplate(`${role}-brief.md`), {
    item: item_id,
    issue: issue_id,
    solution: solution_id,
    integration: integration_branch,
    commands: commands.map((command) => `    ${command}`).join('\n') || 'This item has no such commands.',
    context: paragraphs(...context),
  });
}
