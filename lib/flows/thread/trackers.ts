import { Refusal } from '../../base/errors.ts';
import { didYouMean } from '../../base/suggest.ts';
import { listWords, sameButForCase } from '../../base/text.ts';
import { type Pid, parsePid } from '../../documents/names/pid.ts';
import { parsePlainReference, parseReference, type Reference } from '../../documents/names/reference.ts';
import type { Issue } from '../../planning/issue.ts';
import { LocalTracker } from '../../tracker/local.ts';
import type { Tracker } from '../../tracker/tracker.ts';
import { connectTo, hostingOf, refuseOtherHost, trackerKeyOf } from '../hosting.ts';
import type { Project } from '../project.ts';
import { highestInGit } from './numbers.ts';

/** A minted issue and the tracker that holds it. */
export interface Target {
  tracker: Tracker;
  pid: Pid;
}

export const prefixesOf = ({ settings }: Project): string[] => Object.values(settings.prefixes);

export const referenceIn = (project: Project, name: string): Reference | undefined =>
  parseReference(name, project.settings.naming, prefixesOf(project));

/** "UTF-8 breaks uploads" reads like a pull request's title, but its prefix is nobody's. */
export function namesAnIssue(project: Project, text: string): boolean {
  const reference = referenceIn(project, text);
  if (!reference?.from) return reference !== undefined;
  return reference.prefix ? prefixesOf(project).includes(reference.prefix) : reference.from !== 'pr';
}

/** A PID, a number or a URL and nothing more. "SHA-256" has that shape, but its prefix is nobody's. */
export function isIssueId(project: Project, text: string): boolean {
  const reference = parsePlainReference(text);
  return reference !== undefined && (!reference.prefix || prefixesOf(project).includes(reference.prefix));
}

/** Where new issues go: the GitHub repository if it has a prefix, and otherwise the local tracker. */
export async function defaultTracker(project: Project): Promise<Tracker> {
  project.requireRepository();
  const { prefixes } = project.settings;
  const usesGitHub = Object.keys(prefixes).some((key) => key !== 'local');
  const slug = project.repo ?? (usesGitHub ? (await hostingOf(project))?.github.slug : undefined);
  const key = (slug && trackerKeyOf(project, slug)) || (project.repo ?? 'local');
  if (prefixes[key]) return trackerAt(project, key);
  if (project.repo) throw noPrefixFor(project.repo);
  throw new Refusal('This repository has no prefix for its issues yet.', { next: 'Set it up with: pathways init' });
}

async function trackerAt(project: Project, key: string): Promise<Tracker> {
  const prefix = project.settings.prefixes[key] ?? '';
  if (key === 'local')
    return new LocalTracker(project.store, prefix, () =>
      highestInGit(project, prefix, (name) => referenceIn(project, name)),
    );
  const { GitHubTracker } = await import('../../tracker/github.ts');
  return new GitHubTracker(await connectTo(project, key), prefix, project);
}

const noPrefixFor = (repo: string): Refusal =>
  new Refusal(`${repo} has no prefix in this project.`, {
    next: `Add "${repo}: ABC" under prefixes in .claude/pathways.yml.`,
  });

/** The PID that a reference stands for. It asks no tracker whether that issue exists. */
export async function pidOf(project: Project, { prefix, repo, number }: Reference): Promise<Pid> {
  const { prefixes } = project.settings;
  const known = prefixesOf(project);
  if (prefix && (known.length === 0 || known.includes(prefix))) return { prefix, number };
  if (prefix) {
    throw new Refusal(
      `${prefix} is not a prefix of this project, which has ${listWords(known)}.${didYouMean(prefix, known)}`,
      {
        next: 'Check the name, or add the prefix to .claude/pathways.yml.',
      },
    );
  }
  if (!repo) return { prefix: (await defaultTracker(project)).prefix, number };
  const configured = prefixes[trackerKeyOf(project, repo) ?? ''];
  if (!configured) throw noPrefixFor(repo);
  return { prefix: configured, number };
}

/** The store's record with exactly this id, in any case. */
export const recordNamed = (project: Project, name: string): Promise<Issue | undefined> =>
  project.store.read(({ issues }) => issues.all().find(({ id }) => sameButForCase(id, name.trim())));

/** Takes any of an issue's names, or the id of a record that was minted. */
export async function resolvePid(project: Project, name: string): Promise<Pid> {
  const record = await recordNamed(project, name);
  if (record && !record.pid && !record.url)
    throw new Refusal(`${record.id} has not been minted, so it has no PID and no thread.`, {
      next: `Mint it with: pathways mint ${record.id}`,
    });
  if (!record) await refuseOtherHost(project, referenceIn(project, name));
  const reference = parsePid(record?.pid ?? '') ?? referenceIn(project, record?.url ?? name);
  if (reference) return pidOf(project, reference);
  throw new Refusal(`"${name}" does not name an issue.`, {
    next: "Give a PID, an issue's number or URL, or its branch, worktree, ADR or pull request title.",
  });
}

export async function resolveTarget(project: Project, name: string): Promise<Target> {
  const pid = await resolvePid(project, name);
  // A renamed repository is listed twice under one prefix, and the later name is the current one.
  const key = Object.keys(project.settings.prefixes).findLast(
    (tracker) => project.settings.prefixes[tracker] === pid.prefix,
  );
  return { tracker: key ? await trackerAt(project, key) : await defaultTracker(project), pid };
}
