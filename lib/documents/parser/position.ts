import type { Nodes } from 'mdast';

/** Offsets only: nothing reads a node's line or column, and `positionsIn` gives those. */
export const between = (start: number, end: number): Nodes['position'] =>
  ({ start: { offset: start }, end: { offset: end } }) as Nodes['position'];
