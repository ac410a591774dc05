import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { asRefusal, codeOf, Refusal } from '../base/errors.ts';

interface Resource {
  type: string;
  body: string | Buffer;
}

interface PageServer {
  url: string;
  /** Tells each open page, through `/events`, that what it shows has changed. */
  notify(): void;
}

/** Serves a few fixed paths, read-only, to this machine alone. */
export async function servePages(
  routes: Record<string, () => Resource | Promise<Resource>>,
  port = 0,
): Promise<PageServer> {
  const listeners = new Set<ServerResponse>();
  const server = createServer(async ({ method, url = '/', headers }, response) => {
    const send = (status: number, { type, body }: Resource): void => {
      response.writeHead(status, {
        'content-type': `${type}; charset=utf-8`,
        'cache-control': 'no-store',
        'x-content-type-options': 'nosniff',
      });
      response.end(body);
    };
    const refuse = (status: number, body: string): void => send(status, { type: 'text/plain', body });
    const route = url.replace(/\?.*/s, '');
    // A site can point its own name at 127.0.0.1, and the Host header is what gives that away.
    if (!/^(?:127\.0\.0\.1|localhost)(?::\d+)?$/.test(headers.host ?? ''))
      return refuse(403, 'This page is served to localhost only.');
    if (method !== 'GET' && method !== 'HEAD') return refuse(405, 'This page is read-only.');
    if (route === '/events') {
      response.writeHead(200, { 'content-type': 'text/event-stream' }).write(': open\n\n');
      listeners.add(response);
      response.on('close', () => listeners.delete(response));
      return;
    }
    try {
      const resource = await routes[route]?.();
      return resource ? send(200, resource) : refuse(404, 'There is nothing here.');
    } catch (error) {
      return refuse(500, asRefusal(error).toString());
    }
  });
  await new Promise<void>((resolve, reject) => {
    server.listen(port, '127.0.0.1', resolve).on('error', (error) => {
      reject(
        codeOf(error) === 'EADDRINUSE'
          ? new Refusal(`Port ${port} is in use.`, { next: 'Leave out --port to get a free one.' })
          : error,
      );
    });
  });
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    notify() {
      for (const listener of listeners) listener.write('data: changed\n\n');
    },
  };
}
