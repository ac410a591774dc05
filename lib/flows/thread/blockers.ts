import { groupBy } from '../../base/collections.ts';
import { Refusal } from '../../base/errors.ts';
import { asTexts } from '../../base/json.ts';
import { parsePlainReference } from '../../documents/names/reference.ts';
import type { Relative } from '../../github/relations.ts';
import type { Issue } from '../../planning/issue.ts';
import type { Tables } from '../../store/store.ts';
import type { Project } from '../project.ts';

/** By the URL of the issue that they block. */
type Blockers = Map<string, Relative[]>;

export async function readBlockers(project: Project, urls: readonly string[]): Promise<Blockers> {
  const blockers: Blockers = new Map();
  if (urls.length === 0) return blockers;
  const [{ blockedBy }, { connectTo }] = await Promise.all([
    import('../../github/relations.ts'),
    import('../hosting.ts'),
  ]);
  const references = urls.flatMap((url) => ({ url, ...parsePlainReference(url) }));
  for (const [repo, members] of groupBy(references, (reference) => reference.repo)) {
    if (!repo) continue;
    const numbers = members.flatMap(({ number }) => number ?? []);
    const found = await blockedBy(await connectTo(project, repo), numbers);
    if (found) for (const { url, number = 0 } of members) blockers.set(url, found.get(number) ?? []);
  }
  return blockers;
}

/** For the issues that are about to be queued. Without GitHub, the links of the last pull stand. */
export async function currentBlockers(project: Project, names?: readonly string[]): Promise<Blockers> {
  const urls = await project.store.read(({ issues }) => {
    const wanted = issues.namedOrPlanned(names);
    return wanted.flatMap(({ url, pid }) => (pid && url) || []);
  });
  try {
    return await readBlockers(project, urls);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    project.warn(`Blocked-by links are as they were last pulled. ${error.message}`);
    return new Map();
  }
}

/** Of two records with one URL, the first counts. */
export function issuesByUrl(issues: Tables['issues']): Map<string | undefined, Issue> {
  const lastToFirst = issues.all().toReversed();
  return new Map(lastToFirst.map((issue) => [issue.url, issue]));
}

/** A blocker that is closed blocks nothing. */
export function noteBlockers({ issues }: Tables, blockers: Blockers): void {
  if (blockers.size === 0) return;
  const byUrl = issuesByUrl(issues);
  for (const [url, relatives] of blockers) {
    const issue = byUrl.get(url);
    const nameOf = ({ url: own, repository, number }: Relative): string =>
      byUrl.get(own)?.id ?? `${repository}#${number}`;
    const ids = relatives.filter(({ state }) => state === 'open').map(nameOf);
    if (issue && ids.join() !== asTexts(issue.record.blocked_by).join()) issues.update(issue.id, { blocked_by: ids });
  }
}
