import path from 'node:path';
import { lazy } from '../base/collections.ts';
import { Refusal } from '../base/errors.ts';
import { kindOf, pathInside, realPath } from '../files/read.ts';
import { isInHead } from '../git/blocking.ts';
import { exclude } from '../git/files.ts';
import { ancestors, findLayout, isSparse, type Layout } from '../git/layout.ts';
import { loadSettings, type Settings } from '../settings/settings.ts';
import { describeUnread, unreadSettings } from '../settings/unread.ts';
import { fileNameFor } from '../store/files.ts';
import { STORE_FOLDER, Store } from '../store/store.ts';

/** Where a command runs. Each part is looked up when first used, so a verb needs only what it asks for. */
export interface Project {
  cwd: string;
  /** The main checkout, which holds the settings whichever worktree asks. */
  root: string;
  /** What the repository's folder is called. */
  name: string;
  /** The working tree that `cwd` is in. */
  checkout: string;
  isRepository: boolean;
  /** The `owner/name` that the user named, where that repository has no checkout to work in. */
  repo?: string;
  /** Refuses outside a git repository. */
  readonly layout: Layout;
  readonly settings: Settings;
  readonly store: Store;
  requireRepository(): void;
  warn(message: string): void;
}

type Recover = (project: Project) => Promise<void>;

/** `recover` runs before the store is first used, to finish what a killed command left. */
export function openProject(start: string, warn: Project['warn'], repo?: string, recover?: Recover): Project {
  const cwd = realPath(start);
  const layout = findLayout(cwd);
  const findHome = lazy(() => storeHome(cwd, layout, warn));
  const root = layout?.root ?? findHome() ?? cwd;
  const settings = lazy(() => {
    for (const unread of layout ? unreadSettings(layout, cwd) : []) warn(describeUnread(unread));
    return loadSettings(root);
  });
  const store = lazy(() => {
    const home = findHome() ?? refuseOutsideRepository(cwd);
    if (home === layout?.root) refuseStoreLeftOut(layout);
    return openStore(path.join(home, STORE_FOLDER), project, recover);
  });
  const project: Project = {
    cwd,
    root,
    name:
      layout && !(layout.home === root && layout.hasMainCheckout)
        ? path.basename(layout.home, '.git')
        : path.basename(root),
    checkout: layout?.checkout ?? root,
    isRepository: layout !== undefined,
    repo,
    warn,
    requireRepository() {
      if (!layout) refuseOutsideRepository(cwd);
    },
    get layout() {
      return layout ?? refuseOutsideRepository(cwd);
    },
    get settings() {
      return settings();
    },
    get store() {
      return store();
    },
  };
  return project;
}

function refuseOutsideRepository(cwd: string): never {
  throw new Refusal(`${cwd} is not in a git repository.`, {
    next: 'Change to your project, or start one with: git init',
  });
}

/** A committed store that is not checked out would look empty, and a new one would be written over it. */
function refuseStoreLeftOut({ root, hasMainCheckout }: Layout): void {
  if (kindOf(path.join(root, STORE_FOLDER)) || (hasMainCheckout && !isSparse(root)) || !isInHead(root, STORE_FOLDER))
    return;
  throw new Refusal(`${STORE_FOLDER} is committed, but is not checked out in ${root}.`, {
    next: hasMainCheckout
      ? 'Run there: git sparse-checkout add .workflow'
      : 'Give the default branch a worktree, with: git worktree add <folder> <branch>',
  });
}

/** Follows CCW's rules, so that a store is found wherever CCW found it. */
function storeHome(cwd: string, layout: Layout | undefined, warn: Project['warn']): string | undefined {
  const holds = (folder: string, name: string): boolean => kindOf(path.join(folder, name)) !== undefined;
  const named = process.env.CCW_MAIN_REPO;
  if (named && (holds(named, '.workflow') || holds(named, '.git'))) return path.resolve(named);
  if (named) warn(`CCW_MAIN_REPO is ignored, because ${named} holds neither .workflow nor .git.`);
  // A bare clone's worktrees come and go, so its store is in one of them only if it came with the commits.
  if (layout && layout.home !== layout.root)
    return [layout.home, layout.root].find((folder) => holds(folder, STORE_FOLDER)) ?? layout.home;
  if (layout && layout.checkout !== layout.root) return layout.root;
  return [...ancestors(cwd)].find(
    (folder) => folder === layout?.root || holds(folder, layout ? STORE_FOLDER : '.workflow'),
  );
}

function openStore(folder: string, project: Project, recover?: Recover): Store {
  const { warn } = project;
  return new Store(folder, {
    async onFirstUse() {
      await recover?.(project);
    },
    onCopy: warn,
    onDamage({ file, line, problem }) {
      warn(
        `${path.join(folder, file)}${line ? `:${line}` : ''} is damaged: ${problem}. It is skipped, and kept as it is.`,
      );
    },
    async onFirstWrite() {
      const layout = findLayout(folder);
      const inside = layout && pathInside(layout.checkout, folder);
      if (inside) await exclude(layout, `${inside}/`);
    },
  });
}

/** A path as the user would type it from where they are. */
export const shownPath = ({ cwd }: Project, file: string): string => pathInside(cwd, file) || file;

export const logFile = ({ store }: Project, ...names: string[]): string =>
  `${path.join(store.folder, 'logs', ...names.map(fileNameFor))}.log`;
