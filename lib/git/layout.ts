import { readFileSync } from 'node:fs';
import path from 'node:path';
import { kindOf, namesIn, unlessMissing } from '../files/read.ts';

export interface Layout {
  /** The top of the working tree that was asked about. */
  checkout: string;
  /**
   * The top of the main working tree, which all linked worktrees share. In a bare clone the default branch's worktree
   * stands in, and without one it is `home`.
   */
  root: string;
  /** The repository's own place, which outlasts any worktree. It differs from `root` only in a bare clone. */
  home: string;
  /** False where `root` holds no files. */
  hasMainCheckout: boolean;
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
    const commonDir = path.resolve(gitDir, common ?? '');
    if (isBare(commonDir)) return { ...bareLayout(commonDir), ...(common ? { checkout, gitDir } : {}) };
    const main = common ? mainCheckoutOf(commonDir) : checkout;
    const root = main ?? commonDir;
    return { checkout, root, home: root, hasMainCheckout: main !== undefined, gitDir, commonDir };
  }
  const bare = [...ancestors(start)].find((folder) => kindOf(path.join(folder, 'HEAD')) && isBare(folder));
  return bare === undefined ? undefined : bareLayout(bare);
}

/** Whether a key of `core` is on. A worktree's own settings have the last word. */
function isOn(key: string, commonDir: string, gitDir = commonDir): boolean {
  const files = [path.join(commonDir, 'config'), path.join(gitDir, 'config.worktree')];
  const text = files.map((file) => (kindOf(file) === 'file' ? readPointer(file) : '')).join('\n');
  const values = [...text.matchAll(new RegExp(`^\\s*${key}\\s*=\\s*(\\w+)`, 'gim'))];
  return /^(?:true|yes|on|1)$/i.test(values.at(-1)?.[1] ?? '');
}

const isBare = (commonDir: string): boolean => isOn('bare', commonDir);

export function isSparse(checkout: string): boolean {
  const layout = findLayout(checkout);
  return layout !== undefined && isOn('sparseCheckout', layout.commonDir, layout.gitDir);
}

/** Where a main checkout is noted that git keeps no pointer to, as after `git init --separate-git-dir`. */
export const mainCheckoutNote = (commonDir: string): string => path.join(commonDir, 'pathways', 'main-checkout');

function mainCheckoutOf(commonDir: string): string | undefined {
  const submoduleTree = /^\s*worktree = (.+)$/m.exec(readPointer(path.join(commonDir, 'config')) ?? '')?.[1];
  if (submoduleTree) return path.resolve(commonDir, submoduleTree);
  if (path.basename(commonDir) === '.git') return path.dirname(commonDir);
  const noted = readPointer(mainCheckoutNote(commonDir));
  if (noted && kindOf(path.join(noted, '.git'))) return noted;
  return path.basename(commonDir).startsWith('.') ? path.dirname(commonDir) : undefined;
}

export const USUAL_DEFAULT_BRANCHES = ['main', 'master', 'trunk'];

/** A bare clone, as seen from its own folder. */
function bareLayout(commonDir: string): Layout {
  const home = path.basename(commonDir).startsWith('.') ? path.dirname(commonDir) : commonDir;
  const linked = linkedTo(commonDir).filter(({ checkout }) => kindOf(path.join(checkout, '.git')));
  const [main] = [branchIn({ gitDir: commonDir }), ...USUAL_DEFAULT_BRANCHES].flatMap((branch) =>
    branch
      ? // The folder's name still tells it during a rebase, or a visit to another branch.
        (linked.find((worktree) => branchIn(worktree) === branch) ??
        linked.find(({ checkout }) => path.basename(checkout) === branch) ??
        [])
      : [],
  );
  const { checkout, gitDir } = main ?? { checkout: home, gitDir: commonDir };
  return { checkout, root: checkout, home, hasMainCheckout: main !== undefined, gitDir, commonDir };
}

const linkedTo = (commonDir: string): Pick<Layout, 'checkout' | 'gitDir'>[] =>
  namesIn(path.join(commonDir, 'worktrees')).flatMap((name) => {
    const gitDir = path.join(commonDir, 'worktrees', name);
    const pointer = readPointer(path.join(gitDir, 'gitdir'));
    return pointer ? { gitDir, checkout: path.dirname(path.resolve(gitDir, pointer)) } : [];
  });

/** The top of every linked worktree that git knows of. */
export const linkedCheckouts = ({ commonDir }: Layout): string[] => linkedTo(commonDir).map(({ checkout }) => checkout);

/** Git's folder for the working tree in which git-crypt was unlocked. It keeps its keys there, and looks nowhere else. */
export const unlockedGitDir = ({ commonDir }: Layout): string | undefined =>
  [commonDir, ...linkedTo(commonDir).map(({ gitDir }) => gitDir)].find((gitDir) =>
    kindOf(path.join(gitDir, 'git-crypt', 'keys')),
  );

/** The checked-out branch, or `undefined` on a detached HEAD. It may have no commit yet. */
export const branchIn = ({ gitDir }: Pick<Layout, 'gitDir'>): string | undefined =>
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

/** This clone's own filters that git may not skip, as their sections of its settings. LFS works in any worktree. */
export const requiredFilters = ({ commonDir }: Layout): string[] =>
  (readPointer(path.join(commonDir, 'config')) ?? '')
    .split(/^(?=\s*\[)/m)
    .filter((section) => /^\s*\[filter "(?!lfs")/.test(section) && /^\s*required\s*=\s*true/im.test(section));
