import { fillTemplate, paragraphs } from '../../base/text.ts';
import { quoted } from '../../documents/quoting.ts';
import { readTemplate } from '../../system/install.ts';
import type { Assignment } from '../claims/next.ts';

/** What a headless executor or reviewer gets on standard input. `setback` is why its last try did not land. */
export function briefFor(role: 'executor' | 'reviewer', assignment: Assignment, setback?: string): string {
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
  const context = [
    quoted("The issue's title", title),
    `The solution:\n\n${JSON.stringify(solution, null, 2)}`,
    decisions.length > 0 && `Decisions that govern these files:\n\n${decisions.join('\n')}`,
    earlier_failures.length > 0 &&
      quoted(
        'How earlier attempts failed',
        earlier_failures
          .slice(-3)
          .map(({ message }) => message)
          .join('\n\n'),
      ),
    role === 'executor' && resume_note,
    setback &&
      `This is your second and last try. Your work so far is in this folder. Mend what kept it from landing, and commit.\n\n${quoted('What went wrong', setback)}`,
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
