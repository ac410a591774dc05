import type { IssueChanges } from '../../flows/backlog/issues.ts';
import { STAGES } from '../../planning/issue.ts';
import { integer, text, type Values, word, words } from '../params.ts';

/** The flags that set one field of an issue each. */
export const issueFields = {
  title: text('Its title'),
  description: text('What is wrong, or wanted'),
  context: text('The same as --description'),
  status: word('S', `One of ${STAGES.join(', ')}`),
  priority: word('P', '1 (most urgent) to 5, or critical, high, medium or low'),
  dependsOn: words('A,B', 'The issues that must be done first. An empty value clears them'),
  tags: words('A,B', 'Its tags. An empty value clears them'),
  tag: words('A,B', 'The same as --tags'),
  notes: text('A remark, kept beside the description'),
  githubUrl: word('URL', 'The GitHub issue that it stands for'),
  githubNumber: integer("That issue's number"),
};

export const changesFrom = (input: Values<typeof issueFields>): IssueChanges => ({
  title: input.title,
  description: input.description ?? input.context,
  status: input.status,
  priority: input.priority,
  dependsOn: input.dependsOn,
  tags: input.tags && input.tag ? [...input.tags, ...input.tag] : (input.tags ?? input.tag),
  notes: input.notes,
  github_url: input.githubUrl,
  github_number: input.githubNumber,
});
