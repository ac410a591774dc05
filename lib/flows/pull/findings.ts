import { unique } from '../../base/collections.ts';
import { Refusal } from '../../base/errors.ts';
import { count, shortHash } from '../../base/text.ts';
import { commitOf } from '../../git/refs.ts';
import type { FindingsInput } from '../../schemas/types.ts';
import type { Project } from '../project.ts';
import type { CurrentWork } from '../work/current.ts';
import { changeReviewLog, describeOpen, openFindings, type ReviewFinding, type ReviewLog } from './review-log.ts';
import { noteFault, noteReview } from './rounds.ts';

/** All reviews of one commit are one round. Past the limit this refuses, and says what still blocks. */
export function requireRound({ settings }: Project, log: ReviewLog, commit: string): void {
  const { max_reviews } = settings.review;
  if (log.reviewed.includes(commit) || log.reviewed.length < max_reviews) return;
  const open = openFindings(log).map(describeOpen);
  throw new Refusal(
    `All ${count(max_reviews, 'round')} of review are used, with ${count(open.length, 'finding')} open.`,
    {
      items: open,
      next: 'Report that to the user. If they want more rounds, run: pathways pr review reset',
    },
  );
}

/** Gives the findings with their ids. One that is open already, or was recorded for this commit, is not added again. */
export async function recordFindings(
  project: Project,
  { checkout, branch, head }: CurrentWork,
  given: FindingsInput,
  { by, commit: named = head }: { by: string; commit?: string },
): Promise<ReviewFinding[]> {
  const commit = await commitOf(checkout, named);
  if (!commit) throw new Refusal(`There is no commit ${named}.`, { next: 'Name the commit that was reviewed.' });
  return changeReviewLog(project, branch, (log) => {
    // The answer to a request belongs to that request's round, even if the count has started again since.
    if (!log.requests.some((request) => request.commit === commit)) {
      requireRound(project, log, commit);
      noteReview(log, commit);
    }
    if (!log.requests.some((request) => request.commit === commit && request.of === by))
      log.requests.push({ commit, of: by });
    if (given.some(({ severity }) => severity !== 'P2')) noteFault(log, commit);
    return given.map((finding) => {
      const isSame = (other: ReviewFinding): boolean =>
        (other.commit === commit || !other.resolved) &&
        (['severity', 'text', 'path', 'line'] as const).every((key) => other[key] === finding[key]);
      const recorded = log.findings.find(isSame) ?? { id: `F-${log.findings.length + 1}`, ...finding, commit, by };
      log.findings = unique([...log.findings, recorded]);
      return recorded;
    });
  });
}

/** A P0 stops blocking only once the branch has moved on from it, or someone has said why it needs no change. */
export function resolveFindings(
  project: Project,
  { branch, head }: CurrentWork,
  ids: readonly string[],
  note?: string,
): Promise<void> {
  return changeReviewLog(project, branch, ({ findings }) => {
    for (const id of ids) {
      const finding = findings.find((candidate) => candidate.id === id.toUpperCase());
      if (!finding)
        throw new Refusal(`${branch} has no finding ${id}.`, { next: 'List them with: pathways pr review' });
      if (finding.resolved) continue;
      if (finding.severity === 'P0' && finding.commit === head && !note?.trim())
        throw new Refusal(`${finding.id} is a P0, and nothing has been committed since it was found.`, {
          next: 'Commit the fix first, or say why it needs none with --note.',
        });
      Object.assign(finding, { resolved: true, resolution: note?.trim() || `Fixed by ${shortHash(head)}` });
    }
  });
}

export const resetRounds = (project: Project, { branch }: CurrentWork): Promise<void> =>
  changeReviewLog(project, branch, (log) => void Object.assign(log, { reviewed: [], faulted: [] }));
