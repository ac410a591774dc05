import { Refusal } from '../base/errors.ts';
import { sameButForCase } from '../base/text.ts';
import type { Reference } from '../documents/names/reference.ts';
import { connect, type GitHub, slugOf } from '../github/client/connect.ts';
import { findRemotes, type Remotes } from '../github/remote.ts';
import type { Project } from './project.ts';

/** The GitHub repository that a checkout belongs to. */
export interface Hosting extends Remotes {
  github: GitHub;
}

const found = new WeakMap<Project, Promise<Hosting | undefined>>();

/** The spelling under `prefixes` of a repository's name, since GitHub ignores case. */
export const trackerKeyOf = ({ settings }: Project, slug: string): string | undefined =>
  Object.keys(settings.prefixes).find((key) => sameButForCase(key, slug));

/** It uses no network. A fork that has a prefix, where its upstream has none, is worked in for its own sake. */
export function hostingOf(project: Project): Promise<Hosting | undefined> {
  const look = async (): Promise<Hosting | undefined> => {
    const remotes = project.isRepository ? await findRemotes(project.root) : undefined;
    if (!remotes) return undefined;
    const base = [remotes.base, remotes.push].find((remote) => trackerKeyOf(project, slugOf(remote))) ?? remotes.base;
    return { base, push: remotes.push, github: connect(base, { onWait: project.warn }) };
  };
  if (!found.has(project)) found.set(project, look());
  return found.get(project) as Promise<Hosting | undefined>;
}

/** Where branches and pull requests go. A project that chose the local tracker keeps its work local, whatever remotes it has. */
export async function publishingOf(project: Project): Promise<Hosting | undefined> {
  const hosting = await hostingOf(project);
  return hosting && (trackerKeyOf(project, hosting.github.slug) || !project.settings.prefixes.local)
    ? hosting
    : undefined;
}

/** Other repositories are taken to be on the same host as this one. */
const hostOf = async (project: Project): Promise<string> =>
  (await hostingOf(project))?.base.host ?? (process.env.GH_HOST || 'github.com');

/** The same owner, name and number on another host is another issue. */
export async function refuseOtherHost(project: Project, reference?: Reference): Promise<void> {
  if (!reference?.host) return;
  const host = await hostOf(project);
  const nameOf = (address: string): string => address.toLowerCase().replace(/:\d+$/, '');
  if (nameOf(reference.host) === nameOf(host)) return;
  throw new Refusal(`That issue is on ${reference.host}, and this project's issues are on ${host}.`, {
    next: `Run the command in a clone from there. If both are one server, name it as ${reference.repo}#${reference.number}.`,
  });
}

/** Without a name, the repository that the project is for. */
export async function connectTo(project: Project, slug = project.repo): Promise<GitHub> {
  const hosting = await hostingOf(project);
  if (hosting && (!slug || sameButForCase(hosting.github.slug, slug))) return hosting.github;
  if (!slug)
    throw new Refusal('This repository has no GitHub remote.', {
      next: 'Add one with git remote add, or name a repository with --repo owner/name.',
    });
  const [owner = '', name = ''] = slug.split('/');
  return connect({ host: await hostOf(project), owner, name }, { onWait: project.warn });
}
