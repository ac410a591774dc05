/** What keeps an agent from working through no fault of its item. */
export interface Trouble {
  /** `limit` is a usage limit, and `rate` is passing: too many requests, an overloaded server or the network. */
  kind: 'limit' | 'rate' | 'credit' | 'signed-out';
  message: string;
  /** In milliseconds since the epoch. */
  resetAt?: number;
}

/** Vendors' wordings, the first match winning. Only ever try them on a program's own error. */
export type Signs = readonly (readonly [Trouble['kind'], RegExp])[];

export const kindBySigns = (signs: Signs, error: string): Trouble['kind'] | undefined =>
  signs.find(([, sign]) => sign.test(error))?.[0];

export function kindByStatus(status = 0): Trouble['kind'] | undefined {
  if (status === 401) return 'signed-out';
  if (status === 402) return 'credit';
  return status === 408 || status === 429 || status >= 500 ? 'rate' : undefined;
}
