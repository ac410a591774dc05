import { createRequire } from 'node:module';
import { Refusal } from '../../base/errors.ts';
import { installedPath } from '../../system/install.ts';
import { type Reply, type Request, sendDirectly } from './direct.ts';
import { type Environment, isLoopback } from './hosts.ts';

const TIMEOUT_MS = 60_000;

type Send = (url: string, request: Request) => Promise<Reply>;

/** Honours the proxy variables, gives up in time, and fails unless the whole reply arrives. */
export function senderFor(
  endpoint: string,
  env: Environment,
): (url: string, request: Omit<Request, 'signal'>) => Promise<Reply> {
  const send = throughProxy(new URL(endpoint), env) ?? sendDirectly;
  return (url, request) => send(url, { ...request, signal: AbortSignal.timeout(TIMEOUT_MS) });
}

/** As much of a fetch as Octokit uses. The body is read first, since Octokit would take one that was cut off for an empty one. */
export function fetchFor(endpoint: string, env: Environment): (url: string, request: Request) => Promise<object> {
  const send = senderFor(endpoint, env);
  return async (url, request) => {
    const { status, headers, body } = await send(url, request);
    return {
      url,
      status,
      statusText: '',
      headers,
      text: async () => body.toString(),
      arrayBuffer: async () => new Uint8Array(body).buffer,
    };
  };
}

function throughProxy(endpoint: URL, env: Environment): Send | undefined {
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
  return async (url, request) => {
    const reply = await undici.fetch(url, { ...request, dispatcher });
    return { status: reply.status, headers: new Map(reply.headers), body: Buffer.from(await reply.arrayBuffer()) };
  };
}

function proxyIn(env: Environment, variable: string): URL | undefined {
  const value = env[variable.toLowerCase()] || env[variable];
  if (!value) return undefined;
  const address = value.includes('://') ? value : `http://${value}`;
  if (URL.canParse(address)) return new URL(address);
  throw new Refusal(`${variable} is not the address of a proxy.`, { next: 'Correct it or unset it.' });
}
