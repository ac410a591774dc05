import { likelyMeant } from '../../base/suggest.ts';
import { count, firstLine, oneLine, truncate } from '../../base/text.ts';
import type { Fault, Rule } from '../findings.ts';
import { stateLabel, usualFix } from './causes.ts';
import { type Diagram, keywordOf, kindOfDiagram, type Statement, statementsOf } from './diagram.ts';

interface Rejection {
  message: string;
  isUnknownKind: boolean;
}

/** Mermaid's parser. It gives nothing for a diagram that it accepts. */
export type DiagramParser = (source: string) => Promise<Rejection | undefined>;

/** Mermaid's own limit, past which it draws an error in place of the diagram. */
const MAX_SOURCE_LENGTH = 50_000;

/** What one document may ask of Mermaid: about 400 diagrams of the usual size, or three of the largest. */
const ALLOWANCE = 1_000_000;
const costOf = ({ length }: string): number => 2200 + length + length ** 2 / 6000;

const COMMON_KINDS = [
  'flowchart',
  'graph',
  'sequenceDiagram',
  'stateDiagram',
  'stateDiagram-v2',
  'classDiagram',
  'erDiagram',
  'gantt',
  'gitGraph',
  'journey',
  'timeline',
];

type Report = (rule: Rule, line: number, message: string, fix: string) => Fault;

export async function judgeDiagrams(diagrams: readonly Diagram[], parse: DiagramParser): Promise<Fault[]> {
  const faults: Fault[] = [];
  let allowance = ALLOWANCE;
  for (const [index, { source, start, lineOffsets }] of diagrams.entries()) {
    const report: Report = (rule, line, message, fix) => ({
      rule,
      at: lineOffsets[line] ?? start,
      anchor: start,
      message,
      fix,
    });
    if (source.length > MAX_SOURCE_LENGTH) {
      faults.push(
        report(
          'diagram-syntax',
          0,
          'The diagram is longer than the 50,000 characters that Mermaid draws.',
          'Split it.',
        ),
      );
      continue;
    }
    if (allowance <= 0) {
      const message = `The last ${count(diagrams.length - index, 'diagram')}, from here on, went unchecked.`;
      return [...faults, report('diagram-unchecked', 0, message, 'Split the document.')];
    }
    const rejection = await parse(source);
    // Finding the line of a fault takes further parses.
    allowance -= costOf(source) * (rejection ? 3 : 1);
    if (rejection?.isUnknownKind) faults.push(...unknownKind(source, report));
    else if (rejection) faults.push(await syntaxFault(source, rejection, parse, report));
    faults.push(...labelFaults(source, report));
  }
  return faults;
}

/** A kind that this build of Mermaid lacks passes. A misspelt kind, or none at all, does not. */
function unknownKind(source: string, report: Report): Fault[] {
  const [first, second] = statementsOf(source);
  const keyword = keywordOf(source);
  const meant = likelyMeant(keyword, COMMON_KINDS);
  const namesAKind =
    /^\s*[a-zA-Z][\w-]{2,}(?:\s+(?:TD|TB|BT|LR|RL))?\s*$/.test(first?.text ?? '') && !keyword.includes('--');
  if (namesAKind && !meant && (second || /^[a-z]/.test(keyword))) return [];
  const message = first
    ? `The diagram starts with "${truncate(first.text.trim(), 40)}", which is no kind of diagram.`
    : 'The diagram is empty.';
  return [
    report(
      'diagram-syntax',
      first?.line ?? 0,
      message,
      `Start it with ${meant ?? 'its kind, such as `flowchart LR`'}.`,
    ),
  ];
}

async function syntaxFault(source: string, rejection: Rejection, parse: DiagramParser, report: Report): Promise<Fault> {
  const statements = statementsOf(source);
  // Mermaid counts lines after dropping comments and some blank lines, so it is asked again with none of either.
  const bare = await parse(statements.map(({ text }) => text).join('\n'));
  const reported = Number(/on line (\d+)/.exec(bare?.message ?? '')?.[1]);
  const culprit = bare
    ? (statements[Math.min(reported, statements.length) - 1] ?? (await firstRejected(statements, bare, parse)))
    : undefined;
  const fix = culprit && usualFix(kindOfDiagram(source), culprit.text);
  const place = culprit ? ` at "${truncate(culprit.text.trim(), 60)}"` : '';
  return report(
    'diagram-syntax',
    culprit?.line ?? 0,
    `Mermaid cannot parse the diagram${place}: ${gist(rejection.message)}`,
    fix ?? 'Mend that line, or a bracket, quote or block left open before it.',
  );
}

/** For errors that name no line: the shortest beginning of the diagram that gets the same error. */
async function firstRejected(
  statements: Statement[],
  { message }: Rejection,
  parse: DiagramParser,
): Promise<Statement | undefined> {
  let [low, high] = [1, statements.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    const rejection = await parse(
      statements
        .slice(0, middle)
        .map(({ text }) => text)
        .join('\n'),
    );
    if (rejection?.message === message) high = middle;
    else low = middle + 1;
  }
  return statements[low - 1];
}

function gist(message: string): string {
  const token = /got '(.*)'\s*$/.exec(message)?.[1];
  if (token) return token === '1' || token === 'EOF' ? 'it ends too early.' : `it did not expect ${token} there.`;
  return `${truncate(oneLine(firstLine(message)).replace(/ on line \d+(?:, column \d+)?|\.$/g, ''), 160)}.`;
}

function labelFaults(source: string, report: Report): Fault[] {
  const isState = kindOfDiagram(source) === 'state';
  let isInNote = false;
  return statementsOf(source).flatMap(({ text, line }) => {
    if (/^\s*(?:note [^:]*|end note\s*)$/.test(text)) isInNote = !text.includes('end note');
    const label = isState && !isInNote ? (stateLabel(text) ?? '') : '';
    const shown = `"${truncate(text.trim(), 60)}"`;
    return [
      label.includes(';') &&
        report(
          'diagram-state-semicolon',
          line,
          `The \`;\` in ${shown} ends the label, and Mermaid draws what follows as states.`,
          'Write a comma, or #59; for a semicolon.',
        ),
      text.includes('-->') &&
        /(?<!:):(?!:)/.test(label) &&
        report(
          'diagram-mermaid-10',
          line,
          `Mermaid 10 rejects the second \`:\` in ${shown}.`,
          'Write a dash, or #58; for a colon.',
        ),
      text.includes('\\n') &&
        report('diagram-newline', line, `\\n does not break the line everywhere in ${shown}.`, 'Write <br/> instead.'),
    ].filter((found) => found !== false);
  });
}
