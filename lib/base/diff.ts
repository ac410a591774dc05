import { createTwoFilesPatch } from 'diff';

/** A unified diff, or the empty string when nothing differs. */
export function unifiedDiff(before: string, after: string, labels: [before: string, after: string]): string {
  if (before === after) return '';
  return createTwoFilesPatch(labels[0], labels[1], before, after).replace(/^=+\n/, '');
}
