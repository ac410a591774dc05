import { listFilesAt } from '../../git/files.ts';
import { changedFiles, forkPoint } from '../../git/history.ts';
import type { CurrentWork } from './current.ts';

interface Extent {
  /** The commit where the branch left its base. */
  fork: string;
  /** The paths that differ since then. */
  changed: Set<string>;
  /** Every committed file. */
  files: string[];
}

const known = new WeakMap<CurrentWork, Promise<Extent>>();

async function measure({ checkout, baseTip, head }: CurrentWork): Promise<Extent> {
  const [fork, files] = await Promise.all([forkPoint(checkout, baseTip, head), listFilesAt(checkout, head)]);
  return { fork, files, changed: new Set(await changedFiles(checkout, fork, head)) };
}

/** Both ends are fixed commits, so git is asked once. */
export function extentOf(work: CurrentWork): Promise<Extent> {
  const extent = known.get(work) ?? measure(work);
  known.set(work, extent);
  return extent;
}
