import { getOrAdd } from '../../base/collections.ts';
import { isTemplateOrIndex } from '../../documents/adr/places.ts';
import { type AdrSummary, isLiveDecision } from '../../documents/adr/summary.ts';
import { gitList } from '../../git/git.ts';
import { defaultBranch, lineCounts, recentCommits } from '../../git/history.ts';
import { featureFinder, isProductCode } from '../../planning/features.ts';
import { NOTHING_KNOWN } from '../../planning/footprint/overlap.ts';
import type { Project } from '../project.ts';
import { adrPlacesIn } from './adr-places.ts';
import { governs, listAdrsAt, listKnownAdrs } from './adrs.ts';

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
  /** The live ADRs, and those of them that govern everything and so count for no one folder. */
  adrs: { live: number; general: number };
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
    adrPlacesIn(project, checkout),
    listKnownAdrs(project),
    stillProposed(project),
  ]);
  const here = known.filter((adr) => !adr.unmerged_in);
  const unmerged = new Map(known.filter((adr) => adr.unmerged_in).map(({ home, pid }) => [home, pid]));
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
  const retired = new Set(here.filter((adr) => !isLiveDecision(adr)).map(({ path }) => path));
  const homes = anyAdrs
    .filter(({ path }) => !retired.has(path) && !isTemplateOrIndex(path))
    .map(({ home }) => home)
    .filter(Boolean);
  const live = here.filter(isLiveDecision);
  const withGlobs = live.filter((adr) => adr.governs[0] !== '.' && adr.governs[0] !== adr.home);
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
    adrs: { live: live.length, general: live.filter((adr) => adr.governs[0] === '.').length },
    undocumented: undocumented.sort((a, b) => b[by] - a[by] || b.lines - a.lines || a.folder.localeCompare(b.folder)),
    ...merged,
  };
}

async function stillProposed(project: Project): Promise<Pick<Audit, 'default_branch' | 'still_proposed'>> {
  const branch = await defaultBranch(project.checkout);
  if (!branch) return { still_proposed: [] };
  const summaries = await listAdrsAt(project, branch.tip);
  return { default_branch: branch.name, still_proposed: summaries.filter(({ status }) => status === 'Proposed') };
}
