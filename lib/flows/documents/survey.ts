import fs from 'node:fs';
import path from 'node:path';
import { Refusal } from '../../base/errors.ts';
import { count, keepingForm, normalise, positionsIn } from '../../base/text.ts';
import { adrHeader, withBrokenDiagramsAsText, withSubIds } from '../../documents/adr/seed.ts';
import { judgeDiagrams } from '../../documents/diagrams/judge.ts';
import { describeFinding, isError } from '../../documents/findings.ts';
import { offsetOf } from '../../documents/html.ts';
import { toFindings } from '../../documents/lint.ts';
import { formatPid, type Pid } from '../../documents/names/pid.ts';
import { findArea } from '../../documents/survey/areas.ts';
import { areaAsMarkdown } from '../../documents/survey/extract.ts';
import { type Page, parseSurvey, type Survey } from '../../documents/survey/parse.ts';
import { inspectSurvey } from '../../documents/survey/rules.ts';
import { newSurvey, planAreas, withAreas } from '../../documents/survey/scaffold.ts';
import { kindOf, readText, readTextIfPresent } from '../../files/read.ts';
import { writeText } from '../../files/write.ts';
import { parseDiagram } from '../../mermaid/parser.ts';
import { readTemplate } from '../../system/install.ts';
import { type Project, shownPath } from '../project.ts';
import { TRACKED_SURVEY, temporarySurvey, trackedSurvey } from './files.ts';

const existingSurvey = (project: Project): string | undefined =>
  [trackedSurvey(project), path.join(project.root, TRACKED_SURVEY), temporarySurvey(project)].find(kindOf);

export function surveyFile(project: Project, typed?: string): string {
  const file = typed ? path.resolve(project.cwd, typed) : existingSurvey(project);
  if (!file)
    throw new Refusal('This project has no survey yet.', {
      next: 'Start one with: pathways survey new "boot=Cold boot" "upload=Upload path"',
    });
  return file;
}

export const readSurvey = (file: string): Survey => parseSurvey(normalise(readText(file)));

/** A project has one survey, so where it exists the areas are added to it. */
export function scaffoldSurvey(
  project: Project,
  names: readonly string[],
  options: { file?: string; tracked: boolean },
): { file: string; created: boolean; added: string[] } {
  const source = options.file ? path.resolve(project.cwd, options.file) : existingSurvey(project);
  const file = options.tracked && !options.file ? trackedSurvey(project) : (source ?? temporarySurvey(project));
  if (!/pathways.*\.html$/.test(path.basename(file)))
    project.warn(`Only a file named like *pathways*.html is guarded and linted as a survey.`);
  const before = source && readTextIfPresent(source);
  const templates = { page: readTemplate('survey.html'), area: readTemplate('survey-area.html') };
  const areas = planAreas(names, before ? parseSurvey(before) : undefined);
  if (!before && areas.length === 0)
    throw new Refusal('A new survey needs at least one area.', {
      next: 'Name them: pathways survey new "Cold boot" "Upload path"',
    });
  const after = !before
    ? newSurvey(path.basename(project.root), areas, templates)
    : areas.length > 0
      ? keepingForm(before, (text) => withAreas(text, areas, templates))
      : before;
  if (after !== before || file !== source) writeText(file, after);
  if (source === temporarySurvey(project) && file !== source) fs.rmSync(source);
  return { file, created: !before, added: areas.map(({ id }) => id) };
}

interface Extracted {
  area: Page;
  /** `## Problem` and `## Proposals`, with the survey's row IDs. */
  markdown: string;
}

/** Refuses an area that has errors, since they would become errors of the ADR. Other areas do not matter. */
export async function extractArea(project: Project, file: string, name: string): Promise<Extracted> {
  const text = normalise(readText(file));
  const survey = parseSurvey(text);
  const area = findArea(survey, name);
  const isInArea = (at: number): boolean => at >= offsetOf(area.element) && at <= (area.element.endIndex ?? 0);
  const { faults, diagrams } = inspectSurvey(survey);
  const own = [
    ...faults.filter(({ at, rule }) => isInArea(at) && !rule.startsWith('survey-')),
    ...(await judgeDiagrams(
      diagrams.filter(({ start }) => isInArea(start)),
      parseDiagram,
    )),
  ];
  const errors = toFindings(own.filter(isError), text, shownPath(project, file));
  if (errors.length > 0) {
    throw new Refusal(`Area #${area.id} has ${count(errors.length, 'error')}.`, {
      items: errors.map(describeFinding),
      next: 'Mend them, then run the command again.',
    });
  }
  const markdown = areaAsMarkdown(area, text);
  if (markdown.includes('TODO:'))
    project.warn(`Area #${area.id}, from line ${positionsIn(text)(offsetOf(area.element)).line}, still has TODO text.`);
  return { area, markdown };
}

export function areaAsAdr({ area, markdown }: Extracted, pid: Pid): Promise<string> {
  const header = adrHeader({ pid, title: area.title, status: 'Proposed' });
  return withBrokenDiagramsAsText(`${header}\n\n${withSubIds(markdown, formatPid(pid))}`, parseDiagram);
}
