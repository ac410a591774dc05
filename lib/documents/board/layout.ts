// Puts a graph on a grid of a fixed width, so that any queue is read by scrolling one way.
import { groupBy, sum } from '../../base/collections.ts';
import { type Before, depthsOf, sortTopologically } from '../../planning/graph.ts';

const COLUMNS = 4;
const LONGEST_UPRIGHT_CHAIN = 5;

export interface Cell {
  row: number;
  column: number;
}

/** Each depth starts a row, and a wide one wraps. A long chain winds from side to side instead. Cycles come last. */
export function layOut<T>(nodes: readonly T[], before: Before<T>): Map<T, Cell> {
  const { order, stuck } = sortTopologically(nodes, before);
  const depths = depthsOf(order, before);
  const layers = [...groupBy(order, (node) => depths.get(node)).values(), stuck];
  const cells = new Map<T, Cell>();
  let top = 0;
  for (const { members, isChain } of stretchesOf(layers)) {
    const wanted = (node: T): number => {
      const columns = [...before(node)].flatMap((other) => cells.get(other)?.column ?? []);
      return columns.length > 0 ? Math.floor(sum(columns) / columns.length) : 0;
    };
    const placed = isChain ? wind(members) : spread(members, wanted);
    for (const [node, { row, column }] of placed) cells.set(node, { row: top + row, column });
    top += Math.ceil(members.length / COLUMNS);
  }
  return cells;
}

/** Joins each long run of one-node layers into a chain. */
function stretchesOf<T>(layers: readonly T[][]): { members: T[]; isChain: boolean }[] {
  const runs: T[][][] = [];
  for (const layer of layers) {
    const last = runs.at(-1);
    if (layer.length === 1 && last?.[0]?.length === 1) last.push(layer);
    else runs.push([layer]);
  }
  return runs.flatMap((run) => {
    const isChain = run.length > LONGEST_UPRIGHT_CHAIN;
    return (isChain ? [run.flat()] : run).map((members) => ({ members, isChain }));
  });
}

const inRows = (index: number): Cell => ({ row: Math.floor(index / COLUMNS), column: index % COLUMNS });

const wind = <T>(chain: readonly T[]): [T, Cell][] =>
  chain.map((node, index) => {
    const { row, column } = inRows(index);
    return [node, { row, column: row % 2 ? COLUMNS - 1 - column : column }];
  });

/** In a layer that fits one row, each node goes as near to the column that it wants as the others allow. */
function spread<T>(layer: readonly T[], wanted: (node: T) => number): [T, Cell][] {
  if (layer.length > COLUMNS) return layer.map((node, index) => [node, inRows(index)]);
  let column = -1;
  return layer
    .toSorted((a, b) => wanted(a) - wanted(b))
    .map((node, index) => {
      column = Math.min(Math.max(wanted(node), column + 1), COLUMNS - layer.length + index);
      return [node, { row: 0, column }];
    });
}
