import { createRequire } from 'node:module';
import { Refusal } from '../../base/errors.ts';
import { installedPath } from '../../system/install.ts';
import { type Environment, isLoopback } from './hosts.ts';

const TIMEOUT_MS = 60_000;

export type Fetch = (url: string, init: RequestInit) => Promise<Response>;

/** A fetch that honours the proxy variables, gives up in time, and fails unless the whole reply arrives. */
export function fetchFor(endpoint: string, env: Environment): Fetch {
  const send = throughProxy(new URL(endpoint), env) ?? fetch;
  return async (url, init) => {
    const reply = await send(url, { ...init, signal: AbortSignal.timeout(TIMEOUT_MS) });
    // Octokit would take a body that was cut off for an empty one.
    const body = await reply.arrayBuffer();
    return new Response(body.byteLength ? body : null, { status: reply.status, headers: [...reply.headers] });
  };
}

function throughProxy(endpoint: URL, env: Environment): Fetch | undefined {
  const httpProxy = proxyIn(env, 'HTTP_PROXY');
  const httpsProxy = proxyIn(env, 'HTTPS_PROXY');
  const proxy = endpoint.protocol === 'https:' ? (httpsProxy ?? httpProxy) : httpProxy;
  // A proxy elsewhere cannot reach our loopback, and would be shown the token in plain text.
  if (!proxy || (isLoopback(endpoint) && !isLoopback(proxy))) return undefined;
  // Node 20's own fetch ignores proxy variables. An import would put undici in the bundle, and slow every start.
  const undici: typeof import('undici') = createRequire(installedPath('package.json'))('undici');
  const dispatcher = new undici.EnvHttpProxyAgent({
    httpProxy: httpProxy?.href ?? '',
    httpsProxy: httpsProxy?.href ?? '',
    noProxy: env.no_proxy ?? env.NO_PROXY ?? '',
  });
  // Node's types describe the copy of undici that Node holds, which differs from this one in name alone.
  return (url, init) => undici.fetch(url, { ...(init as object), dispatcher }) as unknown as Promise<Response>;
}

function proxyIn(env: Environment, variable: string): URL | undefined {
  const value = env[variable.toLowerCase()] || env[variable];
  if (!value) return undefined;
  const address = value.includes('://') ? value : `http://${value}`;
  if (URL.canParse(address)) return new URL(address);
  throw new Refusal(`${variable} is not the address of a proxy.`, { next: 'Correct it or unset it.' });
}
