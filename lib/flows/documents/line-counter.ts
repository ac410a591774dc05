import fs from 'node:fs';
import path from 'node:path';
import type { LineCounter } from '../../documents/thread/assessment-rules.ts';
import { kindOf, pathInside } from '../../files/read.ts';

/** Cited paths are other people's text, so nothing outside the checkout is looked at. `folder` is tried second. */
export function lineCounter(checkout: string, folder = checkout): LineCounter {
  const counted = new Map<string, number | undefined>();
  const count = (typed: string): number | undefined => {
    const file = [typed, path.resolve(folder, typed)]
      .flatMap((candidate) => pathInside(checkout, candidate) || [])
      .map((relative) => path.join(checkout, relative))
      .find((candidate) => kindOf(candidate) === 'file');
    return file ? fs.readFileSync(file, 'latin1').replace(/\n$/, '').split('\n').length : undefined;
  };
  return (typed) => {
    if (!counted.has(typed)) counted.set(typed, count(typed.replaceAll('\\', '/')));
    return counted.get(typed);
  };
}
