import { groupBy, lazy } from '../../base/collections.ts';
import { baseOf, foldersAbove, isGlob, type KindOf, patternsMeet, patternsOf } from './overlap.ts';
import { keyOf } from './paths.ts';

/** A file, folder or glob that items take turns at. */
interface Place<T> {
  path: string;
  key: string;
  patterns: () => ReturnType<typeof patternsOf>;
  /** The folders and globs that overlap it. Each overlapping pair is listed on one side only. */
  wider: Place<T>[];
  lastHolder?: T;
  /** Who touched something inside it since its last holder. */
  insideSince: Set<T>;
  visitors: Set<T>;
}

export interface Turns<T> {
  /** For each item, the earlier ones that it must follow directly. Chains cover the other overlaps. */
  after: Map<T, Set<T>>;
  /** Each place that several items touch, with those items in order. */
  contested: { path: string; items: T[] }[];
}

/** Works out turns for items that are already in order, at a cost that grows with the footprints and not their square. */
export function takeTurns<T>(ordered: readonly T[], pathsOf: (item: T) => readonly string[], kindOf: KindOf): Turns<T> {
  const places = new Map<string, Place<T>>();
  const placeAt = (path: string): Place<T> => {
    const key = keyOf(path);
    const place = places.get(key) ?? {
      path,
      key,
      patterns: lazy(() => patternsOf(path, kindOf)),
      wider: [],
      insideSince: new Set(),
      visitors: new Set(),
    };
    places.set(key, place);
    return place;
  };
  const visits = ordered.map((item) => ({ item, own: pathsOf(item).map(placeAt) }));
  linkWiderPlaces(places);

  const after = new Map<T, Set<T>>();
  for (const { item, own } of visits) {
    const earlier = new Set<T>();
    for (const place of own) {
      for (const { lastHolder } of [place, ...place.wider]) if (lastHolder !== undefined) earlier.add(lastHolder);
      for (const other of place.insideSince) earlier.add(other);
    }
    for (const place of own) {
      place.lastHolder = item;
      place.insideSince.clear();
      place.visitors.add(item);
      for (const wider of place.wider) {
        wider.insideSince.add(item);
        wider.visitors.add(item);
      }
    }
    after.set(item, earlier);
  }
  const contested = [...places.values()].filter(({ visitors }) => visitors.size > 1);
  return { after, contested: contested.map(({ path, visitors }) => ({ path, items: [...visitors] })) };
}

function linkWiderPlaces<T>(places: Map<string, Place<T>>): void {
  const globsByBase = groupBy(
    [...places.values()].filter(({ key }) => isGlob(key)),
    ({ key }) => baseOf(key),
  );
  for (const place of places.values()) {
    const ownBase = isGlob(place.key) ? baseOf(place.key) : undefined;
    for (const folder of foldersAbove(place.key)) {
      const parent = places.get(folder);
      if (parent) place.wider.push(parent);
      for (const glob of globsByBase.get(folder) ?? []) {
        const isListedOnOtherSide = folder === ownBase && glob.key >= place.key;
        if (!isListedOnOtherSide && glob !== parent && patternsMeet(place.patterns(), glob.patterns()))
          place.wider.push(glob);
      }
    }
  }
}
