import { type Fault, fault } from '../findings.ts';
import { offsetOf, textOf } from '../html.ts';
import { type LineCounter, missingEvidence } from '../thread/assessment-rules.ts';
import { evidenceIn } from '../thread/statements.ts';
import { isDiagram, type Survey } from './parse.ts';

const HAS_EXTENSION = /\.[a-z]\w{0,9}$/i;
const HOST = /^[^/]*\.(?:com|org|net|io|dev|app|cloud|local|localhost|internal|test|example)$/i;

/** Prose also holds `localhost:3000` and `node:20`, so what is not there must look like a file to count. */
export function evidenceFaults({ elements }: Survey, countLines: LineCounter): Fault[] {
  const texts = elements.flatMap((element) =>
    isDiagram(element) ? [] : element.children.filter(({ nodeType }) => nodeType === 3),
  );
  return texts.flatMap((node) =>
    evidenceIn(textOf(node)).flatMap((evidence) => {
      const { path = '' } = evidence;
      const isFile = (HAS_EXTENSION.test(path) && !HOST.test(path)) || (path && countLines(path) !== undefined);
      const missing = isFile && missingEvidence(evidence, countLines);
      return missing ? fault('survey-evidence-missing', offsetOf(node), ...missing, evidence.text) : [];
    }),
  );
}
