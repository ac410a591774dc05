// Grades and concerns in words that need no manual. Every view of them starts from here.
import { asObject, asObjects, asText, asTexts, type JsonObject } from '../base/json.ts';
import { listWords, oneLine } from '../base/text.ts';
import type { Acceptance, Assurance, Concern, Grade } from './proof.ts';

const MEANINGS: Record<Grade, string> = {
  proved: 'The new test fails without this change, and passes with it',
  checked: 'The checks pass, but no test shows this change',
  weakened: 'The checks pass only because a test was weakened',
  failed: 'A check failed',
  unverified: 'There was no command to run',
};

const MOST_NAMED = 5;

export const someOf = (names: readonly string[]): string =>
  listWords(names.length > MOST_NAMED ? [...names.slice(0, MOST_NAMED), `${names.length - MOST_NAMED} more`] : names);

export const meaningOf = (grade: Grade): string => MEANINGS[grade];

/** Says what the grades in a table mean. */
export const legendFor = (shown: readonly Assurance[]): string[] =>
  (['proved', 'checked', 'weakened'] as const)
    .filter((grade) => shown.some((each) => each.grade === grade))
    .map((grade) => `${grade}: ${MEANINGS[grade]}.`);

/** A word or two for a table. */
export const gradeLabel = ({ grade, verified }: Assurance): string =>
  verified || grade === 'unverified' || grade === 'failed' ? grade : `${grade}, unverified`;

export const describeAcceptance = ({ by, why }: Acceptance): string => oneLine(`Accepted by ${by}: ${why}`);

/** What a person should read beside the grade, a sentence each. */
export const caveatsOf = ({ concerns, accepted }: Assurance): string[] => [
  ...concerns.map(({ message }) => message),
  ...(accepted ? [describeAcceptance(accepted)] : []),
];

export const gradeSentence = ({ grade }: Assurance): string =>
  `${grade[0]?.toUpperCase()}${grade.slice(1)}. ${MEANINGS[grade]}.`;

/** On one line, all that speaks against landed work. It is empty where nothing does. */
export function doubtsAbout(assurance: Assurance): string {
  const { verified, grade } = assurance;
  const caveats = caveatsOf(assurance).join(' ');
  if (verified) return caveats;
  return grade === 'unverified'
    ? `unverified: it had no command to run${caveats && `. ${caveats}`}`
    : `unverified: ${caveats}`;
}

/** Each concern, with what the run behind it printed. */
export const concernLines = (concerns: readonly Concern[]): string[] =>
  concerns.flatMap(({ message, output = [] }) => [message, ...output.map((line) => `| ${line}`)]);

export const assuranceLines = (assurance: Assurance): string[] => [
  gradeSentence(assurance),
  ...concernLines(assurance.concerns),
  ...caveatsOf({ ...assurance, concerns: [] }),
];

/** Reads a stored receipt or verdict. One from before there were grades says only whether its commands passed. */
export function assuranceIn(stored: unknown): Assurance {
  const record = asObject(stored);
  const verified = record.verified === true;
  const grade = (Object.keys(MEANINGS) as Grade[]).find((known) => known === record.grade);
  const { why, by, at } = asObject(record.accepted);
  const toConcern = ({ kind, files, message, output }: JsonObject): Concern => ({
    kind: kind as Concern['kind'],
    files: asTexts(files),
    message: asText(message) ?? '',
    output: output === undefined ? undefined : asTexts(output),
  });
  return {
    grade: grade ?? (verified ? 'checked' : 'unverified'),
    concerns: asObjects(record.concerns).map(toConcern),
    accepted: asText(why) ? { why: String(why), by: asText(by) ?? 'someone', at: asText(at) ?? '' } : undefined,
    verified,
  };
}
