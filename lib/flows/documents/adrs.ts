import path from 'node:path';
import { Refusal } from '../../base/errors.ts';
import { normalise } from '../../base/text.ts';
import { parseAdr } from '../../documents/adr/parse.ts';
import { hasConfiguredPrefix, hasOurStructure } from '../../documents/adr/rules.ts';
import { type AdrSummary, isLiveDecision, summariseAdr } from '../../documents/adr/summary.ts';
import { featureOfAdr } from '../../documents/names/pid.ts';
import { pathInside, readText, realPath } from '../../files/read.ts';
import { findLayout } from '../../git/layout.ts';
import { listWorktrees } from '../../git/worktrees.ts';
import { type KindOf, overlap } from '../../planning/footprint/overlap.ts';
import { readFileUse } from '../../planning/footprint/paths.ts';
import type { Project } from '../project.ts';
import { kindsIn } from '../queue/candidates.ts';
import { referenceIn } from '../thread/trackers.ts';
import { adrFiles } from './files.ts';

/** Gives nothing for other people's ADRs. */
export function summaryOf({ settings }: Project, file: string, text: string): AdrSummary | undefined {
  const isNamedOurs = hasConfiguredPrefix(file, Object.values(settings.prefixes));
  const adr = isNamedOurs || /proposals/i.test(text) ? parseAdr(normalise(text)) : undefined;
  return adr && (isNamedOurs || hasOurStructure(adr)) ? summariseAdr(adr, file) : undefined;
}

/** Our ADRs in a working tree, oldest PID first. */
export async function listAdrs(project: Project, checkout = project.layout.checkout): Promise<AdrSummary[]> {
  const summaries = (await adrFiles(checkout)).flatMap((file) => {
    try {
      return summaryOf(project, file, readText(path.join(checkout, file), file)) ?? [];
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      project.warn(`${error.message} It is left out.`);
      return [];
    }
  });
  return summaries.sort((a, b) => a.pid.localeCompare(b.pid, 'en', { numeric: true }));
}

/** With those that a kickoff has made in a worktree, which are not merged yet but were decided or are being so. */
export async function listKnownAdrs(project: Project): Promise<AdrSummary[]> {
  const known = await listAdrs(project);
  for (const { path: folder, branch = '', isMissing } of await listWorktrees(project.root)) {
    const number = referenceIn(project, branch)?.number;
    if (isMissing || !number || folder === project.checkout) continue;
    const isNew = ({ pid }: AdrSummary): boolean => pid.endsWith(`-${number}`) && !known.some((adr) => adr.pid === pid);
    known.push(...(await listAdrs(project, folder)).filter(isNew).map((adr) => ({ ...adr, unmerged_in: folder })));
  }
  return known;
}

/** A glob is read from the top of the repository, and from the ADR's feature folder too. */
export function governs({ governs: globs, path: adrPath }: AdrSummary, file: string, kindOf: KindOf): boolean {
  const covers = (glob: string): boolean =>
    [glob, ...(glob === featureOfAdr(adrPath) ? [] : [`${featureOfAdr(adrPath)}/${glob}`])].some((spelling) =>
      overlap(path.posix.normalize(spelling.replace(/^\/+/, '')), file, kindOf),
    );
  const isFolder = kindOf(file) === 'folder';
  return (
    globs.some((glob) => !glob.startsWith('!') && covers(glob)) &&
    (isFolder || !globs.some((glob) => glob.startsWith('!') && covers(glob.slice(1))))
  );
}

/** The live decisions that govern any of these paths, which are from the top of the repository. The narrowest come first. */
export async function governingAdrs(
  project: Project,
  files: readonly string[],
  checkout?: string,
): Promise<AdrSummary[]> {
  if (!project.isRepository) return [];
  const kindOf = kindsIn(project);
  const live = (await (checkout ? listAdrs(project, checkout) : listKnownAdrs(project))).filter(
    (adr) => isLiveDecision(adr) && files.some((file) => governs(adr, file, kindOf)),
  );
  return live.sort((a, b) => Number(a.governs[0] === '.') - Number(b.governs[0] === '.'));
}

/** A path as typed, perhaps with line numbers or inside another worktree, as one from the top of the repository. */
export function fromRepositoryTop({ cwd, checkout }: Project, typed: string): string {
  const absolute = realPath(path.resolve(cwd, readFileUse(typed, '\0')[0]?.path ?? '.'));
  const owner = findLayout(absolute);
  const relative = pathInside(owner && owner.checkout !== owner.root ? owner.checkout : checkout, absolute);
  if (relative === undefined)
    throw new Refusal(`${typed} is outside this repository.`, { next: 'Name a file or a folder inside it.' });
  return relative || '.';
}
