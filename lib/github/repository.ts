import { highest } from '../base/collections.ts';
import { asObject } from '../base/json.ts';
import { type GitHub, type RepositoryName, slugOf } from './client/connect.ts';
import { failedAs, GitHubRefusal, saidBy, unless } from './client/failures.ts';
import { listOf } from './client/pages.ts';
import { change, get, query, queryRepository } from './client/requests.ts';

export type MergeMethod = 'squash' | 'merge' | 'rebase';
export type Permission = 'ADMIN' | 'MAINTAIN' | 'WRITE' | 'TRIAGE' | 'READ';

export interface Repository {
  id: string;
  /** `owner/name` as GitHub has it now, which differs from the remote's after a rename. */
  slug: string;
  url: string;
  /** An empty repository has none. */
  defaultBranch?: string;
  viewer: { id: string; login: string };
  /** An app's token has none. */
  viewerPermission?: Permission;
  mergeMethods: MergeMethod[];
  isFork: boolean;
  /** `owner/name` */
  parent?: string;
}

interface RepositoryNode extends Pick<Repository, 'id' | 'slug' | 'url' | 'isFork'>, Record<MergeMethod, boolean> {
  defaultBranchRef: { name: string } | null;
  viewerPermission: Permission | null;
  parent: { nameWithOwner: string } | null;
}

const READ_REPOSITORY = `query ReadRepository($owner: String!, $name: String!) {
  viewer { id login }
  repository(owner: $owner, name: $name) {
    id slug: nameWithOwner url isFork viewerPermission defaultBranchRef { name } parent { nameWithOwner }
    squash: squashMergeAllowed merge: mergeCommitAllowed rebase: rebaseMergeAllowed
  }
}`;

/** Reads the connected repository, or another on its host. */
export function readRepository(
  github: GitHub,
  { owner, name }: Omit<RepositoryName, 'host'> = github,
): Promise<Repository> {
  return github.once(`repository ${slugOf({ owner, name })}`, async () => {
    type Reply = { viewer: Repository['viewer']; repository: RepositoryNode };
    const { viewer, repository } = await query<Reply>(github, READ_REPOSITORY, { owner, name }, /^parent$/);
    const { id, slug, url, isFork } = repository;
    return {
      id,
      slug,
      url,
      defaultBranch: repository.defaultBranchRef?.name,
      viewer,
      viewerPermission: repository.viewerPermission ?? undefined,
      mergeMethods: (['squash', 'merge', 'rebase'] as const).filter((method) => repository[method]),
      isFork,
      parent: repository.parent?.nameWithOwner,
    };
  });
}

const MAX_FORK_DEPTH = 4;

/** Whether a repository is the connected one, or a fork of it, or a fork of such a fork. */
export async function descendsFrom(github: GitHub, fork: Omit<RepositoryName, 'host'>): Promise<boolean> {
  const { id } = await readRepository(github);
  let repository = await readRepository(github, fork);
  for (let depth = 0; repository.id !== id && depth < MAX_FORK_DEPTH; depth++) {
    const [owner, name] = repository.parent?.split('/') ?? [];
    // A parent that the token may not see could be this one.
    if (!owner || !name) return repository.isFork;
    repository = await readRepository(github, { owner, name });
  }
  return repository.id === id;
}

/** A forecast: issues, pull requests and discussions share one counter, and anyone may take the number first. */
export async function nextNumber(github: GitHub): Promise<number> {
  const newest = '(first: 1, orderBy: { field: CREATED_AT, direction: DESC }) { nodes { number } }';
  const fields = `issues${newest} pullRequests${newest} discussions${newest}`;
  type Reply = Record<string, { nodes: ({ number: number } | null)[] } | null>;
  const lists =
    (await unless(['forbidden'], queryRepository<Reply>(github, 'NextNumber', fields))) ??
    (await queryRepository<Reply>(github, 'NextNumber', `issues${newest} pullRequests${newest}`));
  return highest(Object.values(lists).map((list) => list?.nodes[0]?.number ?? 0)) + 1;
}

/** `unreadable` means that the token may not ask. Only `write` is write access. */
type Access = 'write' | 'none' | 'unreadable';

export function accessOf(github: GitHub, login: string): Promise<Access> {
  return github.once(`access ${login.toLowerCase()}`, async () => {
    try {
      const { permission } = asObject(await get(github, `collaborators/${encodeURIComponent(login)}/permission`));
      if (typeof permission !== 'string') return 'unreadable';
      return ['admin', 'maintain', 'write'].includes(permission) ? 'write' : 'none';
    } catch (error) {
      if (failedAs(error, 'not-found')) return 'none';
      if (failedAs(error, 'forbidden')) return 'unreadable';
      throw error;
    }
  });
}

export const hasWriteAccess = async (github: GitHub, login: string): Promise<boolean> =>
  (await accessOf(github, login)) === 'write';

export interface BranchRuleset {
  name: string;
  /** The regular expression that branch names must match. */
  pattern: string;
  /** Branch names or globs that the rule leaves alone. `~DEFAULT_BRANCH` is understood. */
  exclude: readonly string[];
}

type RulesetOutcome = { kind: 'created' | 'exists' } | { kind: 'not-on-plan'; reason: string };

const RULESETS = listOf<{ name: string }>(['Repository'], 'rulesets', 'name');
const NOT_ON_PLAN = /upgrade to|invalid rules?\b|enterprise|make this repository public|not (available|supported)/i;

export async function createBranchRuleset(
  github: GitHub,
  { name, pattern, exclude }: BranchRuleset,
): Promise<RulesetOutcome> {
  const { id } = await readRepository(github);
  const exists = async (): Promise<boolean> =>
    (await RULESETS.all(github, id)).some((ruleset) => ruleset.name === name);
  const fullRef = (branch: string): string => (/^(~|refs\/)/.test(branch) ? branch : `refs/heads/${branch}`);
  const input = {
    sourceId: id,
    name,
    target: 'BRANCH',
    enforcement: 'ACTIVE',
    conditions: { refName: { include: ['~ALL'], exclude: exclude.map(fullRef) } },
    rules: [{ type: 'BRANCH_NAME_PATTERN', parameters: { branchNamePattern: { operator: 'regex', pattern } } }],
  };
  try {
    if (await exists()) return { kind: 'exists' };
    await change(github, 'createRepositoryRuleset', input, exists);
    return { kind: 'created' };
  } catch (error) {
    if (!saidBy(error, NOT_ON_PLAN)) throw error;
    return { kind: 'not-on-plan', reason: error.advice.items?.join(' ') ?? '' };
  }
}

export async function userId(github: GitHub, login: string): Promise<string> {
  const document = 'query ReadUser($login: String!) { user(login: $login) { id } }';
  const reply = await unless(['not-found'], query<{ user: { id: string } }>(github, document, { login }));
  if (reply) return reply.user.id;
  throw new GitHubRefusal('not-found', `${github.host} has no user ${login}.`, { next: 'Check the login.' });
}
