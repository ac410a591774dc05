import { asText, type JsonObject } from '../base/json.ts';
import { readObjectOrEmpty } from '../files/read.ts';
import { writeText } from '../files/write.ts';
import { askGit, git, gitList, tryGit } from './git.ts';
import { branchIn, findLayout, type Layout, privatePath, USUAL_DEFAULT_BRANCHES } from './layout.ts';
import { commitOf, currentBranch, isAncestor, tipOf } from './refs.ts';

/** The number of lines of each tracked text file. */
export async function lineCounts(cwd: string, pathspecs: readonly string[] = []): Promise<Map<string, number>> {
  const { stdout } = await tryGit(cwd, ['grep', '-I', '-z', '--count', '--no-color', '-e', '', '--', ...pathspecs]);
  return new Map([...stdout.matchAll(/([^\0]+)\0(\d+)\n/g)].map(([, file = '', lines]) => [file, Number(lines)]));
}

/** The commits that `selection` picks, without merges: each as `format` shows it, with the files that it changed. */
export async function logWithFiles(
  cwd: string,
  selection: readonly string[],
  format = '',
): Promise<{ header: string; files: string[] }[]> {
  const flags = ['--no-merges', '--no-renames', '--no-show-signature', '--name-only', '-z'];
  const log = await git(cwd, ['log', ...flags, `--format=%x01${format}`, ...selection, '--']);
  return log
    .split('\x01')
    .slice(1)
    .map((entry) => {
      const [header = '', ...files] = entry.replace(/\0\n?/, '\0').split('\0');
      return { header, files: files.filter(Boolean) };
    });
}

/** The files of each recent commit, from one pass over the history. */
export async function recentCommits(cwd: string, days: number): Promise<string[][]> {
  if (!(await commitOf(cwd, 'HEAD'))) return [];
  return (await logWithFiles(cwd, [`--since=${days} days ago`])).map(({ files }) => files);
}

export const changedFiles = (cwd: string, from: string, to: string, paths: readonly string[] = []): Promise<string[]> =>
  gitList(cwd, ['diff', '--name-only', '--no-renames', '-z', from, to, '--', ...paths]);

const ORIGIN_HEAD = ['symbolic-ref', '--quiet', 'refs/remotes/origin/HEAD'];
const noteFile = (layout: Layout): string => privatePath(layout, 'default-branch.json');

/** What a dry run has learnt, by repository. */
const unwrittenNotes = new Map<string, JsonObject>();

/** Keeps what the host calls its default branch. Git notes that once, in origin/HEAD, when the clone is made. */
export async function noteDefaultBranch(
  layout: Layout,
  name: string,
  remote: string,
  { dryRun = false } = {},
): Promise<void> {
  const note = { name, remote, origin_head: await askGit(layout.root, ORIGIN_HEAD) };
  if (dryRun) unwrittenNotes.set(layout.commonDir, note);
  else writeText(noteFile(layout), JSON.stringify(note));
}

/** The name of the default branch, and its newest tip that this clone knows. It uses no network. */
export async function defaultBranch(cwd: string): Promise<{ name: string; tip: string } | undefined> {
  const layout = findLayout(cwd);
  const originHead = await askGit(cwd, ORIGIN_HEAD);
  const note = layout && (unwrittenNotes.get(layout.commonDir) ?? readObjectOrEmpty(noteFile(layout)));
  // An origin/HEAD that was set since is the later word.
  const noted = note?.origin_head === originHead ? asText(note?.name) : undefined;
  const notedTip = noted && (await newestTipOf(cwd, noted, asText(note?.remote)));
  if (noted && notedTip) return { name: noted, tip: notedTip };

  const announced = originHead?.replace('refs/remotes/origin/', '');
  const isBare = layout && (layout.home !== layout.root || !layout.hasMainCheckout);
  const usual = [isBare ? branchIn({ gitDir: layout.commonDir }) : undefined, ...USUAL_DEFAULT_BRANCHES];
  // After a rename on the host and a fetch that prunes, origin/HEAD leads nowhere.
  const isLive = originHead && (await commitOf(cwd, originHead));
  const names = isLive ? [announced, ...usual] : [...usual.filter((name) => name !== announced), announced];
  for (const name of [...names, await currentBranch(cwd)]) {
    const tip = name && (await newestTipOf(cwd, name));
    if (name && tip) return { name, tip };
  }
  return undefined;
}

/** The local branch, unless the remote's copy of it is ahead. */
export async function newestTipOf(cwd: string, branch: string, remoteName = 'origin'): Promise<string | undefined> {
  const [local, remote] = await Promise.all([
    tipOf(cwd, branch),
    commitOf(cwd, `refs/remotes/${remoteName}/${branch}`),
  ]);
  return remote && (!local || (await isAncestor(cwd, local, remote))) ? remote : local;
}

/** Oldest first, without merges. */
export const commitsIn = async (cwd: string, range: readonly string[]): Promise<string[]> =>
  (await git(cwd, ['rev-list', '--reverse', '--no-merges', ...range, '--'])).split('\n').filter(Boolean);

/** Where `head` left `base`. Histories that share nothing are compared whole. */
export const forkPoint = async (cwd: string, base: string, head: string): Promise<string> =>
  (await askGit(cwd, ['merge-base', base, head])) ?? base;

/** The values of a trailer in these commits. One trailer may list several. Agents often leave a blank line between trailers, so any line counts. */
export async function trailersOf(cwd: string, commits: readonly string[], key: string): Promise<string[]> {
  if (commits.length === 0) return [];
  const messages = await git(cwd, ['log', '--no-walk', '--no-show-signature', '--format=%B', '--stdin'], {
    input: commits.join('\n'),
  });
  return [...messages.matchAll(new RegExp(`^${key}:(.*)`, 'gim'))].flatMap(
    ([, values = '']) => values.match(/[^\s,;]+/g) ?? [],
  );
}
