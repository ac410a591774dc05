// What a clone's remotes cannot tell, and GitHub can: whose `upstream` is, and which branch is the default today.
import { Refusal } from '../base/errors.ts';
import { sameButForCase } from '../base/text.ts';
import { noteDefaultBranch } from '../git/history.ts';
import { slugOf } from '../github/client/connect.ts';
import { hasChosenBase } from '../github/remote.ts';
import { descendsFrom, readRepository } from '../github/repository.ts';
import { type Hosting, hostingOf, publishingOf, trackerKeyOf } from './hosting.ts';
import type { Project } from './project.ts';

const isOneRepository = ({ base, push }: Hosting): boolean => sameButForCase(slugOf(base), slugOf(push));

const isReadOnly = async ({ github }: Hosting): Promise<boolean> =>
  ['READ', 'TRIAGE'].includes((await readRepository(github)).viewerPermission ?? '');

/** A starter kit or a mirror's source is often called `upstream`, and takes no pull request from a copy that is no fork. */
const isUnrelated = async ({ root }: Project, hosting: Hosting): Promise<boolean> =>
  !isOneRepository(hosting) && !(await hasChosenBase(root)) && !(await descendsFrom(hosting.github, hosting.push));

/** The `owner/name` that a project being set up keeps its issues in, if any. */
export async function repositoryForIssues(project: Project): Promise<string | undefined> {
  const hosting = await hostingOf(project);
  if (!hosting) return undefined;
  const [theirs, ours] = [hosting.github.slug, slugOf(hosting.push)];
  if (trackerKeyOf(project, theirs)) return theirs;
  const overrule = `To use ${theirs} all the same, run \`gh repo set-default ${theirs}\`, then init again.`;
  try {
    if (await isUnrelated(project, hosting)) {
      project.warn(`${ours} is no fork of ${theirs}, so issues and pull requests stay in ${ours}. ${overrule}`);
      return ours;
    }
    const isBorrowed = hosting.push.remote === 'upstream' && !(await hasChosenBase(project.root));
    if (!isBorrowed || !(await isReadOnly(hosting))) return theirs;
    project.warn(`The only remote on GitHub is ${theirs}, where you cannot write, so issues stay local. ${overrule}`);
    return undefined;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    project.warn(`GitHub could not be asked whether ${theirs} is this project's, so that is assumed. ${error.message}`);
    return theirs;
  }
}

/** A copy of a starter kit may have inherited its prefix, or been set up while GitHub could not be asked. */
export async function refuseStrangersRepository(project: Project, slug: string): Promise<void> {
  const hosting = project.repo ? undefined : await hostingOf(project);
  if (!hosting || !sameButForCase(slug, hosting.github.slug) || isOneRepository(hosting)) return;
  if (!(await isReadOnly(hosting)) || !(await isUnrelated(project, hosting))) return;
  const ours = slugOf(hosting.push);
  throw new Refusal(`This would go to ${slug}, where you cannot write, and ${ours} is no fork of it.`, {
    next: `To keep the work in ${ours}, run: git config remote.${hosting.push.remote}.gh-resolved base && pathways init`,
  });
}

/** Call it before work is aimed at a branch on GitHub. */
export async function consultHost(project: Project, { dryRun }: { dryRun?: boolean }): Promise<void> {
  const hosting = project.repo ? undefined : await publishingOf(project);
  if (!hosting) return;
  // Where GitHub cannot be asked, the first step that needs it says why.
  const repository = await readRepository(hosting.github).catch((error) =>
    error instanceof Refusal ? undefined : Promise.reject(error),
  );
  if (!repository) return;
  await refuseStrangersRepository(project, hosting.github.slug);
  if (repository.defaultBranch)
    await noteDefaultBranch(project.layout, repository.defaultBranch, hosting.base.remote, { dryRun });
}
