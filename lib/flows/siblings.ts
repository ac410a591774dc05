import path from 'node:path';
import { unique } from '../base/collections.ts';
import { Refusal } from '../base/errors.ts';
import { kindOf, namesIn, realPath } from '../files/read.ts';
import { findLayout } from '../git/layout.ts';
import { hostingOf, trackerKeyOf } from './hosting.ts';
import { openProject, type Project } from './project.ts';
import { prefixesOf, referenceIn } from './thread/trackers.ts';

/** A tracker that this machine knows of, with the checkout that it belongs to if there is one. */
interface Known {
  slug?: string;
  prefixes: string[];
  project?: Project;
}

async function identify(project: Project): Promise<Known> {
  const slug = (await hostingOf(project))?.github.slug;
  const { prefixes } = project.settings;
  return {
    slug,
    project,
    prefixes: [prefixes.local, prefixes[(slug && trackerKeyOf(project, slug)) || '']].filter(
      (prefix) => prefix !== undefined,
    ),
  };
}

/** The checkouts beside this one or, from outside any repository, those in the current folder. */
async function siblingsOf(current: Project): Promise<Known[]> {
  const home = current.isRepository ? current.layout.home : undefined;
  const parent = home ? path.dirname(home) : current.cwd;
  const known: Known[] = [];
  for (const folder of namesIn(parent).map((name) => path.join(parent, name))) {
    try {
      // A neighbour is looked at in silence, since its settings may be no concern of this command.
      if (folder !== home && kindOf(folder) === 'folder' && findLayout(realPath(folder))?.home === realPath(folder))
        known.push(await identify(openProject(folder, () => {})));
    } catch {
      // A neighbour that cannot be read is no concern of this command.
    }
  }
  return known;
}

/**
 * The project that `--repo`, or else an issue's name, points to. A repository with no checkout here is reached
 * through the current project, which serves for its issues but not for its branches.
 */
export async function findProject(current: Project, repo: string | undefined, name = ''): Promise<Project> {
  const reference = repo === undefined ? referenceIn(current, name) : undefined;
  const wanted = repo ?? reference?.repo ?? reference?.prefix;
  if (wanted === undefined || (current.isRepository && wanted === current.settings.prefixes.local)) return current;

  const fits = ({ slug, prefixes, project }: Known): boolean => {
    const shortNames = repo === undefined ? [] : [slug?.split('/')[1], project?.name];
    return [slug, ...prefixes, ...shortNames].some((word) => word?.toLowerCase() === wanted.toLowerCase());
  };
  if (current.isRepository && fits(await identify(current))) return current;
  // "UTF-8 breaks uploads" is a title, and no reason to look around.
  if (reference?.from && !prefixesOf(current).includes(wanted)) return current;

  const checkouts = (await siblingsOf(current)).filter(fits);
  const configured = Object.entries(current.settings.prefixes)
    .filter(([key]) => key !== 'local')
    .map(([slug, prefix]): Known => ({ slug, prefixes: [prefix] }));
  const matches = checkouts.length > 0 ? checkouts : configured.filter(fits);
  const choices = unique(matches.map(({ slug, project }) => slug?.toLowerCase() ?? project?.root ?? ''));
  if (choices.length > 1)
    throw new Refusal(`${wanted} fits several repositories.`, {
      items: choices,
      next: 'Name one as --repo owner/name, or run the command in its checkout.',
    });
  const slug = matches[0]?.slug ?? (/^[\w.-]+\/[\w.-]+$/.test(wanted) ? wanted : undefined);
  if (matches[0]?.project) return openProject(matches[0].project.root, current.warn);
  if (slug) return openProject(current.cwd, current.warn, slug);
  if (repo === undefined) return current;
  throw new Refusal(`No repository here is called ${repo}.`, {
    items: configured.map((known) => `${known.slug}  ${known.prefixes}`),
    next: 'Give --repo as owner/name, or as the name or prefix of a checkout beside this one.',
  });
}
