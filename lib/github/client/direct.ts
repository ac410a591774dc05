// Node's own fetch compiles its HTTP parser on first use, which costs three times as much as starting Node.
import type { IncomingMessage } from 'node:http';

const MAX_REDIRECTS = 5;

export interface Reply {
  status: number;
  headers: Map<string, string>;
  body: Buffer;
}

export interface Request {
  method?: string;
  headers?: Record<string, string>;
  body?: string;
  redirect?: 'manual';
  signal: AbortSignal;
}

/** Sends one request and reads all of its reply. As with fetch, the token does not follow a redirect to another origin. */
export async function sendDirectly(url: string, request: Request, redirects = 0): Promise<Reply> {
  const { method = 'GET', headers = {}, body, signal } = request;
  const { request: send } = await (url.startsWith('https:') ? import('node:https') : import('node:http'));
  const message = await new Promise<IncomingMessage>((resolve, reject) => {
    send(url, { method, headers, signal }, resolve).on('error', reject).end(body);
  });
  const chunks: Buffer[] = [];
  // This throws if the connection ends before the reply does.
  for await (const chunk of message) chunks.push(chunk);

  const { statusCode: status = 0, headers: received } = message;
  const keepsMethod = method === 'GET' || status === 307 || status === 308;
  if (
    status >= 300 &&
    status < 400 &&
    received.location &&
    keepsMethod &&
    !request.redirect &&
    redirects < MAX_REDIRECTS
  ) {
    const next = new URL(received.location, url);
    const { authorization, ...anonymous } = headers;
    return sendDirectly(
      next.href,
      { ...request, headers: next.origin === new URL(url).origin ? headers : anonymous },
      redirects + 1,
    );
  }
  return {
    status,
    headers: new Map(Object.entries(received).map(([name, value]) => [name, String(value)])),
    body: Buffer.concat(chunks),
  };
}
