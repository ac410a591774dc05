// Taking empty commits out of a branch's history. Every tree stays as it is.
import { makeCommit } from './commits.ts';
import { git } from './git.ts';
import { treeOf } from './merging.ts';

const FIELDS = ['%H', '%T', '%P', '%an', '%ae', '%aI', '%cn', '%ce', '%cI', '%B'];

/**
 * For each commit from the first empty one with such a subject on, the commit that stands for it without those.
 * Authors, committers and dates are kept. No branch moves.
 */
export async function withoutEmpty(cwd: string, range: string, subject: RegExp): Promise<Map<string, string>> {
  const format = `--format=${FIELDS.join('%n')}`;
  const log = await git(cwd, ['log', '-z', '--reverse', '--topo-order', '--no-show-signature', format, range, '--']);
  const successors = new Map<string, string>();
  for (const entry of log.split('\0').filter(Boolean)) {
    const [id = '', tree = '', listed = '', ...rest] = entry.split('\n');
    const [GIT_AUTHOR_NAME, GIT_AUTHOR_EMAIL, GIT_AUTHOR_DATE, ...committed] = rest;
    const [GIT_COMMITTER_NAME, GIT_COMMITTER_EMAIL, GIT_COMMITTER_DATE, ...message] = committed;
    const former = listed.split(' ').filter(Boolean);
    const parents = former.map((parent) => successors.get(parent) ?? parent);
    const only = parents.length === 1 ? parents[0] : undefined;
    if (only && subject.test(message[0] ?? '') && tree === (await treeOf(cwd, only))) successors.set(id, only);
    else if (former.some((parent) => successors.has(parent))) {
      const author = { GIT_AUTHOR_NAME, GIT_AUTHOR_EMAIL, GIT_AUTHOR_DATE };
      const people = { ...author, GIT_COMMITTER_NAME, GIT_COMMITTER_EMAIL, GIT_COMMITTER_DATE };
      successors.set(id, await makeCommit(cwd, tree, [...new Set(parents)], message.join('\n'), people));
    }
  }
  return successors;
}
