import { setTimeout as sleep } from 'node:timers/promises';
import type { JsonObject } from '../../base/json.ts';
import { count } from '../../base/text.ts';
import type { GitHub } from './connect.ts';
import { failedAs, GitHubRefusal } from './failures.ts';
import { paceOf } from './pace.ts';
import type { Transport } from './transport.ts';

const ATTEMPTS = 4;
const LONGEST_WAIT_MS = 120_000;
/** How many paces to wait when a rate limit does not say when it ends: a minute, as GitHub asks. */
const UNTIMED_LIMIT = 60;

/** Waits one pace after the first attempt, and twice as long after each further one. */
export const backOff = (github: GitHub, attempt: number): Promise<void> =>
  sleep(paceOf(github.env) * 2 ** (attempt - 1));

async function waitOut(github: GitHub, limit: GitHubRefusal, attempt: number): Promise<void> {
  const pace = paceOf(github.env);
  const until = limit.until ?? Date.now() + UNTIMED_LIMIT * pace * 2 ** (attempt - 1);
  // Our clock may be ahead of GitHub's, so a reset that seems past still earns a pause.
  const wait = Math.max(until - Date.now(), pace);
  if (wait > LONGEST_WAIT_MS || attempt === ATTEMPTS) {
    const time = `${new Date(until).toISOString().slice(0, 19).replace('T', ' ')} UTC`;
    throw new GitHubRefusal('rate-limit', `GitHub's rate limit is reached until ${time}.`, {
      items: limit.advice.items,
      next: `Run the command again in ${count(Math.max(1, Math.ceil(wait / 60_000)), 'minute')}.`,
    });
  }
  github.onWait(`GitHub's rate limit is reached. Waiting ${count(Math.ceil(wait / 1000), 'second')}.`);
  await sleep(wait);
}

/** `recover` is asked after an attempt whose outcome is unknown. Unless it finds a result, the request is repeated. */
async function persist<T>(
  github: GitHub,
  send: (transport: Transport) => Promise<T>,
  recover?: () => Promise<T | undefined>,
): Promise<T> {
  const transport = await github.transport();
  let mayHaveLanded = false;
  for (let attempt = 1; ; attempt++) {
    try {
      return await send(transport);
    } catch (error) {
      if (failedAs(error, 'rate-limit')) {
        await waitOut(github, error, attempt);
        continue;
      }
      mayHaveLanded ||= failedAs(error, 'unknown-outcome');
      const isPassing = failedAs(error, 'unknown-outcome') || (failedAs(error, 'unreachable') && attempt === 1);
      if (isPassing) await backOff(github, attempt);
      // An earlier attempt that landed late is one reason for a later one to be refused.
      const found = mayHaveLanded ? await recover?.() : undefined;
      if (found !== undefined) return found;
      if (!isPassing || attempt === ATTEMPTS) throw error;
    }
  }
}

export const query = <T>(github: GitHub, document: string, variables: JsonObject, optional?: RegExp): Promise<T> =>
  persist(github, (transport) => transport.graphql(document, variables, optional) as Promise<T>);

/** Selects `fields` of the repository. `signature` is the operation's name and its own variables, as in `Read($n: Int!)`. */
export async function queryRepository<T>(
  github: GitHub,
  signature: string,
  fields: string,
  variables: JsonObject = {},
  optional?: RegExp,
): Promise<T> {
  const [operation, declared = ')'] = signature.split('(');
  const document = `query ${operation}($owner: String!, $name: String!, ${declared} {
    repository(owner: $owner, name: $name) { ${fields} }
  }`;
  const { owner, name } = github;
  return (await query<{ repository: T }>(github, document, { owner, name, ...variables }, optional)).repository;
}

/** Reads a REST path below the repository's own. */
export const get = (github: GitHub, path: string): Promise<unknown> =>
  persist(github, (transport) => transport.get(`/repos/${github.slug}/${path}`));

interface Mutation<T> {
  /** Its name in GitHub's schema. */
  field: string;
  input: JsonObject;
  /** One field of the payload, whose value is the result. */
  select: string;
  /** Looks for the result of an attempt whose outcome is unknown. A mutation without it must be harmless to repeat. */
  find?: () => Promise<T | undefined>;
}

export function mutate<T>(github: GitHub, { field, input, select, find }: Mutation<T>): Promise<T> {
  const operation = field.replace(/^./, (first) => first.toUpperCase());
  const document = `mutation ${operation}($input: ${operation}Input!) { ${field}(input: $input) { result: ${select} } }`;
  const send = async (transport: Transport): Promise<T> => {
    const data = (await transport.graphql(document, { input })) as Record<string, { result: T }>;
    return data[field]?.result as T;
  };
  return persist(github, send, find && (() => lookTwice(github, find)));
}

/** For a mutation whose result is not needed. `isDone` tells whether an attempt of unknown outcome took effect. */
export async function change(
  github: GitHub,
  field: string,
  input: JsonObject,
  isDone?: () => Promise<boolean>,
): Promise<void> {
  const find = isDone && (async () => (await isDone()) || undefined);
  await mutate(github, { field, input, select: 'clientMutationId', find });
}

/** Lists can lag behind a write, so one miss is not proof that it failed. */
async function lookTwice<T>(github: GitHub, find: () => Promise<T | undefined>): Promise<T | undefined> {
  try {
    return (await find()) ?? (await backOff(github, 2).then(find));
  } catch (error) {
    if (!(error instanceof GitHubRefusal)) throw error;
    throw new GitHubRefusal('unknown-outcome', 'GitHub did not confirm a write, and it could not be looked for.', {
      items: [error.message],
      next: `It was not repeated. See whether it arrived in ${github.slug}, then run the command again.`,
    });
  }
}
