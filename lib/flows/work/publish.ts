import { Refusal } from '../../base/errors.ts';
import { sameButForCase } from '../../base/text.ts';
import { filledBody } from '../../documents/pull/body.ts';
import { defused } from '../../documents/pull/keywords.ts';
import { type Links, linksText } from '../../documents/pull/links.ts';
import { commitOf, isAncestor, tipOf } from '../../git/refs.ts';
import { pushBranch, remoteTip } from '../../git/remotes.ts';
import { createPull, findPull, type PullSummary } from '../../github/pulls.ts';
import { readRepository } from '../../github/repository.ts';
import type { Hosting } from '../hosting.ts';
import type { Project } from '../project.ts';
import type { Target } from '../thread/trackers.ts';

/** A pull request needs its base on GitHub. That is checked before anything is opened. `from` is where the work starts. */
export async function checkBase({ root, warn }: Project, hosting: Hosting, base: string, from?: string): Promise<void> {
  const { remote } = hosting.base;
  const theirs = await remoteTip(root, remote, base);
  if (!theirs) {
    throw new Refusal(`${base} is not on ${hosting.github.slug}, so no pull request can be opened against it.`, {
      next: `Push it with \`git push -u ${remote} ${base}\`, or name another with --base.`,
    });
  }
  const ours = from ?? (await tipOf(root, base));
  if (ours && (await commitOf(root, theirs)) && !(await isAncestor(root, ours, theirs)))
    warn(`${base} has commits that are not pushed, and the pull request will show them too.`);
  if (from && (await commitOf(root, theirs)) && !(await isAncestor(root, theirs, from)))
    warn(`The work starts behind ${remote}/${base}. Bring that in with: git pull --no-rebase ${remote} ${base}`);
}

interface Proposal {
  branch: string;
  base: string;
  title: string;
  targets: readonly Target[];
  /** More work follows, so merging it closes no issue. */
  isPartial?: boolean;
  /** From the top of the working tree. */
  adrs: readonly string[];
}

export async function linksFor(
  { github, push }: Hosting,
  { branch, base, targets, adrs, isPartial }: Omit<Proposal, 'title'>,
): Promise<Links> {
  const isOnDefault = base === (await readRepository(github)).defaultBranch;
  const parent = isOnDefault ? undefined : await findPull(github, base, push);
  const { url } = await readRepository(github, push);
  const urlPath = (file: string): string =>
    file.split('/').map(encodeURIComponent).join('/').replaceAll('(', '%28').replaceAll(')', '%29');
  const reference = ({ tracker: { key }, pid }: Target): string[] =>
    key === 'local' ? [] : [`${sameButForCase(key, github.slug) ? '' : key}#${pid.number}`];
  return {
    issues: targets.flatMap(reference),
    isFinal: isOnDefault && !isPartial,
    adrs: adrs.map((path) => ({ path, url: `${url}/blob/${urlPath(`${branch}/${path}`)}` })),
    parent: parent?.state === 'open' ? parent.number : undefined,
  };
}

/** Pushes the branch, and opens a draft for it unless it has a pull request that is open or merged. */
export async function publishDraft(hosting: Hosting, worktree: string, proposal: Proposal): Promise<PullSummary> {
  const { github, push } = hosting;
  const { branch, base, title } = proposal;
  const existing = await findPull(github, branch, push);
  if (existing?.state === 'merged') return existing;
  await pushBranch(worktree, push.remote, branch);
  if (existing?.state === 'open') return existing;
  const body = filledBody('', { links: linksText(await linksFor(hosting, proposal)) });
  return createPull(github, { base, head: branch, headRepo: push, title: defused(title), body, draft: true });
}
