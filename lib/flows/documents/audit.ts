import { getOrAdd } from '../../base/collections.ts';
import { type AdrSummary, isLiveDecision } from '../../documents/adr/summary.ts';
import { featureOfAdr, isInAdrFolder } from '../../documents/names/pid.ts';
import { contentsAt, listFilesAt } from '../../git/files.ts';
import { gitList } from '../../git/git.ts';
import { defaultBranch, lineCounts, recentCommits } from '../../git/history.ts';
import { featureFinder, isProductCode } from '../../planning/features.ts';
import { NOTHING_KNOWN } from '../../planning/footprint/overlap.ts';
import type { Project } from '../project.ts';
import { governs, listKnownAdrs, summaryOf } from './adrs.ts';
import { adrFiles } from './files.ts';

interface Feature {
  folder: string;
  files: number;
  lines: number;
  /** The recent commits that changed its code. */
  churn: number;
  /** An ADR for it that is still in its worktree. */
  unmerged_adr?: string;
}

interface Audit {
  features: number;
  undocumented: Feature[];
  default_branch?: string;
  /** Merged, and never moved on to Accepted. */
  still_proposed: AdrSummary[];
}

export async function audit(project: Project, { by, days }: { by: 'lines' | 'churn'; days: number }): Promise<Audit> {
  const { checkout } = project.layout;
  const [tracked, lines, commits, anyAdrs, known, merged] = await Promise.all([
    gitList(checkout, ['ls-files', '-z']),
    lineCounts(checkout),
    recentCommits(checkout, days),
    adrFiles(checkout),
    listKnownAdrs(project),
    stillProposed(project),
  ]);
  const ours = known.filter((adr) => !adr.unmerged_in);
  const unmerged = new Map(known.filter((adr) => adr.unmerged_in).map(({ path, pid }) => [featureOfAdr(path), pid]));
  const featureOf = featureFinder(tracked);
  const features = new Map<string, Feature & { paths: string[] }>();
  for (const file of tracked.filter((candidate) => isProductCode(candidate) && featureOf(candidate))) {
    const folder = featureOf(file);
    const feature = getOrAdd(features, folder, () => ({ folder, files: 0, lines: 0, churn: 0, paths: [] }));
    feature.files = feature.paths.push(file);
    feature.lines += lines.get(file) ?? 0;
  }
  for (const files of commits) {
    for (const feature of new Set(files.filter(isProductCode).map((file) => features.get(featureOf(file)))))
      if (feature) feature.churn++;
  }

  // An ADR in another format documents its folder as well as ours does. One at the root documents no feature by itself.
  const retired = new Set(ours.filter((adr) => !isLiveDecision(adr)).map(({ path }) => path));
  const homes = anyAdrs
    .filter((file) => !retired.has(file) && !/(?:readme|index|template)\.md$/i.test(file))
    .map(featureOfAdr)
    .filter(Boolean);
  const withGlobs = ours.filter(
    (adr) => isLiveDecision(adr) && adr.governs[0] !== '.' && adr.governs[0] !== featureOfAdr(adr.path),
  );
  const isDocumented = (folder: string, paths: string[]): boolean =>
    homes.some((home) => `${folder}/`.startsWith(`${home}/`) || featureOf(`${home}/file`) === folder) ||
    withGlobs.some(
      (adr) => governs(adr, folder, () => 'folder') && paths.some((file) => governs(adr, file, NOTHING_KNOWN)),
    );
  const undocumented = [...features.values()]
    .filter(({ folder, paths }) => !isDocumented(folder, paths))
    .map(({ paths, ...feature }) => ({ ...feature, unmerged_adr: unmerged.get(feature.folder) }));
  return {
    features: features.size,
    undocumented: undocumented.sort((a, b) => b[by] - a[by] || b.lines - a.lines || a.folder.localeCompare(b.folder)),
    ...merged,
  };
}

async function stillProposed(project: Project): Promise<Pick<Audit, 'default_branch' | 'still_proposed'>> {
  const branch = await defaultBranch(project.checkout);
  if (!branch) return { still_proposed: [] };
  const files = (await listFilesAt(project.checkout, branch.tip)).filter(isInAdrFolder);
  const summaries = [...(await contentsAt(project.checkout, branch.tip, files))].flatMap(
    ([file, text]) => (/proposed/i.test(text) && summaryOf(project, file, text)) || [],
  );
  return { default_branch: branch.name, still_proposed: summaries.filter(({ status }) => status === 'Proposed') };
}
