import { getOrAdd, lazy } from '../../base/collections.ts';
import type { Environment } from './hosts.ts';
import type { Transport } from './transport.ts';

export interface RepositoryName {
  host: string;
  owner: string;
  name: string;
}

export const slugOf = ({ owner, name }: Omit<RepositoryName, 'host'>): string => `${owner}/${name}`;

interface ConnectOptions {
  /** Gets one sentence before each wait that a person would notice. */
  onWait?: (message: string) => void;
  env?: Environment;
}

export interface GitHub extends Readonly<RepositoryName>, Readonly<Required<ConnectOptions>> {
  /** `owner/name` */
  readonly slug: string;
  transport(): Promise<Transport>;
  /** Reads a fact that does not change during a command, once. A failed read is not kept. */
  once<T>(key: string, read: () => Promise<T>): Promise<T>;
}

/** Nothing is loaded, looked up or sent until the first request. */
export function connect({ host, owner, name }: RepositoryName, options: ConnectOptions = {}): GitHub {
  const { onWait = () => {}, env = process.env } = options;
  const slug = slugOf({ owner, name });
  const facts = new Map<string, Promise<unknown>>();
  return {
    host,
    owner,
    name,
    slug,
    onWait,
    env,
    transport: lazy(async () => (await import('./transport.ts')).openTransport(host, slug, env)),
    once<T>(key: string, read: () => Promise<T>): Promise<T> {
      const forget = (error: unknown): never => {
        facts.delete(key);
        throw error;
      };
      return getOrAdd(facts, key, () => read().catch(forget)) as Promise<T>;
    },
  };
}
