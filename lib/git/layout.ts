import { readFileSync } from 'node:fs';
import path from 'node:path';
import { kindOf, namesIn, unlessMissing } from '../files/read.ts';

export interface Layout {
  /** The top of the working tree that was asked about. */
  checkout: string;
  /** The top of the main working tree, which all linked worktrees share. */
  root: string;
  gitDir: string;
  commonDir: string;
}

/** A path in our part of git's own folder, which all worktrees share and no commit holds. */
export const privatePath = ({ commonDir }: Layout, ...parts: string[]): string =>
  path.join(commonDir, 'pathways', ...parts);

export function* ancestors(folder: string): Generator<string> {
  for (let current = folder; ; current = path.dirname(current)) {
    yield current;
    if (current === path.dirname(current)) return;
  }
}

const readPointer = (file: string): string | undefined => unlessMissing(() => readFileSync(file, 'utf8').trim());

/** Reads git's own pointer files. Starting git to ask would cost as much as the rest of a command. */
export function findLayout(start: string): Layout | undefined {
  for (const checkout of ancestors(start)) {
    const dotGit = path.join(checkout, '.git');
    const kind = kindOf(dotGit);
    if (!kind) continue;
    const gitDir =
      kind === 'folder' ? dotGit : path.resolve(checkout, readPointer(dotGit)?.replace(/^gitdir:\s*/, '') ?? '');
    const common = readPointer(path.join(gitDir, 'commondir'));
    if (!common) return { checkout, root: checkout, gitDir, commonDir: gitDir };
    const commonDir = path.resolve(gitDir, common);
    return { checkout, root: mainCheckoutOf(commonDir), gitDir, commonDir };
  }
  return undefined;
}

function mainCheckoutOf(commonDir: string): string {
  const submoduleTree = /^\s*worktree = (.+)$/m.exec(readPointer(path.join(commonDir, 'config')) ?? '')?.[1];
  if (submoduleTree) return path.resolve(commonDir, submoduleTree);
  // A bare repository has no main checkout, so its own folder stands in.
  return path.basename(commonDir).startsWith('.') ? path.dirname(commonDir) : commonDir;
}

/** The top of every linked worktree that git knows of. */
export const linkedCheckouts = ({ commonDir }: Layout): string[] =>
  namesIn(path.join(commonDir, 'worktrees')).flatMap((name) => {
    const gitDir = path.join(commonDir, 'worktrees', name);
    const pointer = readPointer(path.join(gitDir, 'gitdir'));
    return pointer ? path.dirname(path.resolve(gitDir, pointer)) : [];
  });

/** The checked-out branch, or `undefined` on a detached HEAD. It may have no commit yet. */
export const branchIn = ({ gitDir }: Layout): string | undefined =>
  /^ref: refs\/heads\/(?!\.invalid$)(.+)$/.exec(readPointer(path.join(gitDir, 'HEAD')) ?? '')?.[1];

/** The commit of HEAD, where git keeps refs as plain files. Otherwise git has to be asked. */
export function headIn(layout: Layout): string | undefined {
  const branch = branchIn(layout);
  const packed = (): string | undefined =>
    readPointer(path.join(layout.commonDir, 'packed-refs'))
      ?.split('\n')
      .find((line) => line.endsWith(` refs/heads/${branch}`));
  const pointer = branch
    ? (readPointer(path.join(layout.commonDir, 'refs', 'heads', branch)) ?? packed())
    : readPointer(path.join(layout.gitDir, 'HEAD'));
  return /^[0-9a-f]{40,64}\b/.exec(pointer ?? '')?.[0];
}

/** The commit in a branch's own ref file, if the working tree at `checkout` has such a file. It then has the last word. */
export function looseTip(checkout: string, branch: string): string | undefined {
  const layout = findLayout(checkout);
  if (layout?.checkout !== checkout || !/^\w[\w-]*(?:\/\w[\w-]*)*$/.test(branch)) return undefined;
  const file = path.join(layout.commonDir, 'refs', 'heads', branch);
  return kindOf(file) === 'file' ? /^[0-9a-f]{40,64}$/.exec(readPointer(file) ?? '')?.[0] : undefined;
}
