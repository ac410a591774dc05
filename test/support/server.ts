import { once } from 'node:events';
import { request } from 'node:http';

/** Starts a verb that serves a page, stops it when the test ends, and returns the URL that it prints. */
export async function serve(t, sandbox, args) {
  const child = sandbox.start([...args, '--no-open']);
  t.after(() => child.kill());
  const failed = once(child.stderr, 'data').then(([message]) => Promise.reject(new Error(String(message))));
  const [line] = await Promise.race([once(child.stdout, 'data'), failed]);
  return String(line).trim();
}

/** Unlike `fetch`, this can set the Host header and send a path as it is typed. */
export async function statusOf(url, options) {
  const [response] = await once(request(url, options).end(), 'response');
  response.resume();
  return response.statusCode;
}
