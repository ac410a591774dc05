import { asObject, asText } from '../base/json.ts';

/** How far from the end an answer counts, since a program may sign off after it. */
export const ANSWER_LINES = 10;
const NO_REASON = 'it gave no reason.';

export const ANSWER_SCHEMA = {
  type: 'object',
  properties: {
    status: { type: 'string', enum: ['done', 'blocked'] },
    reason: { type: 'string', description: 'If blocked: what stands in the way, and what a new plan must change' },
  },
  required: ['status'],
};

/** The brief asks for a last line that starts with `BLOCKED:`. */
export function blockedIn(lines: readonly string[]): string | undefined {
  const reason = /^\W*BLOCKED\W*?(?::\W*|$)([\s\S]*)/m.exec(lines.slice(-ANSWER_LINES).join('\n'))?.[1];
  return reason === undefined ? undefined : reason.trim() || NO_REASON;
}

/** The reason in an answer that follows `ANSWER_SCHEMA`. */
export function blockedBy(answer: unknown): string | undefined {
  const { status, reason } = asObject(answer);
  return status === 'blocked' ? asText(reason)?.trim() || NO_REASON : undefined;
}

export function describeAnswer(answer: unknown): string[] {
  const reason = blockedBy(answer);
  return reason ? `Answered blocked: ${reason}`.split('\n') : ['Answered done.'];
}
