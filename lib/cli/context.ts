import { oneLine } from '../base/text.ts';
import { quoted } from '../documents/quoting.ts';
import { describeComments } from '../documents/thread/comments.ts';
import type { Context } from '../flows/planning/context.ts';
import type { Feedback } from '../planning/context/feedback.ts';
import { describeDecisions } from './decisions.ts';
import { lines } from './table.ts';

const joined = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join(', ');
const bullets = (entries: readonly string[]): string => lines(...entries.map((entry) => `- ${oneLine(entry)}`));
const quote = (source: string, text: string): string => text && quoted(source, text);

const describeFeedback = ({ type, at, solution_id, task_id, error_type, message, stack_trace }: Feedback): string =>
  lines(`[${joined(type, at, solution_id, task_id, error_type)}]`, message, stack_trace);

/** Whatever an issue's author or a failed run wrote is quoted. What the project itself laid down is not. */
export function describeContext(context: Context): string {
  const { issue, files, depends_on, solutions, feedback, checks, stack, guidelines, specs, adrs, cut } = context;
  const facts = lines(
    issue.tags.length > 0 && `Tags: ${issue.tags.join(', ')}`,
    files.length > 0 && `Files: ${files.join(', ')}`,
    ...depends_on.map(({ id, title = '', status }) => `Depends on ${id} (${status}) ${title}`),
  );
  const sections = {
    [oneLine(`Issue ${joined(issue.id, issue.pid, issue.status, `priority ${issue.priority}`)}`)]: lines(
      quoted(`Title and body${issue.author ? `, opened by ${issue.author}` : ''}`, `# ${issue.title}\n\n${issue.body}`),
      quote('Latest assessment', issue.assessment),
      quote('The plan that it is part of', lines(issue.imported_from, issue.plan_context)),
      quote('What it names', facts),
    ),
    [issue.assessment ? 'Comments since that assessment' : 'Comments']: describeComments(context),
    'Solutions so far': quote(
      'Newest first',
      lines(
        ...solutions.map(
          ({ id, is_bound, has_failed, score, approach }) =>
            `[${joined(id, is_bound && 'bound', has_failed && 'failed', score !== undefined && `score ${score}`)}] ${approach}`,
        ),
      ),
    ),
    'Failures and feedback': quote('Newest first', lines(...feedback.map(describeFeedback))),
    Stack: bullets([...stack, ...checks.map((check) => `must pass: ${check}`)]),
    Guidelines: bullets(guidelines.map(({ kind, category, text }) => `${joined(kind, category)}: ${text}`)),
    Specs: specs.map(({ path, text }) => `${path}:\n${text.replace(/^(?=.)/gm, '  ')}`).join('\n\n'),
    Decisions: describeDecisions(adrs, { limit: adrs.length }),
    'Cut for length': bullets(cut.map(({ part, omitted, see }) => `${part}: ${omitted} left out. See: ${see}`)),
  };
  return Object.entries(sections)
    .flatMap(([title, content]) => (content ? `## ${title}\n${content}` : []))
    .join('\n\n');
}
