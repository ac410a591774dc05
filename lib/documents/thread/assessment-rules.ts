import { truncate } from '../../base/text.ts';
import { type Fault, fault } from '../findings.ts';
import { headingKey } from '../markdown.ts';
import type { Assessment, Statement } from './assessment.ts';
import { type Evidence, evidenceIn, splitsOf } from './statements.ts';

/** How many lines a file of the project has, or `undefined` if there is no such file. */
export type LineCounter = (path: string) => number | undefined;

const MAX_STATEMENT_LENGTH = 4000;
const CONFIDENCE = '**Confidence:** root cause H · proposed fix M · verification L';

export const recommendationOf = ({ fields }: Assessment): string | undefined =>
  /^(?:ship|dig deeper|block)\b/.exec(headingKey(fields.recommendation?.text ?? ''))?.[0];

const excerpt = ({ text }: Statement): string => `"${truncate(text, 60)}"`;

/** Without `countLines`, evidence is not checked against the project's files. */
export function inspectAssessment(assessment: Assessment, countLines?: LineCounter): Fault[] {
  const { lists, strays } = assessment;
  const overlong = Object.values(lists)
    .flat()
    .filter(({ text }) => text.length > MAX_STATEMENT_LENGTH);
  if (overlong.length > 0) {
    return overlong.map((item) =>
      fault(
        'assessment-item',
        item.at,
        `${excerpt(item)} is longer than ${MAX_STATEMENT_LENGTH} characters.`,
        'Keep an item to a line, and move the detail to the notes.',
      ),
    );
  }
  return [
    ...missingParts(assessment),
    ...wrongValues(assessment),
    ...strays.map((stray) =>
      fault(
        'assessment-item',
        stray.at,
        `${excerpt(stray)} is not a list item.`,
        'Start it with "- ", or move it to the notes.',
      ),
    ),
    ...(lists.resolved ?? [])
      .filter(({ text }) => splitsOf(text).length === 0)
      .map((item) =>
        fault(
          'assessment-item',
          item.at,
          `${excerpt(item)} gives no answer.`,
          'Write it as: - the question — its answer',
        ),
      ),
    ...(lists.verified ?? []).flatMap((item) => evidenceFaults(item, countLines)),
  ];
}

function missingParts({ at, fields, lists, hasNotes }: Assessment): Fault[] {
  const parts: [name: string, isThere: unknown, example: string][] = [
    ['heading', at !== undefined, '### Ship-readiness assessment'],
    ['TL;DR', fields.summary, '**TL;DR.** One or two sentences.'],
    ['Confidence line', fields.confidence, CONFIDENCE],
    ['Recommend line', fields.recommendation, '**Recommend:** ship'],
    ['DECIDE section', lists.questions, '#### [DECIDE] questions for the user'],
    ['Verified section', lists.verified, '#### Verified'],
    ['risks section', lists.risks, '#### Unverified / risks'],
    ['research notes', hasNotes, '<details><summary>Full research notes (click to expand)</summary> … </details>'],
  ];
  return parts
    .filter(([, isThere]) => !isThere)
    .map(([name, , example]) =>
      fault('assessment-part', at ?? 0, `The assessment has no ${name}.`, `Add: ${example}`, name),
    );
}

function wrongValues(assessment: Assessment): Fault[] {
  const { confidence, recommendation } = assessment.fields;
  const unrated = ['root cause', 'proposed fix', 'verification'].filter(
    (aspect) => !new RegExp(`\\b${aspect} [hml]\\b`).test(headingKey(confidence?.text ?? '')),
  );
  return [
    ...(confidence
      ? unrated.map((aspect) =>
          fault(
            'assessment-value',
            confidence.at,
            `Confidence gives ${aspect} no level of H, M or L.`,
            `Write it like: ${CONFIDENCE}`,
            aspect,
          ),
        )
      : []),
    ...(recommendation && !recommendationOf(assessment)
      ? [
          fault(
            'assessment-value',
            recommendation.at,
            `${excerpt(recommendation)} is not a recommendation.`,
            'Write ship, dig deeper or block.',
          ),
        ]
      : []),
  ];
}

function evidenceFaults(item: Statement, countLines?: LineCounter): Fault[] {
  const evidence = evidenceIn(splitsOf(item.text)[0]?.tail ?? item.text);
  if (evidence.length === 0) {
    return [
      fault(
        'assessment-evidence',
        item.at,
        `${excerpt(item)} has no evidence.`,
        'End it with " — path:line" or " — a URL", or move it to Unverified / risks.',
      ),
    ];
  }
  return evidence.flatMap((cited) => {
    const missing = countLines && missingEvidence(cited, countLines);
    return missing ? fault('assessment-evidence-missing', item.at, ...missing, cited.text) : [];
  });
}

/** Gives nothing for a URL, or for a line that exists. */
export function missingEvidence(
  { text, path, line = 0 }: Evidence,
  countLines: LineCounter,
): [message: string, fix: string] | undefined {
  if (!path) return undefined;
  const lines = countLines(path);
  if (lines !== undefined && line >= 1 && line <= lines) return undefined;
  const reason = lines === undefined ? 'there is no such file' : `the file ends at line ${lines}`;
  return [
    `The evidence ${text} does not exist: ${reason}.`,
    "Give the path from the repository's root, and a line that is in it.",
  ];
}
