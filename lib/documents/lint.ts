import { Refusal } from '../base/errors.ts';
import { parseAdr } from './adr/parse.ts';
import { hasConfiguredPrefix, hasOurStructure, inspectAdr } from './adr/rules.ts';
import { type Fault, type Finding, fault, type Inspection, severityOf } from './findings.ts';
import { baseName, isInAdrFolder } from './names/pid.ts';
import type { LineCounter } from './thread/assessment-rules.ts';

export type DocumentKind = 'survey' | 'adr';

export interface Place {
  file: string;
  prefixes: readonly string[];
  /** The file is in one of the two places where a project's survey lives. */
  isSurveyHome: boolean;
  /** Without it, the code that a survey cites is not looked for. */
  countLines?: LineCounter;
}

/** What a file may be, going by its path alone. */
export function kindByPath(file: string): DocumentKind | undefined {
  return isInAdrFolder(file) ? 'adr' : /pathways.*\.html$/.test(baseName(file)) ? 'survey' : undefined;
}

/** `isOurs` is false for other people's documents, which pass untouched. `text` must be normalised. */
export async function inspect(
  kind: DocumentKind,
  text: string,
  place: Place,
): Promise<Inspection & { isOurs: boolean }> {
  const { file, prefixes, isSurveyHome, countLines } = place;
  if (kind === 'adr') {
    const adr = parseAdr(text);
    return {
      ...inspectAdr(adr, text, file, prefixes),
      isOurs: hasConfiguredPrefix(file, prefixes) || hasOurStructure(adr),
    };
  }
  // An edit to an ADR should not wait for the HTML parser to load.
  const { hasSurveyMarkup, parseSurvey } = await import('./survey/parse.ts');
  const { inspectSurvey } = await import('./survey/rules.ts');
  const { evidenceFaults } = await import('./survey/evidence.ts');
  try {
    const survey = parseSurvey(text);
    const inspection = inspectSurvey(survey);
    const isOurs = isSurveyHome || hasSurveyMarkup(survey);
    const missing = isOurs && countLines ? evidenceFaults(survey, countLines) : [];
    return { ...inspection, faults: [...inspection.faults, ...missing], isOurs };
  } catch (error) {
    return { faults: [unreadable(error)], diagrams: [], isOurs: isSurveyHome };
  }
}

export function unreadable(error: unknown): Fault {
  if (!(error instanceof Refusal)) throw error;
  return fault('unreadable', 0, error.message, error.advice.next ?? '');
}

export function toFindings(faults: readonly Fault[], text: string, file: string): Finding[] {
  let [line, lineStart, lineEnd] = [1, 0, text.indexOf('\n')];
  // The faults come in order, so one walk serves them all, with no index of what may be millions of lines.
  const positionOf = (at: number): { line: number; column: number } => {
    for (; lineEnd !== -1 && lineEnd < at; lineEnd = text.indexOf('\n', lineStart)) {
      line++;
      lineStart = lineEnd + 1;
    }
    return { line, column: at - lineStart + 1 };
  };
  return faults
    .toSorted((a, b) => a.at - b.at)
    .map(({ rule, at, message, fix }) => ({ file, ...positionOf(at), rule, severity: severityOf(rule), message, fix }));
}
