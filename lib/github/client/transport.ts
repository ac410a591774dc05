import { GraphqlResponseError, withCustomRequest } from '@octokit/graphql';
import { request } from '@octokit/request';
import { isObject, type JsonObject } from '../../base/json.ts';
import { explain } from './failures.ts';
import { fetchFor } from './fetch.ts';
import { type Environment, endpointsOf, findToken } from './hosts.ts';
import { oneAtATime, spaced } from './pace.ts';

/** Sends each request once. Every failure is a `GitHubRefusal`. */
export interface Transport {
  /** Errors at or below a field that `optional` matches leave that field null, and do not fail the request. */
  graphql(document: string, variables: JsonObject, optional?: RegExp): Promise<unknown>;
  get(path: string): Promise<unknown>;
}

export async function openTransport(host: string, slug: string, env: Environment): Promise<Transport> {
  const endpoints = endpointsOf(host, env);
  const token = await findToken(host, env);
  const rest = request.defaults({
    headers: { authorization: `bearer ${token.value}`, 'user-agent': 'pathways' },
    request: { fetch: fetchFor(endpoints.graphql, env) },
  });
  const graphql = withCustomRequest(rest).defaults({ url: endpoints.graphql });
  const inTurn = oneAtATime();
  const paced = spaced(host, env);

  const send = <T>(endpoint: string, task: () => Promise<T>): Promise<T> =>
    inTurn(task).catch((error) => Promise.reject(explain(error, { slug, endpoint, token })));

  async function execute(document: string, variables: JsonObject, optional?: RegExp): Promise<unknown> {
    const data = await graphql(document, variables).catch((error) => {
      if (!optional || !(error instanceof GraphqlResponseError)) throw error;
      if (!error.errors?.every(({ path }) => path?.some((field) => optional.test(field)))) throw error;
      return error.data;
    });
    if (!isObject(data)) throw new Error('The reply was cut off, or was not JSON.');
    return data;
  }

  return {
    graphql(document, variables, optional) {
      const task = (): Promise<unknown> => execute(document, variables, optional);
      return send(endpoints.graphql, document.startsWith('mutation') ? () => paced(task) : task);
    },
    get: (path) => send(endpoints.rest, async () => (await rest({ method: 'GET', url: endpoints.rest + path })).data),
  };
}
