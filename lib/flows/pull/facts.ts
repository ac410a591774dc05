import path from 'node:path';
import { sum, unique } from '../../base/collections.ts';
import { isLiveDecision } from '../../documents/adr/summary.ts';
import { formatPid, isInAdrFolder } from '../../documents/names/pid.ts';
import { criteriaIn } from '../../documents/pull/criteria.ts';
import { isInJournal } from '../../documents/pull/journal.ts';
import type { Facts } from '../../documents/pull/report.ts';
import { diffStat } from '../../git/diff.ts';
import { contentAt, listFilesAt } from '../../git/files.ts';
import { featureFinder, isProductCode, isSupporting } from '../../planning/features.ts';
import { foldersAbove } from '../../planning/footprint/overlap.ts';
import { summaryOf } from '../documents/adrs.ts';
import type { Project } from '../project.ts';
import type { CurrentWork } from '../work/current.ts';
import { extentOf } from '../work/extent.ts';
import { targetsOf } from '../work/issue-notes.ts';
import { journalOf, leakFinder } from '../work/journal.ts';
import { readReviewLog } from './review-log.ts';

type Size = Pick<Facts, 'tier' | 'reasons' | 'changed_lines' | 'areas' | 'new_modules'>;

/** An area is a feature folder. A new module is a folder of product code that the base does not have. */
export function sizeUp(files: Facts['files'], filesBefore: readonly string[], minimalLines: number): Size {
  const paths = files.map((file) => file.path);
  const changed_lines = sum(files.map(({ added, removed }) => added + removed));
  const featureOf = featureFinder(unique([...filesBefore, ...paths]));
  const areas = unique(paths.filter((file) => !isSupporting(file)).map((file) => featureOf(file) || '.'));
  const foldersBefore = new Set(['.', ...filesBefore.flatMap(foldersAbove)]);
  const folders = unique(paths.filter(isProductCode).map((file) => path.posix.dirname(file)));
  const new_modules = folders.filter((folder) => !foldersBefore.has(folder));
  const reasons = [
    changed_lines >= minimalLines && `${changed_lines} changed lines`,
    areas.length > 1 && `${areas.length} areas`,
    new_modules.length > 0 && 'a new module',
  ].filter((reason) => typeof reason === 'string');
  return { tier: reasons.length > 0 ? 'full' : 'minimal', reasons, changed_lines, areas, new_modules };
}

async function adrsAmong(
  project: Project,
  { checkout, head }: CurrentWork,
  files: Facts['files'],
): Promise<Facts['adrs']> {
  const adrs: Facts['adrs'] = [];
  for (const { path: file } of files.filter((each) => isInAdrFolder(each.path))) {
    const text = await contentAt(checkout, head, file);
    const adr = text === undefined ? undefined : summaryOf(project, file, text);
    if (adr?.decision && isLiveDecision(adr) && !adr.decision.includes('TODO:'))
      adrs.push({ title: adr.title, decision: adr.decision });
  }
  return adrs;
}

/** A finding cannot be reworded, so one that would give away an internal decision is shown without its words. */
async function reviewOf(project: Project, work: CurrentWork): Promise<Facts['review']> {
  const { findings, requests, reviewed } = await readReviewLog(project, work.branch);
  const leaks = await leakFinder(project, work);
  const shown = (text: string): string => (leaks(text) ? 'It concerns an internal decision.' : text);
  const answered = requests.filter(({ of, process }) => !process && !project.settings.review.bots.includes(of));
  return {
    by: reviewed.length > 0 ? unique(answered.map(({ of }) => of)) : [],
    findings: findings.map(({ severity, text, path: file, line, resolved, resolution }) => ({
      severity,
      text: shown(text),
      path: file,
      line,
      resolved,
      resolution: resolution && shown(resolution),
    })),
  };
}

/** From what is committed since the branch left its base. The journal is no part of the change. */
export async function gatherFacts(project: Project, work: CurrentWork): Promise<Facts> {
  const { checkout, branch, head } = work;
  const { fork } = await extentOf(work);
  const files = (await diffStat(checkout, fork, head)).filter((file) => !isInJournal(file.path));
  const targets = await targetsOf(project, branch);
  const criteria: string[] = [];
  for (const { tracker, pid } of targets) criteria.push(...criteriaIn((await tracker.read(pid.number)).body));
  return {
    ...sizeUp(files, await listFilesAt(checkout, fork), project.settings.report.minimal_lines),
    files,
    issues: targets.map(({ pid }) => formatPid(pid)),
    criteria: unique(criteria).map((text, index) => ({ id: `AC${index + 1}`, text })),
    journal: await journalOf(work),
    adrs: await adrsAmong(project, work, files),
    review: await reviewOf(project, work),
  };
}
