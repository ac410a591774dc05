import path from 'node:path';
import { unique } from '../../base/collections.ts';
import { asRefusal } from '../../base/errors.ts';
import { adrPath, featureOfAdr, formatPid, isInAdrFolder, type Pid, parseAdrName } from '../../documents/names/pid.ts';
import { slugify } from '../../documents/names/slug.ts';
import { branchName, prTitle, type Work } from '../../documents/names/templates.ts';
import { kindOf, realPath } from '../../files/read.ts';
import { listFilesAt } from '../../git/files.ts';
import { type Branch, branchNote, listBranches } from '../../git/refs.ts';
import { listWorktrees, worktreeOf } from '../../git/worktrees.ts';
import { typeOfLabels } from '../../planning/work-type.ts';
import { adrFiles } from '../documents/files.ts';
import type { Project } from '../project.ts';
import { pidOf, prefixesOf, referenceIn, resolvePid, resolveTarget } from '../thread/trackers.ts';
import { worktreeFolder } from '../worktrees/worktree.ts';
import { branchesNotedFor } from './issue-notes.ts';

export interface Names {
  title: string;
  slug: string;
  branch: string;
  /** Relative to the top of a working tree. */
  adr: string;
  worktree: string;
  prTitle: string;
}

/** What git already holds for an issue. It wins over the templates, since a title or a setting may have changed since. */
export interface Traces {
  branch?: Branch;
  worktree?: string;
  adr?: string;
  slug?: string;
}

/** Those that were tied to the issue come first, then those that are named after it. */
export async function branchesOf(project: Project, pid: Pid): Promise<Branch[]> {
  const branches = await listBranches(project.root);
  const candidates = branches.map((branch) => ({ branch, reference: referenceIn(project, branch.name) }));
  const own = candidates.filter(
    ({ reference }) =>
      reference?.from === 'branch' &&
      reference.number === pid.number &&
      (reference.prefix ?? pid.prefix) === pid.prefix,
  );
  const verdicts = await Promise.all(
    own.map(async ({ reference }) => reference && (await pidOf(project, reference)).prefix === pid.prefix),
  );
  const named = own.filter((_, index) => verdicts[index]).map(({ branch }) => branch);
  const noted = await branchesNotedFor(project, pid);
  return unique([...branches.filter(({ name }) => noted.includes(name)), ...named]);
}

export async function tracesOf(project: Project, pid: Pid): Promise<Traces> {
  if (!project.isRepository) return {};
  const [branch] = await branchesOf(project, pid);
  const reference = branch && referenceIn(project, branch.name);
  const worktree = branch && (await worktreeOf(project.root, branch.name));
  const files =
    worktree || !branch
      ? await adrFiles(worktree ?? project.checkout)
      : (await listFilesAt(project.root, branch.ref)).filter(isInAdrFolder);
  const adr = files.find((file) => path.posix.basename(file).startsWith(`${formatPid(pid)}-`));
  return {
    branch,
    worktree,
    adr,
    slug: (reference?.number === pid.number ? reference.slug : undefined) ?? parseAdrName(adr ?? '')?.slug,
  };
}

/** What git holds under a name that was chosen, whether or not the branch exists yet. */
export async function tracesOfBranch({ root }: Project, name: string): Promise<Traces> {
  const existing = (await listBranches(root)).find((branch) => branch.name === name);
  return { branch: existing, worktree: await worktreeOf(root, name) };
}

export function namesFor(
  project: Project,
  given: Omit<Work, 'repo' | 'slug'> & { slug?: string; branch?: string },
  traces: Traces,
): Names {
  const { naming } = project.settings;
  const feature = traces.adr ? featureOfAdr(traces.adr) : given.feature;
  const work: Work = {
    ...given,
    feature,
    slug: traces.slug ?? given.slug ?? slugify(given.title),
    repo: project.name,
  };
  const branch = given.branch ?? traces.branch?.name ?? branchName(naming, work);
  return {
    title: work.title,
    slug: work.slug,
    branch,
    adr: traces.adr ?? adrPath(work.pid ? formatPid(work.pid) : '', work.slug, feature),
    worktree: traces.worktree ?? worktreeFolder(project, work, branch),
    prTitle: prTitle(naming, work),
  };
}

/** Names are still worth giving without it, so a failure is only a warning. */
async function titleOnGitHub(project: Project, pid: Pid): Promise<string | undefined> {
  const isOnGitHub = prefixesOf(project).includes(pid.prefix) && pid.prefix !== project.settings.prefixes.local;
  if (!project.isRepository || !isOnGitHub) return undefined;
  try {
    return (await (await resolveTarget(project, formatPid(pid))).tracker.read(pid.number)).title;
  } catch (error) {
    project.warn(asRefusal(error).message);
    return undefined;
  }
}

/** What the clone noted for a branch, or for the one in a worktree, whatever either is called. */
async function notedPid({ root, cwd }: Project, name: string): Promise<string | undefined> {
  const noted = await branchNote(root, name, 'pid');
  if (noted || !/[\\/]/.test(name)) return noted;
  const folder = path.resolve(cwd, name);
  const worktrees = kindOf(folder) ? await listWorktrees(root) : [];
  const branch = worktrees.find((worktree) => worktree.path === realPath(folder))?.branch;
  return branch && branchNote(root, branch, 'pid');
}

/** From any one name to the others. They are unknown where nothing here tells the issue's title. */
export async function lookUpNames(project: Project, typed: string): Promise<{ pid: Pid; names?: Names }> {
  const name = (project.isRepository && (await notedPid(project, typed))) || typed;
  const reference = referenceIn(project, name);
  const pid = project.isRepository || !reference ? await resolvePid(project, name) : await pidOf(project, reference);
  const traces = await tracesOf(project, pid);
  const issue = project.isRepository
    ? await project.store.read(({ issues }) => issues.byPid(formatPid(pid)))
    : undefined;
  const knownTitle = issue?.title ?? reference?.title ?? (traces.slug ?? reference?.slug)?.replaceAll('-', ' ');
  const title = knownTitle ?? (await titleOnGitHub(project, pid));
  if (title === undefined) return { pid };
  const typedPath = path.relative(project.checkout, path.resolve(project.cwd, name)).replaceAll(path.sep, '/');
  const feature =
    reference?.from === 'adr' && isInAdrFolder(typedPath) && !typedPath.startsWith('..')
      ? featureOfAdr(typedPath)
      : undefined;
  const type = reference?.type ?? typeOfLabels(issue?.tags ?? [], project.settings.labels.types);
  return {
    pid,
    names: namesFor(project, { pid, title, type, feature, slug: issue ? undefined : reference?.slug }, traces),
  };
}
