// Whether the review bots that were asked have answered. An entry of `review.bots` is a login, or a comment that summons one.
import { sameButForCase } from '../../base/text.ts';
import type { GitHub } from '../../github/client/connect.ts';
import type { Pull } from '../../github/pulls.ts';
import { thumbsUp } from '../../github/voices.ts';
import type { Request } from './review-log.ts';

/** `at` is missing in what an earlier release noted. */
export type TimedRequest = Request & { at?: string };

export const isBot = (login: string): boolean => login.endsWith('[bot]');
export const isSummons = (entry: string): boolean => /^[@/]/.test(entry);

/** An app's login need only contain the name that summons it: `@codex` is answered by `chatgpt-codex-connector[bot]`. */
function answersTo(login: string, entry: string): boolean {
  if (!isSummons(entry)) return sameButForCase(login, entry);
  const name = /^.([\w-]*)/.exec(entry.toLowerCase())?.[1] ?? '';
  return isBot(login) ? login.toLowerCase().includes(name) : entry.startsWith('@') && sameButForCase(login, name);
}

export const isReviewBot = (login: string, bots: readonly string[]): boolean =>
  bots.some((entry) => answersTo(login, entry));

/** Some bots first say that they have begun, and later edit that comment or add another. */
const ACKNOWLEDGEMENT = /review (triggered|started|in progress)|is (working|reviewing)|currently processing/i;

async function isAwaited(
  github: GitHub,
  pull: Pull,
  entry: string,
  { bots, requests }: { bots: readonly string[]; requests: readonly TimedRequest[] },
): Promise<boolean> {
  if (pull.requestedReviewers.some((login) => sameButForCase(login, entry))) return true;
  const request = requests.findLast(({ of }) => of === entry);
  const summons = pull.comments.findLast(({ body, viewerDidAuthor }) => viewerDidAuthor && body.trim() === entry);
  if (!request && !summons) return false;

  const askedAt = Date.parse(summons?.createdAt ?? request?.at ?? '') || 0;
  // GitHub's times are whole seconds.
  const isSince = (time = ''): boolean => Date.parse(time) >= askedAt;
  const isIt = (login: string): boolean => answersTo(login, entry);
  // A summons need not name its bot, so a review by any that is not otherwise listed will do.
  const mayBeIt = (login: string): boolean =>
    isIt(login) || (isSummons(entry) && isBot(login) && !isReviewBot(login, bots));
  const hasReviewed = pull.reviews.some(
    ({ author, state, commitOid, submittedAt }) =>
      state !== 'PENDING' &&
      mayBeIt(author) &&
      (isSince(submittedAt) || (!summons && isIt(author) && commitOid === request?.commit)),
  );
  const isNameless = /^\/review\b/.test(entry);
  const hasCommented = pull.comments.some(
    ({ author, body, createdAt }) =>
      (isNameless ? mayBeIt(author) : isIt(author)) && isSince(createdAt) && !ACKNOWLEDGEMENT.test(body.slice(0, 400)),
  );
  if (hasReviewed || hasCommented) return false;
  // A thumbs-up is how some say that they found nothing.
  for (const id of summons ? [summons.id, pull.id] : [pull.id])
    if ((await thumbsUp(github, id)).some(({ author, createdAt }) => isIt(author) && isSince(createdAt))) return false;
  return true;
}

export async function awaitedBots(
  github: GitHub,
  pull: Pull,
  bots: readonly string[],
  requests: readonly TimedRequest[],
): Promise<string[]> {
  const awaited: string[] = [];
  for (const entry of bots) if (await isAwaited(github, pull, entry, { bots, requests })) awaited.push(entry);
  return awaited;
}
