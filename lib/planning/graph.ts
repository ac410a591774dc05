import TinyQueue from 'tinyqueue';

/** Gives the nodes that must come before a node. Those that are not in the graph are ignored. */
export type Before<T> = (node: T) => Iterable<T>;

/** Sorts nodes so that each follows its predecessors, otherwise keeping their order. `stuck` are in or behind a cycle. */
export function sortTopologically<T>(nodes: readonly T[], before: Before<T>): { order: T[]; stuck: T[] } {
  type Entry = { node: T; rank: number; unmet: number; followers: Entry[] };
  const entries = new Map(nodes.map((node, rank): [T, Entry] => [node, { node, rank, unmet: 0, followers: [] }]));
  for (const entry of entries.values()) {
    for (const predecessor of before(entry.node)) {
      if (entries.get(predecessor)?.followers.push(entry)) entry.unmet++;
    }
  }
  const free = new TinyQueue(
    [...entries.values()].filter(({ unmet }) => unmet === 0),
    (a, b) => a.rank - b.rank,
  );
  const order: T[] = [];
  for (let entry = free.pop(); entry; entry = free.pop()) {
    order.push(entry.node);
    for (const follower of entry.followers) if (--follower.unmet === 0) free.push(follower);
  }
  return { order, stuck: order.length === nodes.length ? [] : nodes.filter((node) => entries.get(node)?.unmet) };
}

/** One cycle, as each node followed by one that must come before it, ending where it began. */
export function findCycle<T>(nodes: readonly T[], before: Before<T>): T[] | undefined {
  const stuck = new Set(sortTopologically(nodes, before).stuck);
  const walked = new Set<T>();
  for (let [node] = stuck; node !== undefined; node = [...before(node)].find((next) => stuck.has(next))) {
    if (walked.has(node)) return [...[...walked].slice([...walked].indexOf(node)), node];
    walked.add(node);
  }
  return undefined;
}

/** All that can be reached from `starts`, themselves included. */
export function reachableFrom<T>(starts: Iterable<T>, next: (node: T) => Iterable<T>): Set<T> {
  const reached = new Set(starts);
  for (const node of reached) for (const neighbour of next(node)) reached.add(neighbour);
  return reached;
}

/** The length of the longest chain that ends in each node, counting from 1. `ordered` is in topological order. */
export function depthsOf<T>(ordered: readonly T[], before: Before<T>): Map<T, number> {
  const depths = new Map<T, number>();
  for (const node of ordered) {
    let depth = 1;
    for (const predecessor of before(node)) depth = Math.max(depth, (depths.get(predecessor) ?? 0) + 1);
    depths.set(node, depth);
  }
  return depths;
}
