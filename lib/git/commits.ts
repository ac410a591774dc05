// Commits that Pathways makes without a working tree, for a branch that people will read.
import { getOrAdd } from '../base/collections.ts';
import { askGit, git } from './git.ts';

const signing = new Map<string, Promise<string | undefined>>();

/** `git commit-tree` ignores `commit.gpgSign`, so it is asked for here. */
export async function makeCommit(
  cwd: string,
  tree: string,
  parents: readonly string[],
  message: string,
  env?: NodeJS.ProcessEnv,
): Promise<string> {
  const signs =
    (await getOrAdd(signing, cwd, () => askGit(cwd, ['config', '--type=bool', 'commit.gpgSign']))) === 'true';
  const args = ['commit-tree', ...(signs ? ['-S'] : []), tree, ...parents.flatMap((parent) => ['-p', parent])];
  return git(cwd, args, { input: `${message.trimEnd()}\n`, env });
}

export interface Authored {
  id: string;
  parents: string[];
  message: string;
  /** The variables that make a new commit this author's. */
  author: NodeJS.ProcessEnv;
}

/** Parents first. */
export async function readCommits(cwd: string, range: readonly string[]): Promise<Authored[]> {
  const format = '--format=%H%n%P%n%an%n%ae%n%aI%n%B';
  const log = await git(cwd, ['log', '-z', '--reverse', '--topo-order', '--no-show-signature', format, ...range, '--']);
  return log
    .split('\0')
    .filter(Boolean)
    .map((entry) => {
      const [id = '', parents = '', name, email, date, ...message] = entry.split('\n');
      const author = { GIT_AUTHOR_NAME: name, GIT_AUTHOR_EMAIL: email, GIT_AUTHOR_DATE: date };
      return { id, parents: parents.split(' ').filter(Boolean), message: message.join('\n'), author };
    });
}

/** Git's own words, which commit linters let pass. */
export const mergeMessage = (branch: string, into: string): string => `Merge branch '${branch}' into ${into}`;

export async function recentSubjects(cwd: string, revision: string, most: number): Promise<string[]> {
  const log = await askGit(cwd, [
    'log',
    '--no-merges',
    '--no-show-signature',
    `-${most}`,
    '--format=%s',
    revision,
    '--',
  ]);
  return log?.split('\n').filter(Boolean) ?? [];
}

const RECENT_COMMITS = 100;

export async function isLinear(cwd: string, revision: string): Promise<boolean> {
  const parents = await askGit(cwd, [
    'log',
    '--first-parent',
    '--no-show-signature',
    `-${RECENT_COMMITS}`,
    '--format=%P',
    revision,
    '--',
  ]);
  return parents !== undefined && !parents.includes(' ');
}
