import path from 'node:path';
import { sum, unique } from '../../base/collections.ts';
import { formatPid } from '../../documents/names/pid.ts';
import { criteriaIn } from '../../documents/pull/criteria.ts';
import { isInJournal } from '../../documents/pull/journal.ts';
import type { Facts } from '../../documents/pull/report.ts';
import { diffStat } from '../../git/diff.ts';
import { listFilesAt } from '../../git/files.ts';
import { featureFinder, isProductCode, isSupporting } from '../../planning/features.ts';
import { foldersAbove } from '../../planning/footprint/overlap.ts';
import type { Project } from '../project.ts';
import type { CurrentWork } from '../work/current.ts';
import { extentOf } from '../work/extent.ts';
import { targetsOf } from '../work/issue-notes.ts';
import { journalOf } from '../work/journal.ts';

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
  };
}
