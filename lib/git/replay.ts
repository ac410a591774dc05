// Bringing work onto a commit: by a merge, or by making its commits anew. No branch moves, and no working tree is touched.

import { unique } from '../base/collections.ts';
import type { Span } from '../planning/receipt.ts';
import { type Authored, makeCommit, readCommits } from './commits.ts';
import { askGit } from './git.ts';
import { mergeTrees, treeOf } from './merging.ts';
import { isAncestor } from './refs.ts';
import { scratchCommit } from './trees.ts';

export type { Span };

export type Brought = { commit: string; tree: string; commits: string[] } | { conflicts: string[] };

/** Git 2.38 cannot be told a merge's base, so both sides are made children of it. */
async function apply(cwd: string, onto: string, { from, to }: Span): Promise<{ tree: string; conflicts: string[] }> {
  const [ours, theirs] = await Promise.all([onto, to].map((side) => scratchCommit(cwd, `${side}^{tree}`, [from])));
  return mergeTrees(cwd, ours as string, theirs as string);
}

/** Whether a span's work would add nothing to `commit`. */
export async function holdsWork(cwd: string, commit: string, span: Span): Promise<boolean> {
  const { tree, conflicts } = await apply(cwd, commit, span);
  return conflicts.length === 0 && tree === (await treeOf(cwd, commit));
}

/** Where `head` left these histories. If it has merged several, that is their merge. */
export async function departureOf(
  cwd: string,
  head: string,
  histories: readonly string[],
): Promise<string | undefined> {
  const [first, ...others] = (await askGit(cwd, ['merge-base', '--all', head, ...histories]))?.split('\n') ?? [];
  let from = first;
  for (const other of others)
    from = await scratchCommit(cwd, (await mergeTrees(cwd, from as string, other)).tree, [from as string, other]);
  return from;
}

/** The first message, and whatever the others add to it. Trailers stay at the end, where git looks for them. */
function squashedMessage(commits: readonly Authored[]): string {
  const isTrailer = (line: string): boolean => /^[A-Za-z]+(?:-[A-Za-z]+)+: /.test(line);
  const lines = commits.map(({ message }) => message.trim().split('\n'));
  const texts = lines.map((own) =>
    own
      .filter((line) => !isTrailer(line))
      .join('\n')
      .trim(),
  );
  return [...unique(texts), unique(lines.flat().filter(isTrailer)).join('\n')].filter(Boolean).join('\n\n');
}

async function oneByOne(cwd: string, onto: string, commits: readonly Authored[]): Promise<string[] | undefined> {
  const made: string[] = [];
  for (const {
    id,
    parents: [from = id],
    message,
    author,
  } of commits) {
    const parent = made.at(-1) ?? onto;
    const { tree, conflicts } = await apply(cwd, parent, { from, to: id });
    if (conflicts.length > 0) return undefined;
    made.push(await makeCommit(cwd, tree, [parent], message, author));
  }
  return made;
}

function asOne(cwd: string, commits: readonly Authored[], tree: string, parent: string): Promise<string> {
  const [first] = commits;
  const message = commits.length > 1 ? squashedMessage(commits) : (first?.message ?? 'chore: carry work over');
  return makeCommit(cwd, tree, [parent], message, first?.author);
}

const ownCommits = async (cwd: string, { from, to }: Span): Promise<Authored[]> =>
  (await readCommits(cwd, [`${from}..${to}`])).filter(({ parents }) => parents.length === 1);

/** One commit with all of a span's work, whose parent is the span's start. */
export async function squash(cwd: string, span: Span): Promise<string> {
  return asOne(cwd, await ownCommits(cwd, span), `${span.to}^{tree}`, span.from);
}

/** Makes a span's commits anew on `onto`. If only their sum applies, as after a conflict that was resolved in a merge, they become one. */
export async function replay(cwd: string, onto: string, span: Span): Promise<Brought> {
  const all = await readCommits(cwd, [`${span.from}..${span.to}`]);
  const own = all.filter(({ parents }) => parents.length === 1);
  if (own.length === all.length && own[0]?.parents[0] === onto && span.from === onto)
    return { commit: span.to, tree: await treeOf(cwd, span.to), commits: own.map(({ id }) => id) };
  const { tree, conflicts } = await apply(cwd, onto, span);
  if (conflicts.length > 0) return { conflicts };
  if (all.length === 0) return { commit: onto, tree, commits: [] };
  const made = own.length > 1 ? await oneByOne(cwd, onto, own) : undefined;
  const last = made?.at(-1);
  if (made && last && (await treeOf(cwd, last)) === tree) return { commit: last, tree, commits: made };
  const commit = await asOne(cwd, own, tree, onto);
  return { commit, tree, commits: [commit] };
}

interface Manner {
  /** Make no merge commit, and bring none along. */
  isLinear: boolean;
  /** For a merge commit. */
  message: string;
  /** Tips that the branch had before it was rebuilt. What they held is not `head`'s work, and must not come back with it. */
  former?: readonly string[];
}

/** The commit that has `head`'s work on top of `tip`: `head` itself where it is simply ahead. */
export async function bringOnto(
  cwd: string,
  tip: string,
  head: string,
  { isLinear, message, former = [] }: Manner,
): Promise<Brought> {
  const from = isLinear || former.length > 0 ? await departureOf(cwd, head, [tip, ...former]) : undefined;
  if (from && (isLinear || !(await isAncestor(cwd, from, tip)))) return replay(cwd, tip, { from, to: head });
  const [own, isAhead] = await Promise.all([ownCommits(cwd, { from: tip, to: head }), isAncestor(cwd, tip, head)]);
  const commits = own.map(({ id }) => id);
  if (isAhead) return { commit: head, tree: await treeOf(cwd, head), commits };
  const { tree, conflicts } = await mergeTrees(cwd, tip, head);
  return conflicts.length > 0
    ? { conflicts }
    : { tree, commits, commit: await makeCommit(cwd, tree, [tip, head], message) };
}
