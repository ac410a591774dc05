import type { Tables } from '../../store/store.ts';

export interface Place {
  /** Relative to the store. */
  file: string;
  line?: number;
}

export interface Finding extends Place {
  kind: string;
  problem: string;
  /** What `mend` does or, without one, what a person can do. A finding with no remedy is harmless. */
  remedy?: string;
  /** Given only where there is one right answer. */
  mend?(): void;
}

/** The mends of one check may share the tables. The next check gets new ones. */
export type Check = (tables: Tables, root: string) => Iterable<Finding>;

/** The line of a JSON file on which one of `keys` has this value. */
export function placeOf({ files }: Tables, file: string, value: unknown, keys = ['id']): Place {
  const pairs = keys.map((key) => `"${key}":${JSON.stringify(value)}`.replace(/\s/g, ''));
  const lines = files.text(file)?.split('\n') ?? [];
  const index = lines.findIndex((line) => pairs.some((pair) => line.replace(/\s/g, '').includes(pair)));
  return { file, line: Math.max(index, 0) + 1 };
}
