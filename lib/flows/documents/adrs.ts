import path from 'node:path';
import { sum, unique } from '../../base/collections.ts';
import { Refusal } from '../../base/errors.ts';
import { normalise } from '../../base/text.ts';
import { parseAdr } from '../../documents/adr/parse.ts';
import { type AdrRecord, isOurAdr, withSuccessors } from '../../documents/adr/record.ts';
import { ranked } from '../../documents/adr/relevance.ts';
import { type AdrSummary, isLiveDecision, pidOf, summariseAdr } from '../../documents/adr/summary.ts';
import { featureOfAdr } from '../../documents/names/pid.ts';
import { pathInside, realPath } from '../../files/read.ts';
import { findLayout } from '../../git/layout.ts';
import { listWorktrees } from '../../git/worktrees.ts';
import { isGlob, type KindOf, overlap } from '../../planning/footprint/overlap.ts';
import { readFileUse } from '../../planning/footprint/paths.ts';
import type { Project } from '../project.ts';
import { kindsIn } from '../queue/candidates.ts';
import { referenceIn } from '../thread/trackers.ts';
import { ownAdrFiles, recordsOf, recordsOfFiles } from './adr-cache.ts';
import { adrDocumentsAt, adrPlacesIn } from './adr-places.ts';

/** Gives nothing for other people's ADRs. */
export function summaryOf({ settings }: Project, file: string, text: string): AdrSummary | undefined {
  const adr = parseAdr(normalise(text));
  return isOurAdr(adr, file, Object.values(settings.prefixes)) ? summariseAdr(adr, file) : undefined;
}

/** Numbers count by their value. A collator would take longer to load than this takes to run. */
const padded = (text: string): string => text.replace(/\d+/g, (digits) => digits.padStart(16, '0'));

/** Other conventions come first, folder by folder, since each folder counts from 1. Then ours, oldest PID first. */
function inOrder(records: readonly AdrRecord[]): AdrRecord[] {
  const keyOf = ({ is_foreign, home = '', path, pid }: AdrSummary): string =>
    padded(is_foreign ? `a${home} ${path}` : `b${pid}`);
  return withSuccessors(records)
    .map((record) => ({ record, key: keyOf(record.summary) }))
    .sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key))
    .map(({ record }) => record);
}

async function recordsIn(project: Project, checkout: string): Promise<AdrRecord[]> {
  const files = (await adrPlacesIn(project, checkout)).map((place) => ({ ...place, checkout }));
  return inOrder(await recordsOfFiles(project, files, checkout, 'adrs.json'));
}

async function knownRecords(project: Project): Promise<AdrRecord[]> {
  const [known, all] = await Promise.all([recordsIn(project, project.layout.checkout), listWorktrees(project.root)]);
  const worktrees = all.flatMap(({ path: folder, branch = '', isMissing }) => {
    const number = referenceIn(project, branch)?.number;
    return isMissing || !number || folder === project.checkout ? [] : { folder, number };
  });
  const ours = known.map(({ summary }) => summary).filter(({ is_foreign }) => !is_foreign);
  const [pids, paths] = [new Set(ours.map(({ pid }) => pid)), new Set(known.map(({ summary }) => summary.path))];
  const files = await ownAdrFiles(project, worktrees, unique(ours.map((adr) => path.posix.dirname(adr.path))));
  const unmerged = worktrees.flatMap(({ folder, number }, index) =>
    (files[index] ?? []).flatMap((file) => {
      const pid = pidOf(file);
      if (paths.has(file) || pids.has(pid) || !pid.endsWith(`-${number}`)) return [];
      pids.add(pid);
      return { path: file, home: featureOfAdr(file), checkout: folder };
    }),
  );
  const folders = new Map(unmerged.map((file) => [file.path, file.checkout]));
  for (const { summary, ...record } of await recordsOfFiles(project, unmerged, project.checkout, 'unmerged-adrs.json'))
    if (!summary.is_foreign) known.push({ ...record, summary: { ...summary, unmerged_in: folders.get(summary.path) } });
  return known;
}

const summariesOf = (records: readonly AdrRecord[]): AdrSummary[] => records.map(({ summary }) => summary);

/** Our own ADRs in a working tree, oldest PID first: those that Pathways may edit. */
export const listAdrs = async (project: Project, checkout = project.layout.checkout): Promise<AdrSummary[]> =>
  summariesOf(await recordsIn(project, checkout)).filter(({ is_foreign }) => !is_foreign);

/** Of every convention, with those that a kickoff has made in a worktree, which are not merged yet. */
export const listKnownAdrs = async (project: Project): Promise<AdrSummary[]> =>
  summariesOf(await knownRecords(project));

/** Of every convention, as a revision has them. */
export const listAdrsAt = async (project: Project, revision: string): Promise<AdrSummary[]> =>
  summariesOf(inOrder(await recordsOf(project, await adrDocumentsAt(project, revision))));

/** A glob is read from the top of the repository, and from the ADR's home too. */
function spellingsOf(glob: string, { home, is_foreign }: AdrSummary): string[] {
  // To the tools of other conventions, a package is the whole project.
  const spellings =
    !home || glob === home ? [glob] : [...(is_foreign && glob.startsWith('*') ? [] : [glob]), `${home}/${glob}`];
  return spellings.map((spelling) => path.posix.normalize(spelling.replace(/^\/+/, '')));
}

/** The ADR's globs that take this path in. */
function globsOver(adr: AdrSummary, file: string, kindOf: KindOf): string[] {
  const covering = (glob: string): string[] =>
    spellingsOf(glob, adr).filter((spelling) => overlap(spelling, file, kindOf));
  const isTakenOut =
    kindOf(file) !== 'folder' && adr.governs.some((glob) => glob.startsWith('!') && covering(glob.slice(1)).length > 0);
  return isTakenOut ? [] : adr.governs.filter((glob) => !glob.startsWith('!')).flatMap(covering);
}

export const governs = (adr: AdrSummary, file: string, kindOf: KindOf): boolean =>
  globsOver(adr, file, kindOf).length > 0;

/** How many of its parts are spelt out, and a half for one such as `*.sql`. */
const narrownessOf = (glob: string): number =>
  sum(glob.split('/').map((part) => (/^[.*]*$/.test(part) ? 0 : isGlob(part) ? 0.5 : 1)));

/**
 * The live decisions that govern any of these paths, which are from the top of the repository. The most relevant come
 * first: to the paths, and to `about`, the words of the issue.
 */
export async function governingAdrs(
  project: Project,
  files: readonly string[],
  checkout?: string,
  about = '',
): Promise<AdrSummary[]> {
  if (!project.isRepository) return [];
  const kindOf = kindsIn(project);
  const records = await (checkout ? recordsIn(project, checkout) : knownRecords(project));
  const candidates = records.flatMap((record) => {
    const globs = isLiveDecision(record.summary)
      ? files.flatMap((file) => globsOver(record.summary, file, kindOf))
      : [];
    // Where no file is known, being about few files is no sign of being about these.
    const narrowness = files.includes('.') && about ? 0 : Math.max(...unique(globs).map(narrownessOf));
    return globs.length > 0 ? { ...record, narrowness } : [];
  });
  return ranked(candidates, files, about);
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
