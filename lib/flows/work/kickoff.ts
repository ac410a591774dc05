import path from 'node:path';
import { Refusal } from '../../base/errors.ts';
import { oneLine } from '../../base/text.ts';
import { seedAdr } from '../../documents/adr/seed.ts';
import { formatPid } from '../../documents/names/pid.ts';
import { kindOf, pathInside, realPath } from '../../files/read.ts';
import { writeText } from '../../files/write.ts';
import { commitFiles, contentAt } from '../../git/files.ts';
import { git } from '../../git/git.ts';
import { branchNote, commitOf, currentBranch, isValidBranchName, noteOnBranch } from '../../git/refs.ts';
import { parseDiagram } from '../../mermaid/parser.ts';
import { typeOfLabels } from '../../planning/work-type.ts';
import { readTemplate } from '../../system/install.ts';
import type { Thread } from '../../tracker/tracker.ts';
import type { Project } from '../project.ts';
import { type Minted, type MintOptions, mint } from '../thread/mint.ts';
import { prefixesOf, recordNamed, referenceIn, resolveTarget } from '../thread/trackers.ts';
import { type Names, namesFor, tracesOf } from './names.ts';
import { ensureWorktree, furnish, withGitLock } from './worktree.ts';

export interface KickoffOptions extends MintOptions {
  feature?: string;
}

export interface Kickoff extends Names {
  pid: string;
  url: string;
  base?: string;
}

/** Each step looks first for what an earlier run left, so a run that was cut short is finished by the next. */
export async function kickoff(project: Project, subject: string, options: KickoffOptions): Promise<Kickoff> {
  const feature = options.feature === undefined ? undefined : featureFolder(project, options.feature);
  const start = await commitOf(project.layout.checkout, 'HEAD');
  if (!start)
    throw new Refusal('This repository has no commit to branch from.', {
      next: 'Make a first commit, then run the command again.',
    });

  const begin = async (): Promise<{ thread: Thread; names: Names; base?: string }> => {
    const { thread } = await findOrMint(project, subject, options);
    const traces = await tracesOf(project, thread.pid);
    const names = namesFor(project, { ...thread, feature, type: options.type ?? typeOfLabels(thread.labels) }, traces);
    if (!(await isValidBranchName(project.root, names.branch))) {
      throw new Refusal(`git does not allow the branch name "${names.branch}".`, {
        next: 'Mend naming.branch in .claude/pathways.yml, then run the command again.',
      });
    }
    const userBranch = await currentBranch(project.checkout);
    const base =
      (await branchNote(project.root, names.branch, 'base')) ?? (userBranch === names.branch ? undefined : userBranch);
    if (options.dryRun) return { thread, names, base };
    if (base) await noteOnBranch(project.root, names.branch, 'base', base);
    if (!traces.branch?.isLocal)
      await git(project.root, ['branch', '--no-track', names.branch, traces.branch?.ref ?? start]);
    return { thread, base, names: { ...names, worktree: await ensureWorktree(project, names.branch, names.worktree) } };
  };
  const { thread, names, base } = await (options.dryRun ? begin() : withGitLock(project, begin));
  if (!options.dryRun) {
    await furnish(project, names.worktree);
    await commitAdr(thread, names);
  }
  return { ...names, pid: formatPid(thread.pid), url: thread.url, base };
}

function featureFolder({ cwd, checkout, warn }: Project, typed: string): string {
  const spelled = typed.replaceAll('\\', '/');
  const folder =
    [cwd, checkout].map((from) => path.resolve(from, spelled)).find(kindOf) ?? path.resolve(checkout, spelled);
  const relative = pathInside(checkout, realPath(folder));
  if (relative === undefined || kindOf(folder) === 'file' || relative.split('/').includes('.git')) {
    throw new Refusal(`${typed} is not a folder of this repository.`, {
      next: "Name the feature's folder, such as src/auth.",
    });
  }
  if (!kindOf(folder)) warn(`There is no folder ${relative} yet; the ADR starts it.`);
  return relative;
}

/** A title that an open issue has already means that issue, so that running a kickoff again opens no second one. */
async function findOrMint(
  project: Project,
  subject: string,
  options: MintOptions,
): Promise<Pick<Minted, 'thread' | 'tracker'>> {
  const namesake = await project.store.read(({ issues }) =>
    issues.open().findLast(({ pid, title }) => pid && title === oneLine(subject)),
  );
  const record = (await recordNamed(project, subject)) ?? namesake;
  if (record) return mint(project, record.id, record.pid && namesake ? { ...options, body: undefined } : options);
  const reference = referenceIn(project, subject);
  // "UTF-8 breaks uploads" reads like a pull request's title, but its prefix is nobody's.
  const isTitle =
    !reference ||
    (reference.from &&
      !prefixesOf(project).includes(reference.prefix ?? '') &&
      (reference.prefix || reference.from === 'pr'));
  if (isTitle) return mint(project, subject, options);
  const { tracker, pid } = await resolveTarget(project, subject);
  return { tracker, thread: await tracker.read(pid.number) };
}

async function commitAdr({ pid, title, body }: Thread, { worktree, adr }: Names): Promise<void> {
  if ((await contentAt(worktree, 'HEAD', adr)) !== undefined) return;
  const file = path.join(worktree, adr);
  if (!kindOf(file)) {
    const date = new Date().toISOString().slice(0, 10);
    writeText(
      file,
      await seedAdr({ pid, title, body, date, status: 'Proposed' }, readTemplate('adr.md'), parseDiagram),
    );
  }
  await commitFiles(worktree, [adr], `docs: add the ADR for ${formatPid(pid)}`);
}
