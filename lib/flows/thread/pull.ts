import { Refusal } from '../../base/errors.ts';
import { asTexts } from '../../base/json.ts';
import { sameButForCase } from '../../base/text.ts';
import type { GitHub } from '../../github/client/connect.ts';
import { type IssueFilter, type IssueSummary, listIssues, readIssue } from '../../github/issues.ts';
import type { Issue } from '../../planning/issue.ts';
import type { Tables } from '../../store/store.ts';
import { newIssueRecord } from '../backlog/issues.ts';
import { connectTo, refuseOtherHost, trackerKeyOf } from '../hosting.ts';
import type { Project } from '../project.ts';
import { issuesByUrl, noteBlockers, readBlockers } from './blockers.ts';
import { referenceIn } from './trackers.ts';

export interface Pulled {
  imported: number;
  updated: number;
  skipped: number;
  total: number;
  issues: { id: string; title: string; outcome: 'imported' | 'updated' | 'skipped' }[];
}

/** Brings GitHub's side of some issues into the store. Their priority, solutions and dependencies here are never touched. */
export async function pullIssues(
  project: Project,
  names: readonly string[],
  options: IssueFilter & { dryRun: boolean },
): Promise<Pulled> {
  for (const name of names) await refuseOtherHost(project, referenceIn(project, name));
  const github = await connectTo(project);
  const prefix = project.settings.prefixes[trackerKeyOf(project, github.slug) ?? ''];
  const remote =
    names.length > 0
      ? await Promise.all(names.map((name) => readIssue(github, numberIn(project, github, prefix, name))))
      : await matching(github, options);
  const blockers = await readBlockers(
    project,
    remote.filter(({ state }) => state === 'open').map(({ url }) => url),
  );
  const issues = await project.store.write((tables) => {
    const byUrl = issuesByUrl(tables.issues);
    const merged = remote.toReversed().map((issue) => merge(tables, issue, byUrl.get(issue.url), prefix, project.repo));
    noteBlockers(tables, blockers);
    return merged;
  }, options);
  const counted = (wanted: string): number => issues.filter(({ outcome }) => outcome === wanted).length;
  return {
    imported: counted('imported'),
    updated: counted('updated'),
    skipped: counted('skipped'),
    total: issues.length,
    issues,
  };
}

function numberIn(project: Project, { slug }: GitHub, prefix: string | undefined, name: string): number {
  const reference = referenceIn(project, name);
  const isHere = (reference?.prefix ?? prefix) === prefix && sameButForCase(reference?.repo ?? slug, slug);
  if (reference && isHere) return reference.number;
  throw new Refusal(`"${name}" does not name an issue of ${slug}.`, {
    next: 'Give its number or URL. Pull from one repository at a time.',
  });
}

/** As with gh, an issue must have every one of the labels, where GitHub's filter asks for any. */
async function matching(github: GitHub, { state, labels = [], limit = 100 }: IssueFilter): Promise<IssueSummary[]> {
  const found = await listIssues(github, {
    state,
    labels: labels.slice(0, 1),
    limit: labels.length > 1 ? undefined : limit,
  });
  const hasAll = (issue: IssueSummary): boolean =>
    labels.every((label) => issue.labels.some((own) => sameButForCase(own, label)));
  return found.filter(hasAll).slice(0, limit);
}

function merge(
  { issues, now }: Tables,
  remote: IssueSummary,
  linked: Issue | undefined,
  prefix?: string,
  otherRepo?: string,
): Pulled['issues'][number] {
  const { number, url, title, body, labels, state } = remote;
  const pid = prefix && `${prefix}-${number}`;
  const sameNumber = issues.byId(`GH-${number}`);
  // CCW's records have no URL of ours, and are known by their id.
  const known =
    linked ?? (pid ? issues.byPid(pid) : undefined) ?? (sameNumber?.url || otherRepo ? undefined : sameNumber);
  const mirrored = { pid, title, context: body, github_url: url, github_number: number, github_labels: labels };
  if (!known) {
    const id = sameNumber || otherRepo ? (pid ?? `GH-${url.split('/').at(-3)}-${number}`) : `GH-${number}`;
    issues.add(
      newIssueRecord(
        {
          id,
          ...mirrored,
          tags: labels,
          source: 'github',
          source_url: url,
          status: state === 'open' ? 'registered' : 'completed',
        },
        now,
      ),
    );
    return { id, title, outcome: 'imported' };
  }
  const ownTags = known.tags.filter(
    (tag) => !asTexts(known.record.github_labels).includes(tag) && !labels.includes(tag),
  );
  // Work that is under way here is finished here, whatever happened on GitHub.
  const isClosed = state === 'closed' && !['completed', 'queued', 'executing'].includes(known.stage ?? '');
  const wanted = Object.entries({
    ...mirrored,
    tags: [...ownTags, ...labels],
    status: isClosed ? 'completed' : undefined,
  });
  const changes = wanted.filter(
    ([key, value]) => value !== undefined && JSON.stringify(value) !== JSON.stringify(known.record[key]),
  );
  if (changes.length > 0) issues.update(known.id, Object.fromEntries(changes));
  return { id: known.id, title, outcome: changes.length > 0 ? 'updated' : 'skipped' };
}
