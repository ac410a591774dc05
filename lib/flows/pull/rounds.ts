import { unique } from '../../base/collections.ts';
import type { Pull, Review } from '../../github/pulls.ts';
import type { Settings } from '../../settings/settings.ts';
import type { ReviewLog } from './review-log.ts';

export interface Rounds {
  reviews: number;
  max_reviews: number;
  fixes: number;
  max_fixes: number;
}

export function roundsOf({ reviewed, faulted }: ReviewLog, head: string, { review }: Settings): Rounds {
  const { max_reviews, max_fixes } = review;
  return {
    reviews: reviewed.length,
    max_reviews,
    fixes: faulted.filter((commit) => commit !== head).length,
    max_fixes,
  };
}

export const describeRounds = ({ reviews, max_reviews, fixes, max_fixes }: Rounds): string =>
  `${reviews} of ${max_reviews} reviews, ${fixes} of ${max_fixes} fixes`;

export function noteReview(log: ReviewLog, commit: string): void {
  log.reviewed = unique([...log.reviewed, commit]);
}

export function noteFault(log: ReviewLog, commit: string): void {
  log.faulted = unique([...log.faulted, commit]);
}

export function noteRemarks(log: ReviewLog, ids: readonly string[], commit: string): void {
  for (const id of ids) log.remarks[id] ??= commit;
}

/** Remarks that were all made before this commit was pushed are no fault of it: only their answers are due. */
export const allPredate = ({ remarks }: ReviewLog, ids: readonly string[], commit: string): boolean =>
  ids.every((id) => (remarks[id] ?? commit) !== commit);

/** The last verdict of each reviewer whose verdict counts. GitHub gives no decision where it requires no review. */
export function standingReviews({ reviews }: Pull): Review[] {
  const verdicts = reviews.filter(({ canPush, state }) => canPush && state !== 'COMMENTED' && state !== 'PENDING');
  return [...new Map(verdicts.map((review) => [review.author, review])).values()];
}

export const changeRequests = (pull: Pull): Review[] =>
  standingReviews(pull).filter(({ state }) => state === 'CHANGES_REQUESTED');

/** Names, among the log's requests, a reviewer who was asked by a comment to look again after this review. */
export const againAfter = ({ author, submittedAt }: Review): string => `${author} after ${submittedAt}`;

export const wasAskedAgain = ({ requests }: ReviewLog, review: Review): boolean =>
  requests.some(({ of }) => of === againAfter(review));

/** Each request for changes starts the count of reviews again, once. */
export function restartOnRequests(log: ReviewLog, pull: Pull): void {
  const unseen = changeRequests(pull)
    .map(({ author, submittedAt }) => `${author} ${submittedAt}`)
    .filter((key) => !log.restarts.includes(key));
  if (unseen.length > 0) Object.assign(log, { reviewed: [], restarts: [...log.restarts, ...unseen] });
}
