import { normalise } from '../../base/text.ts';
import { headingKey } from '../../documents/markdown.ts';
import { parseAssessment } from '../../documents/thread/assessment.ts';
import { saidIn, splitBody } from '../../documents/thread/body.ts';
import type { Thread, Tracker } from '../../tracker/tracker.ts';
import { trustedAssessments } from './trust.ts';

/** What trusted assessments proposed: the one that the body still holds, and those that gave way. */
export async function researchedSolutions(
  tracker: Tracker,
  thread: Thread,
): Promise<{ current?: string; earlier: string[] }> {
  const assessments = await trustedAssessments(tracker, thread);
  const solutions = [...new Set(assessments.flatMap(({ body }) => parseAssessment(body)?.prose.solution ?? []))];
  const inBody = headingKey(saidIn(splitBody(normalise(thread.body)), 'proposed solution'));
  const isInBody = (solution: string): boolean => inBody.includes(headingKey(solution));
  return { current: solutions.findLast(isInBody), earlier: solutions.filter((solution) => !isInBody(solution)) };
}
