// What people say in a pull request's conversation and in the summaries of their reviews.
import { createHash } from 'node:crypto';
import { sameButForCase } from '../../base/text.ts';
import type { GitHub } from '../../github/client/connect.ts';
import type { Comment } from '../../github/comments.ts';
import type { Pull, Summary } from '../../github/pulls.ts';
import { accessOf } from '../../github/repository.ts';
import { isByInsider } from '../../github/voices.ts';
import { isBot, isReviewBot } from './bots.ts';
import { changeRequests } from './rounds.ts';

export type Said = Comment & Partial<Summary>;

export interface Remark extends Said {
  /** Names this very text, so that neither an answer nor an overruling covers what is edited in later. */
  seal: string;
  isAnswered: boolean;
  /** Someone else with write access said it, and has not approved since. */
  holds: boolean;
  /** A request for changes that still stands, which has next actions of its own. */
  isRequest: boolean;
}

const sealOf = ({ id, body }: Said): string => createHash('sha256').update(`${id}\n${body}`).digest('hex').slice(0, 8);

const isOurs = ({ viewerDidAuthor, marker }: Said): boolean => viewerDidAuthor && marker !== undefined;

const answerMark = (said: Said): string => `<!-- pathways-answers ${sealOf(said)} -->`;

/** Oldest first. */
export const conversationOf = ({ comments, summaries }: Pull): Said[] =>
  [...comments, ...summaries].sort((a, b) => Date.parse(a.createdAt) - Date.parse(b.createdAt));

/** The conversation has no threads, so an answer says what it answers. A mention would summon a bot again. */
export function answerTo(said: Said, body: string): string {
  const kind = said.state ? 'review' : 'comment';
  const isMentioned = !isBot(said.author) && !said.viewerDidAuthor && said.author !== 'ghost';
  const opening = isMentioned ? `@${said.author}, on [your ${kind}]` : `On [this ${kind}]`;
  return `${answerMark(said)}\n\n${opening}(${said.url}):\n\n${body}`;
}

/** By `pr reply`, or by the user in a later comment that mentions its author. */
function isAnswered(said: Said, { comments }: Pull): boolean {
  const mentions = ({ body }: Comment): boolean =>
    (body.match(/(?<=@)[\w-]+/g) ?? []).some((login) => sameButForCase(login, said.author));
  return comments.some((comment) =>
    isOurs(comment)
      ? comment.body.startsWith(answerMark(said))
      : comment.viewerDidAuthor && Date.parse(comment.createdAt) > Date.parse(said.createdAt) && mentions(comment),
  );
}

async function mayHold(github: GitHub, said: Said, { reviews }: Pull): Promise<boolean> {
  if (said.viewerDidAuthor || said.state === 'APPROVED' || said.state === 'DISMISSED') return false;
  const hasApprovedSince = reviews.some(
    ({ author, state, submittedAt = '' }) =>
      author === said.author && state === 'APPROVED' && Date.parse(submittedAt) >= Date.parse(said.createdAt),
  );
  if (hasApprovedSince) return false;
  if (said.canPush !== undefined) return said.canPush;
  const access = await accessOf(github, said.author);
  return access === 'unreadable'
    ? github.once(`insider ${said.author}`, () => isByInsider(github, said.id))
    : access === 'write';
}

/** Those that await an answer, hold up the merge or request changes. Of bots, only the project's reviewers are heard. */
export async function openRemarks(github: GitHub, pull: Pull, bots: readonly string[]): Promise<Remark[]> {
  const requests = changeRequests(pull);
  const remarks: Remark[] = [];
  for (const said of conversationOf(pull)) {
    const { author, state, createdAt, body } = said;
    const isReviewer = isReviewBot(author, bots);
    const isRequest = requests.some((review) => state && review.author === author && review.submittedAt === createdAt);
    const isRoutine = (isBot(author) && !isReviewer && !isRequest) || bots.includes(body.trim());
    if (isOurs(said) || isRoutine) continue;
    const holds = !isBot(author) && !isReviewer && (await mayHold(github, said, pull));
    remarks.push({ ...said, seal: sealOf(said), isAnswered: isAnswered(said, pull), holds, isRequest });
  }
  return remarks.filter((remark) => remark.holds || remark.isRequest || !remark.isAnswered);
}
