import { tmpdir } from 'node:os';
import path from 'node:path';
import type { Place } from '../../documents/lint.ts';
import { isInAdrFolder } from '../../documents/names/pid.ts';
import { realPath } from '../../files/read.ts';
import { listFiles } from '../../git/files.ts';
import type { Project } from '../project.ts';
import { lineCounter } from './line-counter.ts';

export const TRACKED_SURVEY = 'docs/pathways.html';

export const temporarySurvey = ({ name }: Project): string => path.join(realPath(tmpdir()), `${name}-pathways.html`);

export const trackedSurvey = ({ checkout }: Project): string => path.join(checkout, TRACKED_SURVEY);

export function placeOf(project: Project, file: string): Place {
  const homes = [temporarySurvey(project), trackedSurvey(project), path.join(project.root, TRACKED_SURVEY)];
  return {
    file,
    prefixes: Object.values(project.settings.prefixes),
    isSurveyHome: homes.includes(realPath(file)),
    // A package's own survey, in its docs folder, may cite from the top of the package.
    countLines: lineCounter(project.checkout, path.dirname(path.dirname(file))),
  };
}

/** Every Markdown file in a `docs/adr/` folder of a working tree, ours or not. */
export const adrFiles = async (checkout: string): Promise<string[]> =>
  (await listFiles(checkout, [':(glob)**/docs/adr/*.md'])).filter(isInAdrFolder);
