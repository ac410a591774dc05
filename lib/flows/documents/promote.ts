import { formatPid } from '../../documents/names/pid.ts';
import { findArea, pidOfArea, withPromotion } from '../../documents/survey/areas.ts';
import { parseSurvey } from '../../documents/survey/parse.ts';
import { withLock } from '../../files/lock.ts';
import { readText } from '../../files/read.ts';
import { writeText } from '../../files/write.ts';
import { privatePath } from '../../git/layout.ts';
import type { Project } from '../project.ts';
import { type Minted, type MintOptions, mintTitle, openExisting } from '../thread/mint.ts';
import { extractArea } from './survey.ts';

/** Opens an area's issue, unless it has one, and notes the PID on its rows. */
export function mintArea(
  project: Project,
  file: string,
  name: string,
  options: MintOptions & { title?: string },
): Promise<Minted & { area: string }> {
  const work = async (): Promise<Minted & { area: string }> => {
    const { area, markdown } = await extractArea(project, file, name);
    // The record remembers its area, in case a run ends between opening the issue and noting it in the survey.
    const fields = { source: 'survey', survey_area: `${area.id}: ${area.title}` };
    const pid =
      pidOfArea(area) ??
      (await project.store.read(
        ({ issues }) => issues.open().find(({ record }) => record.survey_area === fields.survey_area)?.pid,
      ));
    const minted = pid
      ? await openExisting(project, pid)
      : await mintTitle(project, options.title ?? area.title, { ...options, body: markdown, fields });
    if (!options.dryRun) {
      const before = readText(file);
      const after = withPromotion(before, findArea(parseSurvey(before), area.id), formatPid(minted.thread.pid));
      if (after !== before) writeText(file, after);
    }
    return { ...minted, area: area.id };
  };
  return options.dryRun ? work() : withLock(privatePath(project.layout, 'survey.lock'), work);
}
