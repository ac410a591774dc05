// Each fault takes `run`, which carries out the operation and gives its reply, and gives the reply to send instead.

const BAD_GATEWAY = { status: 502, headers: { 'content-type': 'text/html' }, body: '<h1>Bad Gateway</h1>' };

export const FAULTS = {
  'primary-limit': (_run, { seconds = 0, type = 'RATE_LIMITED' }) => ({
    headers: { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': String(Math.floor(Date.now() / 1000) + seconds) },
    body: { errors: [{ type, message: 'API rate limit exceeded.' }] },
  }),
  'secondary-limit': (_run, { seconds, status = 403 }) => {
    const error = { message: 'You have exceeded a secondary rate limit.' };
    const headers = seconds === undefined ? {} : { 'retry-after': String(seconds) };
    return { status, headers, body: status === 200 ? { errors: [error] } : error };
  },
  'too-quickly': () => ({ body: { errors: [{ type: 'UNPROCESSABLE', message: 'was submitted too quickly' }] } }),
  '502-before': () => BAD_GATEWAY,
  '502-after': async (run) => (await run()) && BAD_GATEWAY,
  'html-after': async (run) => (await run()) && { ...BAD_GATEWAY, status: 200 },
  'cut-off': async (run) => ({ ...(await run()), isCutOff: true }),
};

/** `when` is an operation's name, a number N for the Nth mutation from now, or a test of the operation. */
export function matcher(when) {
  if (typeof when === 'function') return when;
  if (typeof when === 'string') return ({ name }) => name === when;
  let seen = 0;
  return ({ isMutation }) => isMutation && ++seen >= when;
}
