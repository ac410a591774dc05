import { unique } from '../../base/collections.ts';
import { type Advice, codeOf, messageOf, Refusal } from '../../base/errors.ts';
import { asObject, asObjects, asText, type JsonObject } from '../../base/json.ts';
import { oneLine, truncate } from '../../base/text.ts';
import type { Token } from './hosts.ts';

type Failure =
  | 'bad-token'
  | 'forbidden'
  | 'not-found'
  | 'rate-limit'
  /** GitHub understood the request and declined it. */
  | 'rejected'
  /** The server is too old for the request. */
  | 'unknown-field'
  /** The request may or may not have taken effect. */
  | 'unknown-outcome'
  /** The request was never sent. */
  | 'unreachable';

export class GitHubRefusal extends Refusal {
  readonly failure: Failure;
  /** For a rate limit: when it ends, in epoch milliseconds, if GitHub said. */
  until?: number;

  constructor(failure: Failure, fact: string, advice: Advice) {
    super(fact, advice);
    this.failure = failure;
  }
}

export const failedAs = (error: unknown, ...failures: Failure[]): error is GitHubRefusal =>
  error instanceof GitHubRefusal && failures.includes(error.failure);

/** Whether GitHub declined a request in these words. */
export const saidBy = (error: unknown, words: RegExp): error is GitHubRefusal =>
  failedAs(error, 'rejected', 'forbidden') && words.test(error.advice.items?.join('\n') ?? '');

/** Gives `undefined` where the request fails in one of these ways. */
export async function unless<T>(failures: Failure[], request: Promise<T>): Promise<T | undefined> {
  try {
    return await request;
  } catch (error) {
    if (failedAs(error, ...failures)) return undefined;
    throw error;
  }
}

const NEVER_SENT = /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|E(NET|HOST)UNREACH|UND_ERR_CONNECT_TIMEOUT)$|CERT|SIGNATURE/;
const RATE_LIMIT = /rate limit|abuse detection|submitted too quickly/i;
const UNKNOWN_FIELD = /doesn't exist on type|Cannot query field|isn't a defined input type|Unknown type/;

/** gh refuses to log in while a variable holds a token, and that token would win anyway. */
export const tokenRemedy = ({ source }: Token): string =>
  /^[A-Z_]+$/.test(source) ? `export ${source}=<another token>` : 'gh auth login';

interface Context {
  slug: string;
  endpoint: string;
  token: Token;
}

/** Words whatever Octokit threw. Its errors hold the request, token and all, so none of them is passed on. */
export function explain(error: unknown, { slug, endpoint, token }: Context): GitHubRefusal {
  const { failure, messages, headers } = diagnose(error);
  const { host } = new URL(endpoint);
  const credential = `the token from ${token.source}`;
  const wording: Record<Failure, [fact: string, next: string]> = {
    'bad-token': [`${host} does not accept ${credential}.`, `Replace the token with: ${tokenRemedy(token)}`],
    forbidden: [`GitHub does not let ${credential} do this in ${slug}.`, 'Check its permissions and your own.'],
    'not-found': [
      `GitHub did not find what was asked for in ${slug}.`,
      `Check the name or number, and that ${credential} has access to the repository.`,
    ],
    'rate-limit': ["GitHub's rate limit is reached.", 'Wait a few minutes, then run the command again.'],
    rejected: ['GitHub refused the request.', 'Mend what it reports, then run the command again.'],
    'unknown-field': [`${host} lacks a feature that this needs.`, 'It takes a newer version of GitHub.'],
    'unknown-outcome': [`${host} gave no usable answer.`, 'Run the command again in a moment.'],
    unreachable: [`${host} cannot be reached.`, 'Check the network and any proxy, then run the command again.'],
  };
  const [fact, next] = wording[failure];
  const items = messages.map((message) => truncate(oneLine(message.replaceAll(token.value, '***')), 300));
  const refusal = new GitHubRefusal(failure, fact, { items: unique(items), next });
  if (failure === 'rate-limit') refusal.until = endOfLimit(headers);
  return refusal;
}

function diagnose(error: unknown): { failure: Failure; messages: string[]; headers: JsonObject } {
  const thrown = asObject(error);
  const response = asObject(thrown.response);
  const headers = asObject(thrown.headers ?? response.headers);
  if (!thrown.response) {
    const cause = rootCause(error);
    const code = codeOf(cause) ?? '';
    const wasNotSent = NEVER_SENT.test(code) || /^Proxy response/.test(messageOf(cause));
    return { failure: wasNotSent ? 'unreachable' : 'unknown-outcome', messages: [messageOf(cause) || code], headers };
  }
  const errors = asObjects(thrown.errors);
  const status = Number(response.status ?? 200);
  const messages = errors.length
    ? errors.map(({ message }) => String(message))
    : [asText(asObject(response.data).message) ?? `HTTP ${status}`];
  const types = errors.map(({ type }) => String(type));
  return { failure: failureOf(status, types.join(' '), messages.join('\n'), headers), messages, headers };
}

function failureOf(status: number, types: string, said: string, headers: JsonObject): Failure {
  const isThrottled = status === 429 || (status === 403 && endOfLimit(headers) !== undefined);
  const isAboutInput = /NOT_FOUND/.test(types);
  if (isThrottled || /RATE_LIMIT/.test(types) || (!isAboutInput && RATE_LIMIT.test(said))) return 'rate-limit';
  if (status >= 500 || /^Something went wrong/.test(said) || /INTERNAL|UNAVAILABLE/.test(types))
    return 'unknown-outcome';
  if (status === 401) return 'bad-token';
  if (status === 403 || /FORBIDDEN|INSUFFICIENT_SCOPES/.test(types)) return 'forbidden';
  if (status === 404 || status === 410 || isAboutInput) return 'not-found';
  return UNKNOWN_FIELD.test(said) ? 'unknown-field' : 'rejected';
}

function endOfLimit(headers: JsonObject): number | undefined {
  const seconds = Number(headers['retry-after']);
  if (seconds >= 0) return Date.now() + seconds * 1000;
  const reset = Number(headers['x-ratelimit-reset']);
  return headers['x-ratelimit-remaining'] === '0' && reset > 0 ? reset * 1000 : undefined;
}

const rootCause = (error: unknown): unknown =>
  error instanceof Error && error.cause instanceof Error ? rootCause(error.cause) : error;
