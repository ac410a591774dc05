// The train's decisions: which of the submitted items to check together, and whom a failure is pinned on.

export interface Train<Car> {
  /** In the order that they land. */
  waiting: readonly Car[];
  /** So many of the first ones have failed together on the current tip. 0 where nothing is known. */
  failing: number;
}

export const trainOf = <Car>(waiting: readonly Car[]): Train<Car> => ({ waiting, failing: 0 });

/** Everything at once, or the first half of what has failed. A car that `goesAlone` shares its run with nobody. */
export function nextBatch<Car>({ waiting, failing }: Train<Car>, goesAlone: (car: Car) => boolean): Car[] {
  const wanted = waiting.slice(0, failing > 0 ? Math.ceil(failing / 2) : undefined);
  const loner = wanted.findIndex(goesAlone);
  return loner === -1 ? wanted : wanted.slice(0, Math.max(loner, 1));
}

/** The rest of what failed would make the same tree again, so it needs no run as a whole. */
export const afterPass = <Car>({ waiting, failing }: Train<Car>, size: number): Train<Car> => ({
  waiting: waiting.slice(size),
  failing: Math.max(0, failing - size),
});

/** A car is the culprit only once the very tree that it makes has failed twice, since one failure may be a flake. */
export function afterFailure<Car>(
  { waiting, failing }: Train<Car>,
  size: number,
): { train: Train<Car>; culprit?: Car } {
  if (size === 1 && failing === 1) return { train: trainOf(waiting.slice(1)), culprit: waiting[0] };
  return { train: { waiting, failing: size } };
}

/** What was known of a failure holds only while all who shared in it are still there. */
export function without<Car>({ waiting, failing }: Train<Car>, gone: readonly Car[]): Train<Car> {
  const isIntact = !waiting.slice(0, failing).some((car) => gone.includes(car));
  return { waiting: waiting.filter((car) => !gone.includes(car)), failing: isIntact ? failing : 0 };
}

export function toTheBack<Car>(train: Train<Car>, cars: readonly Car[]): Train<Car> {
  const rest = without(train, cars);
  return { ...rest, waiting: [...rest.waiting, ...cars] };
}
