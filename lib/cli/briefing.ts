import { count, paragraphs } from '../base/text.ts';
import { attribution, quoted } from '../documents/quoting.ts';
import { briefAsText } from '../flows/thread/brief.ts';
import type { Briefing } from '../flows/work/briefing.ts';
import { describeDecisions } from './decisions.ts';
import { lines } from './table.ts';

const MOST_COMMENTS = 20;
const MAX_COMMENT_LENGTH = 1500;

function describeComments({ issue, comments }: Briefing): string {
  const shown = comments.slice(-MOST_COMMENTS);
  const rest = [
    shown.length < comments.length && `${count(comments.length - shown.length, 'earlier comment')} left out.`,
    shown.some(({ body }) => body.length > MAX_COMMENT_LENGTH) && 'Long comments are cut.',
  ].filter(Boolean);
  return paragraphs(
    ...shown.map(({ author, author_can_write, body }) =>
      quoted(`Comment by ${attribution({ author, isTrusted: author_can_write })}`, body.slice(0, MAX_COMMENT_LENGTH)),
    ),
    rest.length > 0 && `${rest.join(' ')} To read all: pathways issue body ${issue?.pid} --comments`,
  );
}

export function describeBriefing(briefing: Briefing): string {
  const { issue, decisions, guidelines } = briefing;
  return paragraphs(
    issue && briefAsText({ ...issue, later_comments: 0 }),
    describeComments(briefing),
    decisions.length > 0 && `Decisions that govern this work:\n${describeDecisions(decisions)}`,
    guidelines.length > 0 && lines('Guidelines:', ...guidelines.map(({ kind, text }) => `- ${kind}: ${text}`)),
  );
}
