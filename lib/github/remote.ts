import { askGit } from '../git/git.ts';
import { runIfInstalled } from '../system/process.ts';
import type { RepositoryName } from './client/connect.ts';
import { type Environment, hasOwnEndpoints, isGitHubHost } from './client/hosts.ts';

interface Remote extends RepositoryName {
  /** Git's name for it, such as `origin`. */
  remote: string;
}

export interface Remotes {
  /** Where issues and pull requests live. */
  base: Remote;
  /** Where branches go. It differs from `base` when the work is done in a fork. */
  push: Remote;
}

/** Whether the user said where issues go, with `gh repo set-default`. */
export const hasChosenBase = async (cwd: string): Promise<boolean> =>
  (await askGit(cwd, ['config', '--get-regexp', '^remote\\..*\\.gh-resolved$'])) !== undefined;

const PREFERRED = ['upstream', 'github', 'origin'];

/** Chooses among the GitHub remotes as gh does, without using the network. */
export async function findRemotes(cwd: string, env: Environment = process.env): Promise<Remotes | undefined> {
  const entries = (await askGit(cwd, ['config', '-z', '--get-regexp', '^remote\\.'])) ?? '';
  const config = entries.split('\0').map((entry) => entry.split('\n'));
  const setting = (key: string): string | undefined => config.findLast(([name]) => name === `remote.${key}`)?.[1];

  const remotes: Remote[] = [];
  for (const [key = '', url = ''] of config) {
    const remote = /^remote\.(.+)\.url$/.exec(key)?.[1];
    if (!remote || remotes.some((known) => known.remote === remote)) continue;
    // `insteadOf` may expand a shorthand into a GitHub address, or turn a GitHub address into a mirror's.
    const rewritten = (await askGit(cwd, ['remote', 'get-url', '--', remote])) ?? url;
    const repository = await repositoryAmong([rewritten, url], env);
    if (repository) remotes.push({ remote, ...repository });
  }

  const named = (name?: string): Remote | undefined => remotes.find(({ remote }) => remote === name);
  const chosen = remotes.find(({ remote }) => setting(`${remote}.gh-resolved`));
  const base = chosen ?? PREFERRED.map(named).find(Boolean) ?? remotes[0];
  if (!base) return undefined;
  // `gh repo set-default` records either the word `base` or another repository's name.
  const [name, owner] = setting(`${base.remote}.gh-resolved`)?.split('/').reverse() ?? [];
  return {
    base: owner && name ? { ...base, owner, name } : base,
    push: named(setting('pushdefault')) ?? named('origin') ?? base,
  };
}

async function repositoryAmong(urls: readonly string[], env: Environment): Promise<RepositoryName | undefined> {
  const candidates: RepositoryName[] = [];
  for (const url of new Set(urls)) {
    const address = parseAddress(url);
    if (!address) continue;
    const { isSsh, ...repository } = address;
    if (repository.host === 'github.com') return repository;
    if (isSsh) candidates.push({ ...repository, host: await resolveAlias(repository.host, env) });
    candidates.push(repository);
  }
  return candidates.find(({ host }) => isGitHubHost(host, env)) ?? (hasOwnEndpoints(env) ? candidates[0] : undefined);
}

function parseAddress(url: string): (RepositoryName & { isSsh: boolean }) | undefined {
  const full = url.includes('://') ? url : url.replace(/^([^/:]{2,}):\/?/, 'ssh://$1/');
  if (!URL.canParse(full)) return undefined;
  const { protocol, hostname, pathname } = new URL(full);
  const [, owner, name] = /^\/([\w.-]+)\/([\w.-]+?)(?:\.git)?\/*$/.exec(pathname) ?? [];
  if (!owner || !name || !/^\w/.test(hostname) || !/^(git\+)?(ssh|https?)|^git:/.test(protocol)) return undefined;
  return { host: canonical(hostname), owner, name, isSsh: protocol.includes('ssh') };
}

const canonical = (host: string): string => host.toLowerCase().replace(/^www\.|^ssh\.(?=github\.com$)/, '');

async function resolveAlias(host: string, env: Environment): Promise<string> {
  const outcome = await runIfInstalled(['ssh', '-G', host], { env, timeoutMs: 5000 });
  return canonical(/^hostname (\S+)/m.exec(outcome?.stdout ?? '')?.[1] ?? host);
}
