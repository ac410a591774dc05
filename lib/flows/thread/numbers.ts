// The local tracker's numbers that git knows of, and that this clone's store may not.
import { highest, unique } from '../../base/collections.ts';
import { parseAdrName, parsePid } from '../../documents/names/pid.ts';
import type { Reference } from '../../documents/names/reference.ts';
import { pathInside } from '../../files/read.ts';
import { literal, trackedFiles } from '../../git/files.ts';
import { askGit, gitList, tryGit } from '../../git/git.ts';
import { isSparse } from '../../git/layout.ts';
import { listBranches } from '../../git/refs.ts';
import { adrFiles } from '../documents/files.ts';
import type { Project } from '../project.ts';

const FETCH_MS = 10_000;

/** A committed store is shared, so another clone may have pushed issues that were not pulled yet. */
async function threadsOnRemotes({ root, store, warn }: Project): Promise<string[]> {
  const folder = pathInside(root, store.folder);
  if (!folder || (await trackedFiles(root, [literal(folder)])).length === 0 || !(await askGit(root, ['remote'])))
    return [];
  const { code } = await tryGit(root, ['fetch', '--quiet', '--no-tags', '--no-write-fetch-head'], {
    timeoutMs: FETCH_MS,
  });
  if (code !== 0) warn('The store is committed and `git fetch` failed, so another clone may have used this number.');
  const paths = [
    '--format=',
    '--name-only',
    '--no-renames',
    '--no-show-signature',
    '-z',
    '--',
    literal(`${folder}/threads`),
  ];
  const files = await gitList(root, ['log', '--branches', '--remotes', '--diff-filter=A', ...paths]);
  return files.map((file) => file.split('/').at(-2) ?? '');
}

async function adrsOf({ root, checkout, layout }: Project): Promise<string[]> {
  const checkouts = unique([root, checkout]).filter((top) => top !== root || layout.hasMainCheckout);
  const lists = checkouts.flatMap((top) => [
    adrFiles(top),
    isSparse(top) ? trackedFiles(top, [':(glob)**/docs/adr/*.md']) : [],
  ]);
  return (await Promise.all(lists)).flat();
}

/** The highest number that a branch, an ADR or a committed thread has. */
export async function highestInGit(
  project: Project,
  prefix: string,
  read: (name: string) => Reference | undefined,
): Promise<number> {
  const [threads, adrs] = await Promise.all([threadsOnRemotes(project), adrsOf(project)]);
  const found = [
    ...(await listBranches(project.root))
      .map(({ name }) => read(name))
      .filter((reference) => reference?.from === 'branch' || reference?.prefix),
    ...adrs.map((file) => parseAdrName(file) ?? parsePid(/([A-Z][A-Z0-9]*-\d+)[^/]*$/.exec(file)?.[1] ?? '')),
    ...threads.map(parsePid),
  ];
  return highest(found.flatMap((pid) => (pid && (pid.prefix ?? prefix) === prefix ? pid.number : [])));
}
