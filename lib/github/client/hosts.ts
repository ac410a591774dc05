import { homedir } from 'node:os';
import path from 'node:path';
import { Refusal } from '../../base/errors.ts';
import { asObject, asText, type JsonObject } from '../../base/json.ts';
import { parseYaml } from '../../base/yaml.ts';
import { readTextIfPresent } from '../../files/read.ts';
import { runIfInstalled } from '../../system/process.ts';

export type Environment = NodeJS.ProcessEnv;

interface Endpoints {
  graphql: string;
  rest: string;
}

const CLOUD_TOKENS = ['GH_TOKEN', 'GITHUB_TOKEN'];
const SERVER_TOKENS = ['GH_ENTERPRISE_TOKEN', 'GITHUB_ENTERPRISE_TOKEN'];

const isCloud = (host: string): boolean => host === 'github.com' || host.endsWith('.ghe.com');

export const isLoopback = (url: URL): boolean => /^(localhost|127(\.\d+){3}|\[::1\])$/.test(url.hostname);

export const hasOwnEndpoints = (env: Environment): boolean => Boolean(env.GITHUB_GRAPHQL_URL || env.GITHUB_API_URL);

export const isGitHubHost = (host: string, env: Environment): boolean =>
  isCloud(host) ||
  host.startsWith('github.') ||
  host === env.GH_HOST?.toLowerCase() ||
  Object.hasOwn(ghHosts(env), host);

function ghHosts(env: Environment): JsonObject {
  const folder =
    env.GH_CONFIG_DIR ||
    (env.XDG_CONFIG_HOME && path.join(env.XDG_CONFIG_HOME, 'gh')) ||
    (env.APPDATA && path.join(env.APPDATA, 'GitHub CLI')) ||
    path.join(env.HOME || homedir(), '.config', 'gh');
  const file = path.join(folder, 'hosts.yml');
  return asObject(parseYaml(readTextIfPresent(file) ?? '', file));
}

export function endpointsOf(host: string, env: Environment): Endpoints {
  const graphql = overrideIn(env, 'GITHUB_GRAPHQL_URL');
  const rest = overrideIn(env, 'GITHUB_API_URL');
  if (graphql)
    return { graphql, rest: rest ?? graphql.replace(/\/api\/graphql$/, '/api/v3').replace(/\/graphql$/, '') };
  const root = rest ?? (isCloud(host) ? `https://api.${host}` : `https://${host}/api/v3`);
  return { graphql: `${root.replace(/\/api\/v3$/, '/api')}/graphql`, rest: root };
}

function overrideIn(env: Environment, variable: string): string | undefined {
  const value = env[variable];
  if (!value) return undefined;
  const url = URL.canParse(value) ? new URL(value) : undefined;
  if (url?.protocol === 'https:' || (url?.protocol === 'http:' && isLoopback(url))) {
    return `${url.origin}${url.pathname}`.replace(/\/+$/, '');
  }
  throw new Refusal(`${variable} must be an https address, since the token is sent there.`, {
    next: 'Correct it or unset it. Plain http is accepted on loopback only.',
  });
}

export interface Token {
  value: string;
  /** Where it was found, for messages. */
  source: string;
}

/** Looks where gh looks. A token for github.com never goes to another host merely because a remote names it. */
export async function findToken(host: string, env: Environment): Promise<Token> {
  const variables = isCloud(host) ? CLOUD_TOKENS : [...SERVER_TOKENS, ...(hasOwnEndpoints(env) ? CLOUD_TOKENS : [])];
  const variable = variables.find((name) => env[name]?.trim());
  const value = (variable ? env[variable] : await tokenOfGh(host, env))?.trim();
  const source = variable ?? "gh's login";
  if (!value) {
    throw new Refusal(`There is no GitHub token for ${host}.`, {
      next: `Set ${variables[0]}, or run: gh auth login --hostname ${host}`,
    });
  }
  if (/[^!-~]/.test(value)) {
    throw new Refusal(`The token from ${source} holds characters that no token has.`, { next: 'Copy it again.' });
  }
  return { value, source };
}

async function tokenOfGh(host: string, env: Environment): Promise<string | undefined> {
  const saved = asText(asObject(ghHosts(env)[host]).oauth_token);
  if (saved) return saved;
  const outcome = await runIfInstalled(['gh', 'auth', 'token', '--hostname', host], { env, timeoutMs: 10_000 });
  return outcome?.code === 0 ? outcome.stdout : undefined;
}
