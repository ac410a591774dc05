import { highest } from '../../base/collections.ts';
import { normalise } from '../../base/text.ts';

const ROUND_TITLES = { research: 'Research', 'user-test': 'User test', 'agent-test': 'Agent test' };
export type RoundKind = keyof typeof ROUND_TITLES;

const SPACE = '[ \\u00a0]';

const headingOf = (kind: RoundKind): RegExp =>
  new RegExp(`^\\s*#{1,4}${SPACE}+${ROUND_TITLES[kind]}(?:${SPACE}+(\\d+)\\b|${SPACE}*(?=\\n|$))`, 'i');

/** Heads a comment with the next number of its kind. A number that its author guessed is replaced. */
export function asRound(kind: RoundKind, comment: string, earlier: readonly string[]): string {
  const heading = headingOf(kind);
  const number = highest(earlier.map((text) => Number(heading.exec(normalise(text))?.[1] ?? 0))) + 1;
  const title = `### ${ROUND_TITLES[kind]} ${number}`;
  return heading.test(comment) ? comment.replace(heading, title) : `${title}\n\n${comment}`;
}

/** Whether two comments say the same, apart from the number of their round. */
export function isRepeat(posted: string, comment: string, kind?: RoundKind): boolean {
  const plain = (text: string): string => (kind ? asRound(kind, normalise(text), []) : normalise(text)).trim();
  return (!kind || headingOf(kind).test(posted)) && plain(posted) === plain(comment);
}
